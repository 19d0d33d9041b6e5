"""The record of keys that were extracted or deleted."""

from collections.abc import Iterator
from typing import Final

from xtreap.kernels import kills, runs, table
from xtreap.kernels.cells import INT_MAX, INT_MIN, KEY
from xtreap.memory.base import Run, Words
from xtreap.structure.events import Event
from xtreap.structure.key_index import KeyIndex
from xtreap.structure.workspace import Workspace

LEAST_LOG: Final = 8
BATCH: Final = 2**16


class RetiredKeys:
    """A key is appended to `log`, and a full log joins the `sealed` ones.

    A kill removes the key's older elements, so only a later update can make a ghost, and only if
    its key is at most `highest`. After such an update the record is `stale`: the next look-up
    moves the logs to the index, and sets `haunted`. Until then nothing is ever read.

    `size` cells fit the cache. The runs come straight from the memory, and a recovery leaves them.
    """

    def __init__(self, space: Workspace, size: int = INT_MAX) -> None:
        self.space = space
        self.memory = space.memory
        self.size = size
        self.log = Run()
        self.sealed: list[Run] = []
        self.reserve = Run()  # one more log, for extractions when there is no room
        self.index = KeyIndex(space, size)
        self.highest = INT_MIN
        self.stale = self.haunted = False

    def make_room(self) -> None:
        """For one `add`."""
        if self.log.length == self.log.capacity:
            self._new_log(1)

    def renew_reserve(self, cells: int) -> None:
        used = self.reserve
        if used.length or used.capacity < cells:
            self.reserve = self.memory.allocate(cells)
            self._seal(used)

    def add(self, key: int) -> None:
        log = self.log
        self.memory.write(log.start + log.length, (0, key))
        if key > self.highest:
            self.highest = key
        log.length += 1

    def add_keys(self, keys: Words) -> None:
        """Retire all of the keys or, raising, none."""
        if len(keys):
            highest = max(self.highest, int(keys.max()))
            if len(keys) > self.log.capacity - self.log.length:
                self._new_log(len(keys))
            self.memory.put(self.log.end, keys, keys)
            self.log.length += len(keys)
            self.highest = highest

    def take_back(self, run: Run) -> None:
        """Undo the retirement of a run's keys, before any look-up has followed it."""
        space, left = self.space, run.length
        taken = space.allocate(left)
        end = self.memory.call(kills.stamp, run.start, run.end, kills.EVERYWHERE, taken.start)
        space.fit(taken, end)
        space.sort(taken)
        for log in reversed(self.logs()):
            if left and log.length:
                end = self.memory.call(
                    kills.drop_killed, log.start, log.end, taken.start, taken.end
                )
                left, log.length = left - (log.end - end), end - log.start
        space.free(taken)

    def note_updates(self, keys: Words) -> None:
        if not self.stale and len(keys) and keys.min() <= self.highest:
            self.stale = True

    def __contains__(self, key: int) -> bool:
        """Whether the key is retired, if an update to it has been noted."""
        if self.stale:
            self._index_logs()
        return self.haunted and key in self.index

    def is_surely_absent(self, key: int) -> bool:
        """As `not in`, but False if a look-up would allocate. It survives any exception."""
        if self.stale and (self.sealed or self.log.length > self.index.room):
            return False
        return key not in self

    def drop_ghosts(self, run: Run, skip: int = 0) -> None:
        """Discard the elements with retired keys from a run, after its first `skip`, in order."""
        if self.stale:
            self._index_logs()
        if not self.haunted:
            return
        start = end = run.start + skip
        try:
            while start < run.end:
                stop = min(run.end, start + max(self.size, BATCH))
                kept = self.index.drop_from(start, stop)
                end = self.memory.call(runs.copy, start, kept, end) if end < start else kept
                start = stop
        finally:
            if end < start:
                self.space.fit(run, self.memory.call(runs.copy, start, run.end, end))
                self.space.report(Event.GHOST, start - end)

    def first_among(self, keys: Words) -> int | None:
        """The first of the keys that is retired, if any is."""
        if not len(keys) or keys.min() > self.highest:
            return None
        self.stale = True
        run = self.memory.allocate(len(keys))
        try:
            self.memory.put(run.start, keys, keys)
            self._index_logs()
            live = self.memory.get(
                run.start, self.index.drop_from(run.start, run.start + len(keys))
            )
        finally:
            self.memory.free(run)
        count = len(live[KEY])
        differing = [*(keys[:count] != live[KEY]).nonzero()[0][:1], count]
        return int(keys[differing[0]]) if count < len(keys) else None

    def batches(self) -> Iterator[Words]:
        """All of the keys, in no order, and some perhaps twice."""
        for run in self.logs():
            for start in range(run.start, run.end, BATCH):
                yield self.memory.get(start, min(run.end, start + BATCH))[KEY]
        for slots, _, _ in self.index.tables():
            for start in range(slots.start, slots.end, BATCH):
                states, keys = self.memory.get(start, min(slots.end, start + BATCH))
                yield keys[states == table.RETIRED]

    def logs(self) -> list[Run]:
        return [*self.sealed, self.reserve, self.log]

    def runs(self) -> Iterator[Run]:
        yield from self.logs()
        for slots, _, screen in self.index.tables():
            yield from (slots, screen)

    def _new_log(self, needed: int) -> None:
        old = self.log
        self.log = self.memory.allocate(max(needed, LEAST_LOG, min(2 * old.capacity, self.size)))
        self._seal(old)

    def _seal(self, log: Run) -> None:
        if log.length:
            self.space.fit(log, log.end)
            self.sealed.append(log)
        else:
            self.memory.free(log)

    def _index_logs(self) -> None:
        if self.log.length or self.sealed or self.index.recent.slots.length:
            self.haunted = True
        while self.sealed:
            self.index.absorb(self.sealed[-1])
            self.memory.free(self.sealed.pop())
        self.index.absorb(self.log)
        self.stale = False
