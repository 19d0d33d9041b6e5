"""The queue's treaps, of doubly exponential size, joined into one column."""

from xtreap.kernels import kills
from xtreap.kernels.cells import Cell
from xtreap.memory.base import Run
from xtreap.structure.batch import Batch, elements_only
from xtreap.structure.buffer import Buffer
from xtreap.structure.events import Event
from xtreap.structure.geometry import Geometry
from xtreap.structure.treap import extend
from xtreap.structure.workspace import Workspace, view


class Spine:
    """Buffers and levels in turn. Each treap's bottom buffer is the next one's top buffer.

    So floors and refills order the treaps as they order the levels of one (erratum 13). A level is
    added when the last buffer's rear overflows.
    """

    def __init__(self, space: Workspace, geometry: Geometry) -> None:
        self.space = space
        self.geometry = geometry
        self.buffers = [self._new_top()]

    @property
    def top(self) -> Buffer:
        return self.buffers[0]

    def depth(self) -> int:
        """How deep subtreaps nest in the levels that there are: 0 without a level."""
        depth, shape = 0, None
        if len(self.buffers) > 1:
            shape = self.geometry.storey(len(self.buffers) - 2)[1].sub
        while shape is not None:
            depth, shape = depth + 1, shape.sub
        return depth

    def insert(self, batch: Batch) -> None:
        """Apply a borrowed batch."""
        self.top.batched_insert(batch)
        self.grow()

    def take(self, count: int, out: Run) -> Cell:
        """Batched-ExtractMin: append from 1 to `count` least elements, if there are any, by key.

        Return a bound: they are at most that, and all that remain are larger. `out` has the space.
        Their stale copies stay until kills follow (erratum 12).
        """
        bound = self.top.bound_for(count)
        self.grow()
        self.top.take_into(out, bound)
        return bound

    def kill(self, start: int, end: int) -> None:
        """Cancel all copies of the keys in a sorted range of cells."""
        run = self.space.allocate(end - start)
        self.space.fit(
            run, self.space.memory.call(kills.stamp, start, end, kills.EVERYWHERE, run.start)
        )
        self.insert(Batch(view(run.start, run.end), Run()))
        self.space.free(run)

    def tidy(self) -> None:
        """Compact when kills are so many that few of the elements may be live."""
        held, elements = self.top.counts()
        if held > self.geometry.garbage * elements + self.geometry.head:
            self.compact(self.drain())

    def drain(self) -> Run:
        """A new sorted run of the live elements. The spine stays as it is."""
        return self.top.drain().elements

    def compact(self, live: Run) -> None:
        """Start anew from the result of `drain`."""
        self.space.report(Event.COMPACT, live.length)
        top = self._new_top()
        top.accept(elements_only(live))
        self.top.release()
        self.buffers = [top]
        self.grow()

    def grow(self) -> None:
        while (last := self.buffers[-1]).rear.length > last.sizes.rear:
            self.space.report(Event.GROWTH, last.rear.length)
            _, level = self.geometry.storey(len(self.buffers) - 1)
            below, _ = self.geometry.storey(len(self.buffers))
            self.buffers.append(extend(last, level, below))
            last.settle()

    def _new_top(self) -> Buffer:
        return Buffer(self.space, self.geometry.storey(0)[0], (0,), True)
