"""Extraction when no allocation is granted: by passes over everything that the queue holds."""

from xtreap.kernels import order, runs, table
from xtreap.kernels.cells import HIGHEST, KEY
from xtreap.memory.base import Run
from xtreap.structure.in_place import InPlace, elements_in, kills_in
from xtreap.structure.intake import Intake, Waiting
from xtreap.structure.workspace import view


class LastResort:
    """Begins by removing every dead element and ghost. It is then only a matter of the least.

    A pass copies the least elements to the head's heap, in order. Those handed out are `taken`, and
    stand as deletes at the end of the backlog, until `settle` removes them in place. The record
    of retired keys gets the cells that this leaves empty, and has a reserve for those of the head.
    """

    def __init__(self, queue: Intake) -> None:
        self.queue, self.reserve = queue, queue.retired.reserve
        self.memory, self.head = queue.memory, queue.head
        self.in_place = InPlace(queue.head)
        self.taken = view(self.head.heap.start, self.head.heap.start)
        self.end = self.taken.start
        self._heirs: dict[int, Run] = {}  # the record's runs that came from here, by their starts
        self.head.limit = None
        self._apply_kills()
        self._drop_ghosts()
        self._recount()
        queue.backlog.append(Waiting(self.taken, True))
        if not queue.reinsert:
            queue.retired.sealed.append(self.taken)

    @property
    def ready(self) -> int:
        """How many elements after `taken` are the next to go."""
        return self.end - self.taken.end

    def select(self) -> None:
        """Make more elements ready, if there are any. Costs two scans of the queue."""
        self.settle()
        call, start, rank = self.memory.call, self.taken.start, self.head.capacity // 2
        end, bound = start, HIGHEST
        for run in self.holders():
            end, bound = call(order.gather, run.start, run.end, rank, start, end, bound)
        if end - start > rank:
            call(order.quickselect, start, end, start + rank - 1)
        least = view(start, min(end, start + rank))
        self.in_place.sort(least)
        call(runs.swap_words, start, least.end)
        call(order.sort, start, least.end, self.head.table.start)
        call(runs.swap_words, start, least.end)
        self.end = least.end

    def take(self, count: int) -> Run:
        """Remove up to `count` of the ready elements, and lend them."""
        start = self.taken.end
        self.taken.length += min(count, self.ready)
        return view(start, self.taken.end)

    def settle(self) -> None:
        """Remove all copies of the keys taken. Nothing is ready afterwards."""
        taken, retired = self.taken, self.queue.retired
        for chunk in self.in_place.chunks([taken]):
            keys = view(taken.start, taken.start if self.queue.reinsert else taken.end)
            if keys.length:
                retired.highest = max(retired.highest, self.memory.read(chunk.end - 1)[KEY])
            for run in self.holders():
                end = self.in_place.end_after(run, chunk)
                if run is not self.head.elements and end < run.end and keys.length:
                    self._record_in(run, min(run.end - end, keys.length), keys)
                self.in_place.shorten(run, end)
            self.memory.call(runs.copy, keys.start, keys.end, self.reserve.end)
            self.reserve.length += keys.length
            self._recount()
        taken.length, self.end = 0, taken.start

    def close(self) -> None:
        self.settle()
        if not self.queue.reinsert:
            self.queue.retired.sealed.remove(self.taken)

    def holders(self) -> list[Run]:
        """The runs that hold elements."""
        waiting = [run for run, deletes in self.queue.backlog if not deletes]
        held = [*elements_in(self.queue.spine.top), *waiting, self.head.elements]
        return [run for run in held if run.length]

    def _apply_kills(self) -> None:
        queue, head, in_place = self.queue, self.head, self.in_place
        in_place.purge(queue.spine.top)
        for run in kills_in(queue.spine.top):
            queue.space.free(run)
        older = elements_in(queue.spine.top)
        in_place.resolve(head.elements, head.kills)
        in_place.cancel(older, [head.kills])
        head.kills.length = 0
        older.append(head.elements)
        for _ in range(len(queue.backlog)):
            run, deletes = waiting = queue.backlog.popleft()
            if deletes:
                in_place.cancel(older, [run])
                queue.space.free(run)
            else:
                in_place.sort(run)  # Kills pass over a sorted run much faster.
                older.append(run)
                queue.backlog.append(waiting)

    def _drop_ghosts(self) -> None:
        retired, holders = self.queue.retired, self.holders()
        if retired.stale:
            self.in_place.cancel(holders, retired.logs())
        for slots, bits, _ in retired.index.tables() if retired.stale or retired.haunted else ():
            for run in holders:
                end = self.memory.call(table.drop_retired, slots.start, bits, run.start, run.end)
                self.in_place.shorten(run, end)
        retired.stale = retired.haunted = False

    def _record_in(self, run: Run, count: int, keys: Run) -> None:
        """Move some keys to a run's last cells, and hand those to the record."""
        queue, end = self.queue, run.end
        keys.length -= count
        self.memory.call(runs.copy, keys.end, keys.end + count, end - count)
        queue.space.fit(run, end)
        tail = self.memory.split(run, run.length - count)
        if not run.capacity:
            del queue.space.live[run]
        heir = self._heirs.pop(end, None)
        if heir is not None and tail.span == count:
            self.memory.prepend(tail, heir)
        else:
            queue.retired.sealed.append(heir := tail)
        self._heirs[heir.start] = heir

    def _recount(self) -> None:
        self.queue.spine.top.recount()
        self.queue.damaged = True
