"""One x-treap with a record of retired keys of its own, so that it follows `rep` (erratum 12)."""

from xtreap.kernels import kills
from xtreap.kernels.cells import HIGHEST
from xtreap.memory.base import Memory, Run, Words
from xtreap.structure.batch import Batch, elements_only
from xtreap.structure.events import Observer
from xtreap.structure.geometry import Shape
from xtreap.structure.retired import RetiredKeys
from xtreap.structure.treap import new_treap
from xtreap.structure.workspace import Workspace, view


class TreapFullError(ValueError):
    """The batch does not fit. The treap represents what it did before."""


class LoneTreap:
    """Trusts its arguments; `xtreap.XTreap` checks them. Results are (keys, priorities)."""

    def __init__(self, memory: Memory, shape: Shape, observer: Observer | None = None) -> None:
        self.memory = memory
        self.shape = shape
        self.space = Workspace(memory, observer)
        self.retired = RetiredKeys(self.space)
        self.treap = new_treap(self.space, shape)

    def batched_insert(self, keys: Words, priorities: Words) -> None:
        """Add a batch in any order. Refuse it if `rep` would outgrow the capacity."""
        run = self.space.allocate(len(keys))
        self.memory.put(run.start, priorities, keys)
        run.length = len(keys)
        self.space.sort(run)
        self.retired.note_updates(keys)
        self.retired.drop_ghosts(run)
        capacity = self.shape.capacity
        if sum(self.treap.counts()) + run.length <= capacity:
            self._insert(elements_only(run))
            return
        both = self.space.merge(self._drain(), run)
        size = both.length
        if size > capacity:
            self.space.free(both)
            raise TreapFullError(f"the treap holds at most {capacity} keys, and would have {size}")
        self._initialize(both)

    def batched_extract_min(self, count: int) -> tuple[Words, Words]:
        """Remove the `count` least elements, or all if there are fewer, in ascending order."""
        space = self.space
        out = space.allocate(0)
        while out.length < count:
            self.treap.flush_up()
            front, skip = self.treap.front, out.length
            if not front.length:
                break
            space.sort(front)  # A base case's may have stale copies.
            wanted = count - skip
            bound = space.select(front, wanted) if front.length > wanted else HIGHEST
            space.grow(out, min(wanted, front.length))
            self.treap.take_into(out, bound)
            self._kill(out.start + skip, out.end)
            space.sort_by_priority(out, out.start + skip)
        keys, priorities = self._hand_out(out)
        self.retired.add_keys(keys)
        return keys, priorities

    def split(self) -> tuple[Words, Words]:
        """Remove the half of `rep` with the largest keys, in key order (erratum 9)."""
        run = self._drain()
        cut = run.start + (run.length + 1) // 2
        upper = self._hand_out(view(cut, run.end))
        self.space.fit(run, cut)
        self._initialize(run)
        return upper

    def flush_down(self, keep: int) -> tuple[Words, Words]:
        """Remove all but the `keep` least elements, wherever they are (erratum 10), by key."""
        run = self._drain()
        kept = Run()
        if keep:
            bound = self.space.select(run, keep) if run.length > keep else HIGHEST
            kept = self.space.cut(run, bound, min(keep, run.length))
        self._initialize(kept)
        return self._hand_out(run)

    def _kill(self, start: int, end: int) -> None:
        run = self.space.allocate(end - start)
        self.space.fit(run, self.memory.call(kills.stamp, start, end, kills.EVERYWHERE, run.start))
        self._insert(Batch(run, Run()))
        if sum(self.treap.counts()) > self.shape.capacity:
            self._initialize(self._drain())

    def _insert(self, batch: Batch) -> None:
        self.treap.batched_insert(batch.borrowed())
        for run in batch:
            self.space.free(run)

    def _drain(self) -> Run:
        out = Batch(Run(), Run())
        self.treap.drain_into(out)
        return out.elements

    def _initialize(self, run: Run) -> None:
        self.treap.release()
        self.treap = new_treap(self.space, self.shape)
        self.treap.initialize(elements_only(run).borrowed())
        self.space.free(run)

    def _hand_out(self, run: Run) -> tuple[Words, Words]:
        priorities, keys = self.memory.get(run.start, run.end)
        self.space.free(run)
        return keys, priorities
