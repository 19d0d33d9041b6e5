"""The priority queue on words: a head, a spine of treaps and the retired keys."""

from collections.abc import Iterator
from contextlib import contextmanager

from xtreap.kernels.cells import HIGHEST, KEY, Cell
from xtreap.memory.base import Run, Words
from xtreap.structure.events import Event
from xtreap.structure.intake import NO_ROOM as NO_ROOM
from xtreap.structure.intake import Intake


class Queue(Intake):
    """Trusts its arguments; `xtreap.PriorityQueue` checks them. Elements are (priority, key).

    It is a dictionary from keys to priorities, since ExtractMin and Delete send a kill after the
    key's copies. Without `reinsert` it also records those keys, and discards their later elements,
    the *ghosts*, as they become the least.

    An operation whose allocation is refused raises and leaves `rep` as it was.
    """

    def try_peek(self) -> Cell | None:
        """The least element, if the head has it ready. As safe as the other `try_` methods."""
        if self.backlog:
            return None
        try:
            least = self.head.least()
        except BaseException:
            self.head.limit = None  # Its index may be half changed, and is built anew.
            raise
        retired = self.retired
        if least is None or self.reinsert or not (retired.stale or retired.haunted):
            return least
        return least if retired.is_surely_absent(least[KEY]) else None

    def peek_min(self) -> Cell | None:
        return self._least_live()

    def extract_min(self) -> Cell | None:
        least = self._least_live()
        if least is not None:
            self.delete(least[KEY])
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
                self.retired.add_keys(keys)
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

    @contextmanager
    def contents(self) -> Iterator[list[Run]]:
        """Lend runs whose least element of each key is the live one."""
        with self.live() as run:
            yield [run]

    def _least_live(self) -> Cell | None:
        while (least := self._least()) is not None:
            if self.reinsert or least[KEY] not in self.retired:
                break
            self.head.kill(least[KEY])
            self.space.report(Event.GHOST, 1)
        return least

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
