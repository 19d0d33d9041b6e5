"""Applies kills where they stand, with no allocation: the head's table is the only spare space."""

from collections.abc import Iterable, Iterator

from xtreap.kernels import kills, order, runs
from xtreap.memory.base import Run
from xtreap.structure.base_case import BaseCase
from xtreap.structure.buffer import Buffer
from xtreap.structure.head import Head
from xtreap.structure.parts import Treap
from xtreap.structure.workspace import view


def sides(treap: Treap) -> Iterator[tuple[Run, Run, Run]]:
    """The front, the rear and the kills of each buffer in a treap."""
    if isinstance(treap, BaseCase):
        yield treap.front, treap.log.elements, treap.log.kills
    elif isinstance(treap, Buffer):
        yield treap.front, treap.rear, treap.kills
        if treap.level is not None:
            for part in (*treap.level.subtreaps, treap.level.below):
                yield from sides(part)


def elements_in(*treaps: Treap) -> list[Run]:
    return [run for treap in treaps for side in sides(treap) for run in side[:2] if run.length]


def kills_in(*treaps: Treap) -> list[Run]:
    return [run for treap in treaps for _, _, run in sides(treap) if run.length]


class InPlace:
    """Works in the cells of a head that has no index. No step changes `rep`."""

    def __init__(self, head: Head) -> None:
        self.head = head
        self.memory = head.memory

    def sort(self, run: Run) -> None:
        """Make any run a sorted one. One that is too long for the spare cells is first cut up."""
        call, spare = self.memory.call, self.head.table
        pieces = [(run.start, run.end)]
        call(runs.swap_words, run.start, run.end)
        while pieces:
            start, end = pieces.pop()
            if end - start > 2 * spare.capacity:
                middle = (start + end) // 2
                call(order.quickselect, start, end, middle)
                pieces += [(start, middle), (middle, end)]
            else:
                call(runs.swap_words, start, end)
                call(order.sort, start, end, spare.start)
        self.shorten(run, call(runs.drop_duplicates, run.start, run.end))

    def chunks(self, sources: Iterable[Run]) -> Iterator[Run]:
        """The keys of some runs as sorted kills, as many at a time as the head's table can sort."""
        call, first = self.memory.call, self.head.table.start
        end, last = first, first + self.head.capacity

        def chunk() -> Run:
            call(order.sort, first, end, last)
            return view(first, call(runs.drop_duplicates, first, end))

        for source in sources:
            start = source.start
            while start < source.end:
                stop = min(source.end, start + last - end)
                start, end = stop, call(kills.stamp, start, stop, kills.EVERYWHERE, end)
                if end == last:
                    yield chunk()
                    end = first
        if end > first:
            yield chunk()

    def cancel(self, targets: list[Run], sources: Iterable[Run]) -> None:
        """Remove from some runs every element whose key is in one of some others."""
        for chunk in self.chunks(sources) if targets else ():
            for run in targets:
                self.shorten(run, self.end_after(run, chunk))

    def resolve(self, log: Run, stamped: Run) -> None:
        """Apply a log's own kills, which then reach over none of it."""
        if stamped.length:
            self.sort(stamped)
            self.shorten(log, self.end_after(log, stamped))
            self.memory.call(kills.stamp, stamped.start, stamped.end, 0, stamped.start)

    def purge(self, treap: Treap) -> None:
        """Remove every element of a treap that one of its kills would cancel. The kills stay."""
        if isinstance(treap, BaseCase):
            self.resolve(treap.log.elements, treap.log.kills)
        elif isinstance(treap, Buffer) and treap.level is not None:
            subtreaps, below = treap.level.subtreaps, treap.level.below
            for part in (*subtreaps, below):
                self.purge(part)
            self.cancel(elements_in(*subtreaps), [treap.kills])
            self.cancel(elements_in(below), [treap.kills, *kills_in(*subtreaps)])

    def end_after(self, run: Run, by: Run) -> int:
        """Move a run's elements that outlive sorted kills to its start, and return their end."""
        return self.memory.call(kills.drop_killed, run.start, run.end, by.start, by.end)

    def shorten(self, run: Run, end: int) -> None:
        if run is self.head.elements or run is self.head.kills:
            run.length = end - run.start
        else:
            self.head.space.fit(run, end)
