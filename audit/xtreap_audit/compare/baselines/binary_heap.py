"""The textbook binary heap, with an index from each key to its place.

The root is at place 1, so that siblings share a block. A slot of the index is the cell
(place, key). Keys from 0 to `slots - 1` address it directly; others are probed for linearly.
"""

from typing import Final

from xtreap.kernels import runs
from xtreap.kernels.cells import KEY, Cell, Cells, kernel, load, store
from xtreap.memory.base import Memory
from xtreap_audit.compare.baselines.base import Baseline

PLACE: Final = 0
UNSEEN: Final = 0
RETIRED: Final = -1

# The heap's address, the index's address and the number of slots.
Layout = tuple[int, int, int]


class BinaryHeap(Baseline):
    """`keys` says that keys are expected from 0 to `keys - 1`. Any other makes the index grow."""

    def __init__(self, memory: Memory, keys: int = 1) -> None:
        super().__init__(memory)
        self.size = 0
        self._seen = 0
        self._direct = True
        self._allocate(max(1, keys))

    def update(self, key: int, priority: int) -> None:
        self._admit(key)
        added = self.memory.call(lower, *self._layout, self.size, key, priority)
        self.size += added
        self._seen += added

    def delete(self, key: int) -> None:
        self._admit(key)
        self._seen += self._retire(key) == UNSEEN

    def peek_min(self) -> Cell | None:
        return self.memory.read(self._heap.start + 1) if self.size else None

    def extract_min(self) -> Cell | None:
        least = self.peek_min()
        if least is not None:
            self._retire(least[KEY])
        return least

    def _retire(self, key: int) -> int:
        place = self.memory.call(retire, *self._layout, self.size, key)
        self.size -= place > 0
        return place

    def _allocate(self, slots: int) -> None:
        self._heap = self.memory.allocate(slots + 1)
        self._index = self.memory.allocate(slots)
        self._layout = (self._heap.start, self._index.start, slots)
        self.memory.call(runs.fill, self._index.start, self._index.start + slots, (UNSEEN, 0))

    def _admit(self, key: int) -> None:
        """Once keys can collide, keep half of the index free."""
        slots = self._index.capacity
        self._direct = self._direct and 0 <= key < slots
        if self._direct or 2 * self._seen < slots:
            return
        heap, index = self._heap, self._index
        self._allocate(4 * self._seen + 1)
        top = heap.start + 1
        self.memory.call(runs.copy, top, top + self.size, self._heap.start + 1)
        self.memory.call(reindex, *self._layout, index.start, index.start + slots)
        self.memory.free(heap)
        self.memory.free(index)


@kernel
def lower(
    cells: Cells, heap: int, index: int, slots: int, size: int, key: int, priority: int
) -> int:
    """Insert a key or lower its priority. Return by how much the heap grew."""
    layout = (heap, index, slots)
    place = load(cells, slot_of(cells, layout, key))[PLACE]
    if place == UNSEEN:
        sift_up(cells, layout, size + 1, (priority, key))
        return 1
    if place != RETIRED and (priority, key) < load(cells, heap + place):
        sift_up(cells, layout, place, (priority, key))
    return 0


@kernel
def retire(cells: Cells, heap: int, index: int, slots: int, size: int, key: int) -> int:
    """Remove a key for good. Return what its slot said before."""
    layout = (heap, index, slots)
    slot = slot_of(cells, layout, key)
    place = load(cells, slot)[PLACE]
    store(cells, slot, (RETIRED, key))
    if 0 < place < size:
        last = load(cells, heap + size)
        sift_up(cells, layout, sink_hole(cells, layout, place, size - 1, last), last)
    return place


@kernel
def sift_up(cells: Cells, layout: Layout, hole: int, element: Cell) -> None:
    while hole > 1:
        parent = load(cells, layout[0] + hole // 2)
        if parent <= element:
            break
        settle(cells, layout, hole, parent)
        hole //= 2
    settle(cells, layout, hole, element)


@kernel
def sink_hole(cells: Cells, layout: Layout, hole: int, size: int, element: Cell) -> int:
    """Move a hole down until no child is less than the element. Return its place."""
    heap = layout[0]
    while 2 * hole <= size:
        child = 2 * hole
        if child < size and load(cells, heap + child + 1) < load(cells, heap + child):
            child += 1
        least = load(cells, heap + child)
        if element <= least:
            break
        settle(cells, layout, hole, least)
        hole = child
    return hole


@kernel
def settle(cells: Cells, layout: Layout, place: int, element: Cell) -> None:
    store(cells, layout[0] + place, element)
    store(cells, slot_of(cells, layout, element[KEY]), (place, element[KEY]))


@kernel
def slot_of(cells: Cells, layout: Layout, key: int) -> int:
    """The address of the key's slot, or of the free slot where it belongs."""
    _, index, slots = layout
    slot = key % slots
    while True:
        place, held = load(cells, index + slot)
        if place == UNSEEN or held == key:
            return index + slot
        slot = (slot + 1) % slots


@kernel
def reindex(cells: Cells, heap: int, index: int, slots: int, start: int, end: int) -> None:
    for at in range(start, end):
        slot = load(cells, at)
        if slot[PLACE] != UNSEEN:
            store(cells, slot_of(cells, (heap, index, slots), slot[KEY]), slot)
