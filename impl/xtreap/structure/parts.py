"""What a level needs of a subtreap and of the buffer below it, and a buffer of its level."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from xtreap.kernels import runs
from xtreap.kernels.cells import Cell
from xtreap.memory.base import Run
from xtreap.structure.batch import Batch
from xtreap.structure.events import Event, Place
from xtreap.structure.workspace import Workspace


class Treap(ABC):
    """A buffer with all that is below it.

    The front holds the elements up to `limit`, and all others are larger. With the highest limit
    there are no others. No kill in the treap reaches an element of its front. A treap is `last` if
    no older copy of any of its keys lies outside it, and then it may forget the kills that it has
    applied.

    Every method copies before it clears, so at each allocation the whole structure stands for what
    it did before, and keeps its order. Only its counts, its sizes and Invariant 5 may then be off.
    """

    __slots__ = ("front", "last", "limit", "place", "space")

    def __init__(self, space: Workspace, place: Place, last: bool, limit: Cell) -> None:
        self.space = space
        self.place = place
        self.last = last
        self.front = Run()
        self.limit = limit

    @abstractmethod
    def counts(self) -> tuple[int, int]:
        """The kills and the elements held, stale copies included."""

    @abstractmethod
    def initialize(self, batch: Batch, lifted: bool = False) -> None:
        """Fill a new treap. `lifted` says that its elements are the next to be extracted."""

    @abstractmethod
    def batched_insert(self, batch: Batch) -> None:
        """Apply a borrowed batch of any length that fits (erratum 14)."""

    @abstractmethod
    def resolve(self) -> None:
        """Leave each key at most once in the front, and once in the rear, and none that is dead."""

    @abstractmethod
    def flush_up(self) -> None:
        """If the front is empty, bring the least elements to it, or the limit to the highest."""

    @abstractmethod
    def drain_into(self, out: Batch) -> None:
        """Append one batch with the effect of the whole treap, which stays as it is."""

    @abstractmethod
    def runs(self) -> Iterator[Run]:
        """Every run that the treap owns."""

    @abstractmethod
    def recount(self) -> None:
        """After a failed step, set the counts right. Allocates nothing."""

    @abstractmethod
    def mend(self) -> None:
        """After a failed step, restore the sizes and Invariant 5."""

    def take_into(self, out: Run, bound: Cell) -> None:
        """Move the front's elements up to `bound` to the end of `out`, which has space for them."""
        front = self.front
        end, front_end = self.space.memory.call(
            runs.partition, front.start, front.end, bound, out.end, front.start
        )
        taken = end - out.end
        out.length += taken
        self.space.fit(front, front_end)
        self.report(Event.TAKE, taken)

    def release(self) -> None:
        for run in self.runs():
            self.space.free(run)

    def report(self, event: Event, amount: int) -> None:
        if self.space.observer is not None:
            self.space.observer(event, self, amount)


class Sorted(Treap):
    """A treap whose top buffer is sorted by key, as every buffer under a level is."""

    __slots__ = ()

    @abstractmethod
    def accept(self, batch: Batch) -> None:
        """The first half of an insert: put a batch in the top buffer, whatever its size."""

    @abstractmethod
    def settle(self) -> None:
        """The second half: send on what the buffer is too small for."""
