"""The smallest treap: one buffer that fits the cache."""

from collections.abc import Iterator

from xtreap.kernels import runs
from xtreap.kernels.cells import HIGHEST
from xtreap.memory.base import Run
from xtreap.structure.batch import Batch, cancel
from xtreap.structure.events import Event, Place
from xtreap.structure.geometry import Shape
from xtreap.structure.log import Log
from xtreap.structure.parts import Treap
from xtreap.structure.workspace import Workspace


class BaseCase(Treap):
    """It appends what it gets, so front and rear are each up to `appends` sorted runs (erratum 5).

    An insert costs a scan of the batch and, if that has kills, one of the front. The rear is
    scanned only by Resolve.
    """

    __slots__ = ("appends", "log", "shape", "sizes")

    def __init__(self, space: Workspace, shape: Shape, place: Place, last: bool) -> None:
        super().__init__(space, place, last, HIGHEST)
        self.shape = shape
        self.sizes = shape.buffers[0]
        self.log = Log(space, shape.capacity)
        self.appends = 0

    def counts(self) -> tuple[int, int]:
        return self.log.kills.length, self.front.length + self.log.elements.length

    def initialize(self, batch: Batch, lifted: bool = False) -> None:
        """Unless lifted, the front gets the share that makes it `fill` when the treap is full."""
        self.report(Event.INITIALIZE, batch.size)
        length, fill = batch.elements.length, self.sizes.fill
        rank = fill if lifted else -(-fill * length // self.shape.capacity)
        if rank < length:
            self.limit = self.space.select(batch.elements, rank)
        self._append(batch)

    def batched_insert(self, batch: Batch) -> None:
        self.report(Event.BATCHED_INSERT, batch.size)
        self._append(batch)
        self.mend()

    def resolve(self) -> None:
        """Apply the kills, and leave each key once in the front and once in the rear.

        Costs a scan of the buffer. It works with an empty front too (erratum 1).
        """
        self.report(Event.RESOLVE, sum(self.counts()))
        self.log.resolve()
        if self.last:
            self.space.free(self.log.kills)
        if self.front.length > 1:
            self.space.sort(self.front)
        self.appends = 1

    def flush_up(self) -> None:
        """Costs a scan of the buffer, which is O(λ^ε / B) for each element that it brings up."""
        if self.front.length or self.limit == HIGHEST:
            return
        self.report(Event.FLUSH_UP, 0)
        self.resolve()
        space, rear, fill = self.space, self.log.elements, self.sizes.fill
        limit = space.select(rear, fill) if rear.length > fill else HIGHEST
        most = min(fill, rear.length)
        space.grow(self.front, most, self.log.most)
        space.partition(rear, limit, self.front, rear, most)
        self.limit = limit

    def drain_into(self, out: Batch) -> None:
        self.report(Event.DRAIN, sum(self.counts()))
        self.log.resolve_into(out, self.front, not self.last)

    def runs(self) -> Iterator[Run]:
        return iter((self.front, self.log.elements, self.log.kills))

    def recount(self) -> None:
        """It keeps no counts, but the step may have left a run with space that it never filled."""
        for run in self.runs():
            self.space.fit(run, run.end)

    def mend(self) -> None:
        if self.front.length > self.sizes.front:
            self._trim_front()

    def _append(self, batch: Batch) -> None:
        space, front, rear = self.space, self.front, self.log.elements
        kills, elements = batch
        if kills.length:
            if rear.length or not self.last:
                self.log.add_kills(kills)
            if cancelled := cancel(space, front, kills):
                self.report(Event.CANCEL, cancelled)
        if elements.length:
            space.grow(front, elements.length, self.log.most)
            space.grow(rear, elements.length, self.log.most)
            front_end, rear_end = space.memory.call(
                runs.partition, elements.start, elements.end, self.limit, front.end, rear.end
            )
            space.fit(front, front_end)
            space.fit(rear, rear_end)
            self.appends += 1

    def _trim_front(self) -> None:
        """Drop the front's stale copies, and lower the limit until `fill` elements are left."""
        self.report(Event.FRONT_OVERFLOW, self.front.length)
        space, front, rear = self.space, self.front, self.log.elements
        space.sort(front)
        if front.length > self.sizes.fill:
            limit = space.select(front, self.sizes.fill)
            space.grow(rear, front.length, self.log.most)
            space.partition(front, limit, front, rear, front.length)
            self.limit = limit
            self.appends += 1
