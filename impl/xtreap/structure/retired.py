"""The hash table of keys that were extracted or deleted."""

from typing import Final

from xtreap.kernels import runs, table
from xtreap.memory.base import Run, Words
from xtreap.structure.events import Event
from xtreap.structure.workspace import Workspace

MIN_BITS: Final = 2


class RetiredKeys:
    """At most two thirds of the 2^`bits` slots are occupied. `occupied` may overstate, never under.

    The slots are no elements, so they come straight from the memory and a recovery leaves them.
    """

    def __init__(self, space: Workspace) -> None:
        self.space = space
        self.memory = space.memory
        self.slots = Run()
        self.bits = 0
        self.occupied = 0

    def __contains__(self, key: int) -> bool:
        return self.occupied > 0 and self.memory.call(
            table.is_retired, self.slots.start, self.bits, key
        )

    def add(self, key: int) -> None:
        self.reserve(1)
        self.occupied += self.memory.call(table.retire, self.slots.start, self.bits, key)

    def reserve(self, extra: int) -> None:
        """Make room for `extra` more keys. If that fails, nothing has changed."""
        needed = 3 * (self.occupied + extra)
        if needed <= 2 * self.slots.length:
            return
        bits = max(MIN_BITS, (needed - 1).bit_length() - 1)
        slots = self.memory.allocate(1 << bits)
        self.space.report(Event.REHASH, self.occupied)
        slots.length = slots.capacity
        self.memory.call(runs.fill, slots.start, slots.end, (table.FREE, 0))
        self.memory.call(table.rehash, self.slots.start, self.slots.end, slots.start, bits)
        self.memory.free(self.slots)
        self.slots, self.bits = slots, bits

    def add_all(self, run: Run) -> None:
        """Retire all of a run's keys or, raising, none."""
        self.reserve(run.length)
        self.occupied += self.memory.call(
            table.retire_all, self.slots.start, self.bits, run.start, run.end
        )

    def drop_ghosts(self, run: Run, skip: int = 0) -> None:
        """Discard the elements with retired keys from a run, after its first `skip`, in order."""
        if self.occupied:
            before = run.length
            end = self.memory.call(
                table.drop_retired, self.slots.start, self.bits, run.start + skip, run.end
            )
            self.space.fit(run, end)
            self._discarded(before - run.length)

    def first_among(self, keys: Words) -> int | None:
        """The first of the keys that is retired, if any is."""
        if not self.occupied:
            return None
        run = self.memory.allocate(len(keys))
        self.memory.put(run.start, keys, keys)
        end = run.start + len(keys)
        at = self.memory.call(table.find_retired, self.slots.start, self.bits, run.start, end)
        self.memory.free(run)
        return int(keys[at - run.start]) if at < end else None

    def _discarded(self, ghosts: int) -> None:
        if ghosts:
            self.space.report(Event.GHOST, ghosts)
