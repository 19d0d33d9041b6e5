"""The half of the queue that takes updates and deletes in, and survives a refused allocation."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Final, NamedTuple

from xtreap.memory.base import Memory, Run, Words
from xtreap.structure.events import Event, Observer
from xtreap.structure.geometry import Geometry
from xtreap.structure.head import Head
from xtreap.structure.retired import RetiredKeys
from xtreap.structure.spine import Spine
from xtreap.structure.workspace import Workspace

NO_ROOM: Final = (OSError, MemoryError)


class Waiting(NamedTuple):
    """Updates, or deletes, that were accepted and have not reached the head."""

    run: Run
    deletes: bool


class Intake:
    """A head, a spine of treaps, the retired keys, and a backlog that is newer than the rest.

    A `try_` method does its operation if the head has room, and otherwise returns False. It
    allocates nothing, and takes effect with its last assignment. Any exception before that, such
    as Ctrl-C's, leaves the queue as it was.
    """

    def __init__(
        self,
        memory: Memory,
        geometry: Geometry,
        observer: Observer | None = None,
        reinsert: bool = False,
    ) -> None:
        self.memory = memory
        self.geometry = geometry
        self.reinsert = reinsert
        self.space = Workspace(memory, observer, int(geometry.lam))
        self.retired = RetiredKeys(self.space, int(geometry.lam))
        self.head = Head(self.space, geometry.head)
        self.spine = Spine(self.space, geometry)
        self.backlog: deque[Waiting] = deque()
        self.damaged = False  # A step has failed, and the sizes may be off.

    def stored(self) -> int:
        """The elements held, with stale copies and ghosts."""
        waiting = sum(run.length for run, deletes in self.backlog if not deletes)
        return self.head.elements.length + self.spine.top.counts()[1] + waiting

    def try_update(self, key: int, priority: int) -> bool:
        head = self.head
        if head.elements.length == head.size or self.backlog:
            return False
        if key <= self.retired.highest:
            self.retired.stale = True
        head.add(key, priority)
        return True

    def try_update_unless_retired(self, key: int, priority: int) -> bool:
        retired = self.retired
        if key <= retired.highest:
            retired.stale = True
            if self.backlog or not retired.is_surely_absent(key):
                return False
        return self.try_update(key, priority)

    def try_delete(self, key: int) -> bool:
        head, log = self.head, self.retired.log
        if head.kills.length == head.size or self.backlog:
            return False
        if self.reinsert:
            head.kill(key)
            return True
        length = log.length
        if length == log.capacity:
            return False
        try:
            self.retired.add(key)
            head.kill(key)
        except BaseException:
            log.length = length
            raise
        return True

    def try_set_priority(self, key: int, priority: int) -> bool:
        """A Delete and an Update. Only with `reinsert`."""
        head, length = self.head, self.head.kills.length
        if head.size in (head.elements.length, length) or self.backlog:
            return False
        try:
            head.kill(key)
            head.add(key, priority)
        except BaseException:
            head.kills.length = length
            raise
        return True

    def update(self, key: int, priority: int) -> None:
        """Insert a key or lower its priority."""
        while not self.try_update(key, priority):
            self._make_room()

    def delete(self, key: int) -> None:
        while not self.try_delete(key):
            if self.backlog or self.head.kills.length == self.head.size:
                self._make_room()
            else:
                self.retired.make_room()

    def set_priority(self, key: int, priority: int) -> None:
        while not self.try_set_priority(key, priority):
            self._make_room()

    def update_many(self, keys: Words, priorities: Words) -> None:
        """Apply all of the updates or, raising, none."""
        log = self.head.elements
        if not self.backlog and len(keys) <= self.head.size - log.length:
            self.retired.note_updates(keys)
            self.memory.put(log.end, priorities, keys)
            log.length += len(keys)
        else:
            self._accept(keys, priorities, False)

    def delete_many(self, keys: Words) -> None:
        """Apply all of the deletes or, raising, none."""
        self._accept(keys, keys, True)

    def put_back(self, keys: Words, priorities: Words) -> None:
        """Undo the latest operation, which extracted these: wholly or, raising, not at all."""
        with self._recovering():
            run = self._copy_in(keys, priorities)
            if not self.reinsert:
                self.retired.take_back(run)
        self.backlog.append(Waiting(run, False))

    def first_retired(self, keys: Words) -> int | None:
        if self.backlog:
            self._make_room()
        return self.retired.first_among(keys)

    def runs(self) -> Iterator[Run]:
        yield from self.head.runs()
        yield from self.spine.top.runs()
        yield from (run for run, _ in self.backlog)

    def _copy_in(self, keys: Words, priorities: Words) -> Run:
        run = self.space.allocate(len(keys))
        self.memory.put(run.start, priorities, keys)
        run.length = len(keys)
        return run

    def _accept(self, keys: Words, priorities: Words, deletes: bool) -> None:
        with self._recovering():
            self._catch_up()
            run = self._copy_in(keys, priorities)
            if not deletes:
                self.retired.note_updates(keys)
            elif not self.reinsert:
                self.retired.add_keys(keys)
        self.backlog.append(Waiting(run, deletes))
        # The batch is accepted. If it cannot be sorted in now, the next operation says so.
        with suppress(*NO_ROOM), self._recovering():
            self._catch_up()

    def _make_room(self) -> None:
        """Leave no backlog, and room in the head for an element and a kill."""
        head = self.head
        if self.backlog or head.size in (head.elements.length, head.kills.length):
            with self._recovering():
                self._catch_up()
                if head.size in (head.elements.length, head.kills.length):
                    head.spill(self.spine)

    def _catch_up(self) -> None:
        """Finish what a failed step left undone, and pass the backlog through the head."""
        head = self.head
        if self.damaged:
            self.spine.top.mend()
            self.spine.grow()
            self.damaged = False
        while self.backlog:
            run, deletes = self.backlog[0]
            room = head.size - (head.kills if deletes else head.elements).length
            if not run.length:
                self.space.free(self.backlog.popleft().run)
            elif room:
                start = max(run.start, run.end - room)
                (head.kill_all if deletes else head.add_all)(start, run.end)
                self.space.fit(run, start)
            else:
                head.spill(self.spine)

    @contextmanager
    def _recovering(self, out: Run | None = None) -> Iterator[None]:
        """If a step fails, free what it leaves behind. What was extracted to `out` comes back."""
        try:
            yield
        except BaseException:
            if out is not None and out.length:
                self.space.fit(out, out.end)
                self.backlog.append(Waiting(out, False))
            self.damaged = True
            self.spine.top.recount()
            self.space.free_all_but(self.runs())
            self.space.report(Event.RECOVER, self.stored())
            raise
