"""A set of keys in hash tables, of which only a small one is written or often read at random."""

from contextlib import ExitStack
from typing import Final, NamedTuple

import numpy as np

from xtreap.kernels import order, runs, screen, table
from xtreap.memory.base import Run
from xtreap.memory.signals import refuse_if_interrupted
from xtreap.structure.events import Event
from xtreap.structure.workspace import Workspace

MIN_BITS: Final = 2
# A screen has one cell for 2^3 slots. About one absent key in 1,500 passes it.
SCREEN_SHIFT: Final = 3


class Table(NamedTuple):
    slots: Run
    bits: int
    screen: Run = Run()

    @property
    def screen_bits(self) -> int:
        return max(0, self.bits - SCREEN_SHIFT)


class KeyIndex:
    """New keys go to the `recent` table, of at most `size` slots. No table is over two thirds full.

    When that is full it joins the `older` ones as a carry joins a binary number, so there are at
    most log2(keys / size) + 2 of those. They are written in order, and then never changed. A
    look-up reads one cell of each one's screen, and the table itself only if the key passes.

    The runs hold no elements, so they come straight from the memory and a recovery leaves them.
    """

    def __init__(self, space: Workspace, size: int) -> None:
        self.space = space
        self.memory = space.memory
        self.most_bits = max(MIN_BITS, size.bit_length() - 1)
        self.recent = Table(Run(), MIN_BITS - 1)
        self.room = 0  # for keys in `recent`; one that is there already counts again
        self.older: list[Table] = []

    def tables(self) -> list[Table]:
        return [self.recent, *self.older] if self.recent.slots.length else []

    def absorb(self, run: Run) -> None:
        """Move a run's keys here, from its end. It allocates nothing if there is `room`."""
        while run.length:
            if not self.room:
                self._make_room()
            count, (slots, bits, _) = min(self.room, run.length), self.recent
            self.memory.call(table.retire_all, slots.start, bits, run.end - count, run.end)
            self.room, run.length = self.room - count, run.length - count

    def __contains__(self, key: int) -> bool:
        call, (slots, bits, _) = self.memory.call, self.recent
        if slots.length and call(table.is_retired, slots.start, bits, key):
            return True
        for older in self.older:
            if call(screen.passes, older.screen.start, older.screen_bits, key):
                if self.memory.paged:
                    self.memory.expect(np.array([older.slots.start + table.home(key, older.bits)]))
                if call(table.is_retired, older.slots.start, older.bits, key):
                    return True
        return False

    def drop_from(self, start: int, end: int) -> int:
        """Remove the elements with these keys from a range, in order. Return its new end.

        The keys are looked up in the tables' order, so no block of a screen is read twice. If an
        allocation is refused, nothing has changed.
        """
        with ExitStack() as temporary:
            found = self._found_in_older(start, end, temporary) if self.older else []
            for slots, bits, _ in (*self.tables()[:1], *found):
                end = self.memory.call(table.drop_retired, slots.start, bits, start, end)
        return end

    def _found_in_older(self, start: int, end: int, temporary: ExitStack) -> list[Table]:
        """Small tables of the range's keys that are in older ones."""
        memory, tables = self.memory, []
        located, passed = (self._borrow(end - start, temporary) for _ in range(2))
        memory.call(screen.locate, start, end, located.start)
        memory.call(order.sort, located.start, located.end, passed.start)
        for older in self.older:
            sifted = older.screen.start, older.screen_bits, located.start, located.end
            suspects = passed.start, memory.call(screen.sift, *sifted, passed.start)
            if count := suspects[1] - suspects[0]:
                if memory.paged:
                    places = memory.get(*suspects)[0] >> screen.ORDER_BITS - older.bits
                    memory.expect(older.slots.start + places)
                bits = count.bit_length() + 1
                found = self._cleared(self._borrow(1 << bits, temporary))
                if memory.call(
                    screen.confirm, older.slots.start, older.bits, *suspects, found.start, bits
                ):
                    tables.append(Table(found, bits))
        return tables

    def _make_room(self) -> None:
        recent = self.recent
        if recent.bits < self.most_bits:
            self.recent = self._join([recent], recent.bits + 1, False)
            self.room = 2 * self.recent.slots.length // 3 - 2 * recent.slots.length // 3
            self.memory.free(recent.slots)
            return
        kept, bits = len(self.older), recent.bits
        while kept and self.older[kept - 1].bits == bits:
            kept, bits = kept - 1, bits + 1
        carried = self.older[kept:]
        self.older[kept:] = [self._join([recent, *carried], bits, True)]
        for old in carried:
            self.memory.free(old.slots)
            self.memory.free(old.screen)
        self.room = 2 * self._cleared(recent.slots).length // 3

    def _join(self, sources: list[Table], bits: int, screened: bool) -> Table:
        """A new table with the keys of others. They take turns, so it is written in one sweep."""
        memory = self.memory
        with ExitStack() as temporary:
            new = Table(self._borrow(1 << bits, temporary), bits)
            if screened:
                new = new._replace(screen=self._borrow(1 << new.screen_bits, temporary))
                self._cleared(new.screen)
            self.space.report(Event.REHASH, new.slots.length)
            self._cleared(new.slots)
            turns = max(1, new.slots.length >> self.most_bits)
            for turn in range(turns):
                refuse_if_interrupted()
                for slots, _, _ in sources:
                    start, end = (slots.start + slots.length * n // turns for n in (turn, turn + 1))
                    memory.call(table.rehash, start, end, new.slots.start, bits)
                    if screened:
                        memory.call(screen.mark, start, end, new.screen.start, new.screen_bits)
            temporary.pop_all()
        return new

    def _borrow(self, cells: int, temporary: ExitStack) -> Run:
        run = self.memory.allocate(cells)
        run.length = cells
        temporary.callback(self.memory.free, run)
        return run

    def _cleared(self, run: Run) -> Run:
        self.memory.call(runs.fill, run.start, run.end, (table.FREE, 0))
        return run
