"""The queue's head, which turns single operations into the batches that the spine takes."""

from collections.abc import Callable, Iterator
from typing import Final

from xtreap.kernels import kills, ready, runs, table
from xtreap.kernels.cells import Cell
from xtreap.memory.base import Run
from xtreap.structure.batch import Batch, cancel
from xtreap.structure.events import Event
from xtreap.structure.spine import Spine
from xtreap.structure.workspace import Workspace, view

LEAST_BITS: Final = 3
FIRST_CAPACITY: Final = 2**12


class Head:
    """A log of at most `size` elements and as many kills. A kill reaches over older elements.

    Every element in the spine is larger than `limit`. The log's elements up to it are indexed as
    `kernels.ready` describes, but for those after `seen` and the kills after `kills_seen`. Without
    a limit there is no index. The runs are allocated at the first spill; until then `size` is 0.

    Kills make a visit to a subtreap dear, so they travel in batches as long as `capacity`. Updates
    alone go in a third of that, which leaves the cache to the subtreaps' last blocks.

    Where unused cells cost room, the capacity starts low. It doubles, up to `most`, when a spill
    leaves 32 times as many elements in the spine; `before_growth` is told first, and may refuse.
    """

    def __init__(self, space: Workspace, most: int) -> None:
        self.space = space
        self.memory = space.memory
        self.most = most
        self.capacity = most if self.memory.headroom else min(most, FIRST_CAPACITY)
        self.before_growth: Callable[[int], None] = lambda capacity: None
        self.size = 0
        self.elements, self.kills, self.heap, self.table = Run(), Run(), Run(), Run()
        self.limit: Cell | None = None
        self.bits = LEAST_BITS
        self.first = self.loaded = self.seen = self.kills_seen = self.room = 0

    def add(self, key: int, priority: int) -> None:
        """Append an element. The caller has seen to the room, here and below."""
        log = self.elements
        self.memory.write(log.start + log.length, (priority, key))
        log.length += 1

    def kill(self, key: int) -> None:
        log = self.kills
        self.memory.write(log.start + log.length, (-self.elements.length, key))
        log.length += 1

    def add_all(self, start: int, end: int) -> None:
        self.memory.call(runs.copy, start, end, self.elements.end)
        self.elements.length += end - start

    def kill_all(self, start: int, end: int) -> None:
        self.memory.call(kills.stamp, start, end, -self.elements.length, self.kills.end)
        self.kills.length += end - start

    def least(self) -> Cell | None:
        """The least live element, if it is within the limit."""
        if self.limit is None:
            return None
        log, killed, heap = self.elements, self.kills, self.heap
        while True:
            self.room, self.first, heap.length, element = self.memory.bind(ready.catch_up)(
                log.start,
                self.first,
                self.loaded,
                self.seen,
                log.length,
                killed.start + self.kills_seen,
                killed.start + killed.length,
                self.limit,
                self.table.start,
                self.bits,
                self.room,
                heap.start,
                heap.length,
            )
            if self.room:
                break
            self._clear_index(self.bits + 1)
        self.seen, self.kills_seen = log.length, killed.length
        return element if heap.length or self.first < self.loaded else None

    def extract_into(self, out: Run, count: int) -> None:
        """After `least`: append up to `count` least elements within the limit, and kill them."""
        heap, start = self.heap, out.end
        stop = start + min(count, self.size - self.kills.length)
        log = self.elements.start, self.first, self.loaded
        index = self.table.start, self.bits, heap.start, heap.length
        self.first, heap.length, end = self.memory.call(ready.pop_live, *log, *index, start, stop)
        out.length += end - start
        self.kill_all(start, end)
        self.kills_seen = self.kills.length

    def spill(self, spine: Spine) -> None:
        """Move everything to the spine."""
        if not self.size:
            self._allocate(self.capacity)
            self.size = max(1, self.capacity // 3)
        log, killed = self.elements, self.kills
        spent = self.limit is not None and self.first == log.length
        self.limit = None
        if not log.length and not killed.length:
            return
        self.space.report(Event.SPILL, log.length + killed.length)
        if spent:  # Each element was loaded and has been killed, so none needs to be looked up.
            log.length = 0
        self._resolve()
        self._restamp(kills.EVERYWHERE)
        try:
            spine.insert(Batch(killed, log).borrowed())
        except BaseException:
            self._restamp(0)
            raise
        self.size = self.capacity if killed.length else max(1, self.capacity // 3)
        log.length = killed.length = 0
        spine.tidy()
        if self.capacity < self.most and spine.top.counts()[1] >= 32 * self.capacity:
            self._allocate(min(2 * self.capacity, self.most))

    def load(self, spine: Spine) -> None:
        """Spill, and then bring the least elements to the log."""
        self.spill(spine)
        self.space.report(Event.LOAD, 0)
        limit = spine.take(self.capacity // 2, self.elements)
        self.start_from(limit)

    def start_from(self, limit: Cell) -> None:
        """Index a log that is one sorted run up to `limit`, without kills. Allocates nothing."""
        log = self.elements
        self.space.sorter.sort_by_priority(log.start, log.end, self.table.start)
        self.limit, self.size, self.loaded = limit, self.capacity, log.length
        self._clear_index(max(LEAST_BITS, self.bits - 1))

    def runs(self) -> Iterator[Run]:
        return iter((self.elements, self.kills, self.heap, self.table))

    def _allocate(self, capacity: int) -> None:
        """Replace the runs, which are empty. The table has a slot for each element and kill."""
        self.before_growth(capacity)
        bits = max(LEAST_BITS, (8 * capacity // 3).bit_length())
        new = list(map(self.space.allocate, (capacity, capacity, capacity, 1 << bits)))
        for run, wider in zip(self.runs(), new, strict=True):
            self.space.move(wider, run)
        self.capacity = capacity

    def _clear_index(self, bits: int) -> None:
        """The table is no larger than it has to be, so that it takes little of the cache."""
        start = self.table.start
        self.memory.call(runs.fill, start, start + (1 << bits), (table.FREE, 0))
        self.bits, self.room, self.seen = bits, 3 << bits - 2, self.loaded
        self.first = self.heap.length = self.kills_seen = 0

    def _resolve(self) -> None:
        """As a base case's log, but the runs keep their space, and the table's cells are spare."""
        self._sort(self.kills)
        live = view(self.elements.start, self.elements.end)
        cancel(self.space, live, self.kills)
        self.elements.length = live.length
        self._sort(self.elements)

    def _sort(self, run: Run) -> None:
        if run.length > 1:
            self.space.sorter.sort(run.start, run.end, self.table.start)
            run.length = self.memory.call(runs.drop_duplicates, run.start, run.end) - run.start

    def _restamp(self, word: int) -> None:
        if self.kills.length:
            self.memory.call(kills.stamp, self.kills.start, self.kills.end, word, self.kills.start)
