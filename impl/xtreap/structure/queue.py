"""The priority queue on words: a head, a spine of treaps and the retired keys."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Final, NamedTuple

from xtreap.kernels.cells import HIGHEST, KEY, Cell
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


class Queue:
    """Trusts its arguments; `xtreap.PriorityQueue` checks them. Elements are (priority, key).

    It is a dictionary from keys to priorities, since ExtractMin and Delete send a kill after the
    key's copies. Without `reinsert` it also records those keys, and discards their later elements,
    the *ghosts*, as they become the least.

    An operation whose allocation is refused raises and leaves `rep` as it was.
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
        self.space = Workspace(memory, observer)
        self.retired = RetiredKeys(self.space)
        self.head = Head(self.space, geometry.head)
        self.spine = Spine(self.space, geometry)
        self.backlog: deque[Waiting] = deque()
        self.damaged = False  # A step has failed, and the sizes may be off.

    def stored(self) -> int:
        """The elements held, with stale copies and ghosts."""
        waiting = sum(run.length for run, deletes in self.backlog if not deletes)
        return self.head.elements.length + self.spine.top.counts()[1] + waiting

    def update(self, key: int, priority: int) -> None:
        """Insert a key or lower its priority."""
        head = self.head
        if head.elements.length == head.size or self.backlog:
            self._make_room()
        head.add(key, priority)

    def delete(self, key: int) -> None:
        head = self.head
        if head.kills.length == head.size or self.backlog:
            self._make_room()
        if not self.reinsert:
            self.retired.add(key)
        head.kill(key)

    def set_priority(self, key: int, priority: int) -> None:
        """A Delete and an Update. Only with `reinsert`."""
        self._make_room()
        self.head.kill(key)
        self.head.add(key, priority)

    def update_many(self, keys: Words, priorities: Words) -> None:
        """Apply all of the updates or, raising, none."""
        log = self.head.elements
        if not self.backlog and len(keys) <= self.head.size - log.length:
            self.memory.put(log.end, priorities, keys)
            log.length += len(keys)
        else:
            self._accept(keys, priorities, False)

    def delete_many(self, keys: Words) -> None:
        """Apply all of the deletes or, raising, none."""
        self._accept(keys, keys, True)

    def peek_min(self) -> Cell | None:
        while (least := self._least()) is not None:
            if self.reinsert or least[KEY] not in self.retired:
                break
            self.head.kill(least[KEY])
            self.space.report(Event.GHOST, 1)
        return least

    def extract_min(self) -> Cell | None:
        least = self.peek_min()
        if least is not None:
            if not self.reinsert:
                self.retired.add(least[KEY])
            self.head.kill(least[KEY])
        return least

    def extract_many(self, count: int) -> tuple[Words, Words]:
        """The keys and priorities of the `count` least elements, or of all if there are fewer."""
        count = min(count, self.stored())
        out = self.space.allocate(count, 0)
        with self._recovering(out):
            self._catch_up()
            step = self._extract_from_head if 2 * count < self.head.capacity else self._extract_run
            while out.length < count and step(out, count - out.length):
                pass
            priorities, keys = self.memory.get(out.start, out.end)
            if not self.reinsert:
                self.retired.add_all(out)
        self.space.free(out)
        return keys, priorities

    @contextmanager
    def live(self) -> Iterator[Run]:
        """Lend a sorted run of the live elements. It costs a drain, and as much space again."""
        with self._recovering():
            self._catch_up()
            self.head.spill(self.spine)
            run = self.spine.drain()
            self.retired.drop_ghosts(run)
            yield run
            self.space.free(run)

    def count(self) -> int:
        with self.live() as run:
            return run.length

    def runs(self) -> Iterator[Run]:
        yield from self.head.runs()
        yield from self.spine.top.runs()
        yield from (run for run, _ in self.backlog)

    def _least(self) -> Cell | None:
        """The least element, perhaps a ghost. The head then has room for its kill."""
        head = self.head
        if self.backlog or head.kills.length == head.size:
            self._make_room()
        least = head.least()
        if least is None and head.limit != HIGHEST:
            with self._recovering():
                self._catch_up()
                head.load(self.spine)
            least = head.least()
        return least

    def _extract_from_head(self, out: Run, count: int) -> bool:
        head, skip = self.head, out.length
        least = head.least()
        if head.kills.length == head.size or (least is None and head.limit != HIGHEST):
            head.load(self.spine)
            least = head.least()
        if least is not None:
            self.space.widen(out, count)
            head.extract_into(out, count)
            self.retired.drop_ghosts(out, skip)
        return least is not None

    def _extract_run(self, out: Run, count: int) -> bool:
        """Many elements pass the head by: one sort is cheaper than its heap."""
        self.head.spill(self.spine)
        top, skip = self.spine.top, out.length
        top.flush_up()
        count = min(count, top.front.length)
        if count:
            self.space.widen(out, count)
            self.spine.take(count, out)
            self.spine.kill(out.start + skip, out.end)
            self.retired.drop_ghosts(out, skip)
            self.space.sort_by_priority(out, out.start + skip)
            self.spine.tidy()
        self.spine.grow()
        return count > 0

    def _accept(self, keys: Words, priorities: Words, deletes: bool) -> None:
        with self._recovering():
            self._catch_up()
            run = self.space.allocate(len(keys))
            self.memory.put(run.start, priorities, keys)
            run.length = len(keys)
            if deletes and not self.reinsert:
                self.retired.add_all(run)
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
