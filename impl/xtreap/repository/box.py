"""What every kind of box offers. A Search needs none of it: it follows pointers in the memory."""

from abc import ABC, abstractmethod

from xtreap.memory.base import Run
from xtreap.repository.batch import Batch, Span, size_of
from xtreap.repository.buffer import allocate_buffer
from xtreap.repository.geometry import BoxShape
from xtreap.repository.space import Space


class Box(ABC):
    """A multiset within a key range. Inserting gives a new box and leaves this one readable."""

    space: Space
    shape: BoxShape
    exits: Run  # a lookahead into the guide that a Search reads after this box
    load: int  # the cells put in since it was made

    @property
    @abstractmethod
    def guide(self) -> Span:
        """The guide at which a Search enters."""

    @property
    @abstractmethod
    def stored(self) -> int:
        """Its elements, live or dead."""

    def has_room(self, count: int) -> bool:
        return self.load + count <= self.shape.capacity

    @abstractmethod
    def batched_insert(self, batch: Batch) -> "Box":
        """The box with a batch added, for which it has room."""

    @abstractmethod
    def open(self, batch: Batch) -> tuple[Batch, list[Run]]:
        """Give up the box, but for `exits`.

        Return its elements and the batch's as one batch, and the runs to free once that is read.
        """

    def flush_into(self, out: Run, batch: Batch) -> None:
        """Append its live elements and a batch's in order, and free everything but `exits`."""
        batch, runs = self.open(batch)
        self.space.merge_into(out, batch)
        self.space.free(*runs)

    def flush(self, batch: Batch) -> Run:
        """Likewise, into a new run."""
        out = allocate_buffer(self.space, self.stored + size_of(batch))
        self.flush_into(out, batch)
        return self.space.fit(out, out.end)
