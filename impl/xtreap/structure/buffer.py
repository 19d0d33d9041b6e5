"""A top, middle or bottom buffer: a front, a rear and kills, each sorted by key."""

from collections.abc import Iterator

from xtreap.kernels.cells import HIGHEST, LOWEST, Cell
from xtreap.memory.base import Run
from xtreap.structure import batch as batches
from xtreap.structure.batch import Batch, cancel, compose
from xtreap.structure.events import Event, Place
from xtreap.structure.geometry import BufferSizes
from xtreap.structure.level import Level
from xtreap.structure.parts import Sorted
from xtreap.structure.pull import pull
from xtreap.structure.workspace import Workspace, view


class Buffer(Sorted):
    """Its kills have been applied to its front and rear, and wait for what is below.

    It starts at the lowest limit, and so does no work on its front before the first Flush-Up. A
    front that overflows keeps as many elements as the last Flush-Up brought, at least `fill`: no
    element is lifted in vain, and the price of lifting adds up over the levels.
    """

    __slots__ = ("brought", "kills", "level", "rear", "sizes")

    def __init__(self, space: Workspace, sizes: BufferSizes, place: Place, last: bool) -> None:
        super().__init__(space, place, last, LOWEST)
        self.sizes = sizes
        self.rear = Run()
        self.kills = Run()
        self.brought = 0
        self.level: Level | None = None

    @property
    def keep(self) -> int:
        return max(self.sizes.fill, self.brought)

    def counts(self) -> tuple[int, int]:
        kills, elements = self.kills.length, self.front.length + self.rear.length
        if self.level is None:
            return kills, elements
        below = self.level.below.counts()
        return kills + self.level.kills + below[0], elements + self.level.elements + below[1]

    def initialize(self, batch: Batch, lifted: bool = False) -> None:
        """An insert does it: a long batch passes the levels, and nothing is left (erratum 7)."""
        self.report(Event.INITIALIZE, batch.size)
        self.batched_insert(batch)

    def batched_insert(self, batch: Batch) -> None:
        """Amortized, it costs a constant number of scans of the batch for each level."""
        self.accept(batch)
        self.settle()

    def accept(self, batch: Batch) -> None:
        """This is Resolve, on the buffer and the batch. Costs a scan of both."""
        self.report(Event.BATCHED_INSERT, batch.size)
        space = self.space
        if cancelled := cancel(space, self.front, batch.kills):
            self.report(Event.CANCEL, cancelled)
        cancel(space, self.rear, batch.kills)
        low, high = self._divide(batch.elements)
        self.front = space.merge(self.front, low)
        self.rear = space.merge(self.rear, high)
        if self.last and self.level is None:
            space.free(batch.kills)
        else:
            self.kills = space.merge(self.kills, batch.kills)

    def resolve(self) -> None:
        """It always is resolved: `accept` sees to that."""

    def settle(self) -> None:
        """An overflowing rear goes to the level whole (erratum 6)."""
        if self.front.length > self.keep + self.sizes.fill:
            self._trim_front()
        if self.level is not None and self.rear.length + self.kills.length > self.sizes.rear:
            self.report(Event.REAR_OVERFLOW, self.rear.length + self.kills.length)
            self._send_on(self.level)
        self.rear, self.kills = self._owned(self.rear), self._owned(self.kills)

    def flush_up(self) -> None:
        """Bring up about `fill` elements, or fewer if the level's floor comes first (erratum 3).

        The rear and the kills go down beforehand, so nothing that comes up needs to be compared
        with the one (erratum 2) or filtered by the other.
        """
        if self.front.length or self.limit == HIGHEST:
            return
        self.report(Event.FLUSH_UP, 0)
        space, level, fill = self.space, self.level, self.sizes.fill
        space.free(self.front)
        if level is None:
            limit = space.select(self.rear, fill) if self.rear.length > fill else HIGHEST
            self.front = space.cut(self.rear, limit, min(fill, self.rear.length))
            self.limit, self.brought = limit, self.front.length
            return
        self._send_on(level)
        if level.floor > self.limit:
            self._pull(level)
        if not self.front.length and self.limit < HIGHEST:
            level.refill()
            self._pull(level)
        level.keep_occupied()

    def bound_for(self, count: int) -> Cell:
        """A bound up to which the front has all elements: from 1 to `count`, if there are any."""
        self.flush_up()
        return self.space.select(self.front, count) if self.front.length > count else self.limit

    def drain(self) -> Batch:
        """One new batch with the effect of the whole treap, which stays as it is."""
        self.report(Event.DRAIN, sum(self.counts()))
        space = self.space
        front, rear, kills = (view(run.start, run.end) for run in self._own_runs())
        batch = Batch(kills, space.merge(front, rear))
        if self.level is not None:
            below = Batch(Run(), Run())
            self.level.below.drain_into(below)
            batch = compose(space, compose(space, batch, self.level.drain()), below)
        if self.last:
            space.free(batch.kills)
        return Batch(self._owned(batch.kills), self._owned(batch.elements))

    def drain_into(self, out: Batch) -> None:
        for run, more in zip(out, self.drain(), strict=True):
            if run.capacity:
                self.space.grow(run, more.length)
                self.space.append(run, more)
            else:
                self.space.move(more, run)

    def runs(self) -> Iterator[Run]:
        yield from self._own_runs()
        if self.level is not None:
            yield from self.level.runs()
            yield from self.level.below.runs()

    def recount(self) -> None:
        # What is borrowed is part of a batch that the part above still has.
        self.rear, self.kills = (run if run.capacity else Run() for run in (self.rear, self.kills))
        if self.level is not None:
            self.level.recount()
            self.level.below.recount()

    def mend(self) -> None:
        if self.level is not None:
            self.level.below.mend()
            self.level.mend()
        self.settle()

    def _own_runs(self) -> tuple[Run, Run, Run]:
        return self.front, self.rear, self.kills

    def _owned(self, run: Run) -> Run:
        return self.space.own(run) if run.length else run

    def _divide(self, run: Run) -> tuple[Run, Run]:
        """A sorted run's elements up to the limit, and the others. A borrowed run stays whole."""
        space = self.space
        if not run.length or (self.limit == LOWEST and space.memory.read(run.start) != LOWEST):
            return Run(), run
        low = space.allocate(run.length, 0)
        high = run if run.capacity else space.allocate(run.length, 0)
        space.partition(run, self.limit, low, high, run.length)
        return low, high

    def _trim_front(self) -> None:
        self.report(Event.FRONT_OVERFLOW, self.front.length)
        space, front = self.space, self.front
        limit = space.select(front, self.keep)
        low, high = space.allocate(self.keep, 0), space.allocate(front.length, 0)
        space.partition(view(front.start, front.end), limit, low, high, self.keep)
        self.rear = space.merge(self.rear, high)
        self.front, self.limit = low, limit
        space.free(front)

    def _send_on(self, level: Level) -> None:
        batch = Batch(self.kills, self.rear)
        if batch.size:
            level.insert(batch.borrowed())
        batches.free(self.space, batch)

    def _pull(self, level: Level) -> None:
        """The elements arrive in the rear, where they may stay if the pull fails.

        At first the level gives what its base cases' fronts hold anyway, then twice as much a time.
        """
        wanted = min(self.sizes.fill, max(2 * self.brought, level.elements // level.sizes.share, 1))
        self.limit = pull(level, wanted, self.rear)
        self.space.move(self.rear, self.front)
        self.brought = self.front.length
