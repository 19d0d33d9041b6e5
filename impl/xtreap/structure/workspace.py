"""A structure's share of a memory, and the steps on whole runs that its parts have in common.

A *sorted* run has strictly ascending keys. A function that is given a run consumes it unless it
says otherwise, and may overwrite its cells.

Each step here allocates before it changes anything, so a refusal leaves its arguments whole.
"""

from collections.abc import Iterable

from xtreap.kernels import order, runs
from xtreap.kernels.cells import Cell
from xtreap.memory.base import Memory, Run
from xtreap.structure.events import Event, Observer, Part
from xtreap.structure.sorting import Sorter


def view(start: int, end: int) -> Run:
    """A run that borrows cells of another. Freeing it gives nothing back."""
    run = Run(start)
    run.length = end - start
    return run


class Workspace:
    def __init__(self, memory: Memory, observer: Observer | None = None, cached: int = 0) -> None:
        """So many cells may be taken to fit the cache."""
        self.memory = memory
        self.sorter = Sorter(memory, cached // 2)
        self.observer = observer
        self.live: dict[Run, None] = {}

    def report(self, event: Event, amount: int, part: Part | None = None) -> None:
        if self.observer is not None:
            self.observer(event, part, amount)

    def allocate(self, capacity: int, backed: int | None = None) -> Run:
        run = self.memory.allocate(capacity, backed)
        if capacity:
            self.live[run] = None
        return run

    def free(self, run: Run) -> None:
        if run.capacity:
            del self.live[run]
            self.memory.free(run)
        run.length = 0

    def free_all_but(self, kept: Iterable[Run]) -> None:
        """Free what a step that failed has left behind."""
        reachable = set(kept)
        for run in [run for run in self.live if run not in reachable]:
            self.free(run)

    def grow(self, run: Run, extra: int, most: int = 0) -> None:
        """Get space for `extra` more cells, and move the run if it lacks the addresses.

        It is expected to reach `most` cells, and takes that many addresses where they cost nothing.
        """
        needed = run.length + extra
        if needed <= run.capacity:
            self.memory.back(run, needed)
            return
        wider = self.allocate(max(min(most, self.memory.headroom), needed + run.length), needed)
        wider.length = self.memory.call(runs.copy, run.start, run.end, wider.start) - wider.start
        self.move(wider, run)

    def move(self, source: Run, run: Run) -> None:
        """Free a run's cells, and give it those of another, which is left with none."""
        self.free(run)
        if source.capacity:
            del self.live[source]
            self.live[run] = None
        for name in Run.__slots__:
            setattr(run, name, getattr(source, name))
        source.capacity = source.backed = source.length = 0

    def widen(self, run: Run, extra: int) -> None:
        """Get space for `extra` cells after the run's end."""
        self.memory.back(run, run.length + extra)

    def fit(self, run: Run, end: int) -> None:
        """Let the run end at `end`, and give back the space after that."""
        run.length = end - run.start
        if run.backed > run.length:
            self.memory.back(run, run.length)

    def append(self, run: Run, more: Run) -> None:
        """Move `more` to the end of `run`, which has the capacity for it."""
        self.widen(run, more.length)
        self.fit(run, self.memory.call(runs.copy, more.start, more.end, run.end))
        self.free(more)

    def own(self, run: Run) -> Run:
        """The run itself, or a copy if it is a view."""
        if run.capacity:
            return run
        copy = self.allocate(run.length, 0)
        self.append(copy, run)
        return copy

    def merge(self, left: Run, right: Run) -> Run:
        """One sorted run from two, with each key's least priority. It may be one of the two."""
        if not left.length:
            left, right = right, left
        if right.length:
            out = self.allocate(left.length + right.length)
            end = self.memory.call(
                runs.merge, left.start, left.end, right.start, right.end, out.start
            )
            self.fit(out, end)
            self.free(left)
            left = out
        self.free(right)
        return left

    def partition(self, run: Run, limit: Cell, low: Run, high: Run, most_low: int) -> None:
        """Move the elements up to `limit`, at most `most_low`, to `low` and the others to `high`.

        Either may be `run` itself, which then keeps that side. Any other is appended to.
        """
        if low is not run:
            self.widen(low, most_low)
        if high is not run:
            self.widen(high, run.length)
        low_end, high_end = self.memory.call(
            runs.partition,
            run.start,
            run.end,
            limit,
            run.start if low is run else low.end,
            run.start if high is run else high.end,
        )
        self.fit(low, low_end)
        self.fit(high, high_end)
        if low is not run and high is not run:
            self.free(run)

    def cut(self, run: Run, limit: Cell, most: int) -> Run:
        """Take the elements up to `limit`, at most `most`, out of a run that keeps the others."""
        low = self.allocate(most, 0)
        self.partition(run, limit, low, run, most)
        return low

    def select(self, run: Run, rank: int) -> Cell:
        """The `rank`-th least element, counted from 1. The run is unchanged."""
        spare = self.allocate(min(2 * rank, run.length))
        element = self.memory.call(order.select, run.start, run.end, rank, spare.start)
        self.free(spare)
        return element

    def sort(self, run: Run) -> None:
        """Make any run a sorted one, in place, with each key's least priority."""
        spare = self.allocate(self.sorter.spare(run.length))
        self.sorter.sort(run.start, run.end, spare.start)
        self.free(spare)
        self.fit(run, self.memory.call(runs.drop_duplicates, run.start, run.end))

    def sort_tail(self, run: Run, start: int) -> None:
        """The same for a run's cells from `start` on. The spare cells are those after its end.

        It allocates nothing if they have space already.
        """
        self.widen(run, self.sorter.spare(run.end - start))
        self.sorter.sort(start, run.end, run.end)
        self.fit(run, self.memory.call(runs.drop_duplicates, start, run.end))

    def sort_by_priority(self, run: Run, start: int) -> None:
        """Put the cells from `start` on, which are sorted by key, in the order of extraction."""
        spare = self.allocate(self.sorter.spare(run.end - start))
        self.sorter.sort_by_priority(start, run.end, spare.start)
        self.free(spare)

    def spacious(self, length: int) -> int:
        """The cells that a run needs in order to be sorted with the spare ones after it."""
        return length + self.sorter.spare(length)
