"""The repository tree on words: an inbox, and a chain of x-boxes of growing size."""

import secrets
from collections.abc import Callable
from typing import Final

import numpy as np

from xtreap.kernels import cascade, order
from xtreap.memory.base import Memory, Result, Run, Words
from xtreap.repository import chain
from xtreap.repository.batch import size_of, span_of
from xtreap.repository.box import Box
from xtreap.repository.events import BoxEvent, BoxObserver
from xtreap.repository.geometry import DEAD_PER_LIVE, BoxGeometry
from xtreap.repository.inbox import Inbox
from xtreap.repository.space import Space

NO_ROOM: Final = (OSError, MemoryError)
RUN_CELLS: Final = 8  # what a buffer takes without any element
STACK_RUNS: Final = 14  # the digits of the largest λ


class Tree:
    """Trusts its arguments; `xtreap.RepositoryTree` checks them. Elements are (value, key).

    An operation that is refused an allocation, which is also how Ctrl-C arrives, changes nothing.
    """

    def __init__(
        self, memory: Memory, geometry: BoxGeometry, observer: BoxObserver | None = None
    ) -> None:
        self.memory = memory
        self.geometry = geometry
        self.space = Space(memory, geometry, observer)
        self.inbox = Inbox(memory, geometry.inbox)
        self.held = 0
        self.extracted = 0  # since the last rebuild
        self.excused = 0  # the waste when a rebuild last found no room
        self._set_boxes([])

    @property
    def dead(self) -> int:
        return self.inbox.length + self._stored - self.held

    def depth(self) -> int:
        """How deep sub-boxes nest: 0 while the inbox holds everything."""
        return self.boxes[-1].shape.depth if self.boxes else 0

    def insert(self, key: int, value: int) -> None:
        if value != self.space.tombstone and self.inbox.make_room(1):
            self.inbox.add(key, value)
            self.held += 1
        else:
            self.insert_many(np.array([key]), value)

    def insert_many(self, keys: Words, values: Words | int) -> None:
        """Insert all of the elements or, raising, none. One value serves for every key."""
        if isinstance(values, int):
            values = np.broadcast_to(np.int64(values), len(keys))
        if self.space.tombstone in values:
            self._change_tombstone(values)
        if self.inbox.make_room(len(keys)):
            self.inbox.add_many(keys, values)
        else:
            self._spill(keys, values)
        self.held += len(keys)

    def insert_sorted(self, run: Run) -> None:
        """Insert a copy of a sorted run without tombstones. A long one skips the inbox."""
        if 2 * run.length < self.inbox.limit:
            values, keys = self.memory.get(run.start, run.end)
            self.insert_many(keys, values)
            return
        with self.space.transaction():
            self.space.report(BoxEvent.SPILL, None, run.length)
            boxes = chain.push(self.space, self.boxes, [span_of(run)])
        self._set_boxes(boxes)
        self.held += run.length

    def extract(self, key: int) -> Words:
        """Remove all elements with this key, and return their values in ascending order."""
        return self.extract_with(key, self.values_in)

    def extract_with(self, key: int, use: Callable[[Run], Result]) -> Result:
        """Remove all elements with this key, and return what `use` makes of them.

        It borrows a run of cells (key, value) in no order. If it raises, nothing is removed.
        """
        memory, found = self.memory, Run()
        hits = memory.allocate(self.path)
        try:
            self.search(key, hits)
            found = memory.allocate(memory.call(cascade.count_hits, *span_of(hits)))
            found.length = (
                memory.call(cascade.gather_hits, *span_of(hits), found.start) - found.start
            )
            result, count = use(found), found.length
            memory.call(cascade.strike_hits, *span_of(hits), self.space.tombstone)
        finally:
            memory.free(found)
            memory.free(hits)
        self._note_struck(count)
        return result

    def values_in(self, run: Run) -> Words:
        """The values in a run that `extract_with` lends, in ascending order."""
        values = self.memory.get(run.start, run.end)[1]
        values.sort()
        return values

    def search(self, key: int, hits: Run) -> None:
        """Fill a run that has room for `path` cells with the places of a key's live elements."""
        memory, inbox, tombstone = self.memory, self.inbox, self.space.tombstone
        inbox.settle()
        end = memory.call(cascade.search_stack, inbox.end, inbox.length, key, tombstone, hits.start)
        end = memory.call(cascade.search_guides, self.entrance, key, tombstone, end)
        hits.length = end - hits.start

    def _note_struck(self, count: int) -> None:
        """Count elements whose hits were struck, and rebuild if too many are dead."""
        self.held -= count
        self.extracted += count
        # Buffers whose dead elements were dropped are waste too.
        waste = min(self.extracted, self.dead + RUN_CELLS * len(self.space.live))
        if waste - self.excused > DEAD_PER_LIVE * self.held + self.geometry.inbox:
            try:
                self._rebuild()
            except NO_ROOM:
                # The extraction has succeeded. Trying again at once would cost a scan a call.
                self.excused = waste

    def release(self) -> None:
        """Give back all space, in a memory that lives on. The tree cannot be used afterwards."""
        self.space.discard(self.space.live)
        self.inbox.release()

    def _set_boxes(self, boxes: list[Box]) -> None:
        self.boxes = boxes
        self.entrance = boxes[0].guide.start if boxes else cascade.NOWHERE
        self.path = STACK_RUNS + sum([box.shape.path for box in boxes])
        self._stored = sum([box.stored for box in boxes])

    def _spill(self, keys: Words, values: Words) -> None:
        """Pass a batch to the chain in equal parts of at most λ, the first with the inbox."""
        space, boxes, inbox = self.space, self.boxes, self.inbox
        inbox.settle()
        count = -(-len(keys) // inbox.limit)
        waiting, start = inbox.batch(), 0
        with space.transaction():
            for number in range(1, count + 1):
                end = len(keys) * number // count
                space.report(BoxEvent.SPILL, None, size_of(waiting) + end - start)
                run, spare = space.allocate(end - start), space.allocate((end - start + 1) // 2)
                self.memory.put(run.start, values[start:end], keys[start:end])
                run.length = end - start
                self.memory.call(order.sort, run.start, run.end, spare.start)
                space.free(spare)
                boxes = chain.push(space, boxes, [*waiting, span_of(run)])
                space.free(run)
                waiting, start = (), end
        self._set_boxes(boxes)
        inbox.clear()

    def _rebuild(self) -> None:
        """Drop the dead elements, which keeps the space linear in what is held."""
        space, inbox = self.space, self.inbox
        space.report(BoxEvent.REBUILD, None, inbox.length + self._stored)
        inbox.settle()
        with space.transaction():
            boxes = chain.chain_of(space, chain.flush(space, self.boxes, inbox.batch()))
        self._set_boxes(boxes)
        inbox.release()
        self.extracted = self.excused = 0

    def _change_tombstone(self, values: Words) -> None:
        """Draw one that no element has. Nobody can foresee it, so this hardly happens twice."""
        self.space.report(BoxEvent.NEW_TOMBSTONE, None, self.held)
        self._rebuild()
        while True:
            word = ~secrets.randbits(63)
            # Pointers are looked at too, which does no harm.
            if word not in values and not any(self._has(run, word) for run in self.space.live):
                self.space.tombstone = word
                return

    def _has(self, run: Run, word: int) -> bool:
        step = self.geometry.inbox
        parts = (self.memory.get(at, min(run.end, at + step)) for at in range(*span_of(run), step))
        return any(word in first for first, _ in parts)
