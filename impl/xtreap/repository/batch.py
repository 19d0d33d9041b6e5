"""A batch: sorted spans of cells whose live elements are on their way somewhere.

Whoever gets a batch only reads it, so its elements are not moved until they have a place.
"""

from collections.abc import Sequence
from typing import NamedTuple

from xtreap.kernels import multiset
from xtreap.kernels.cells import INT_MAX
from xtreap.memory.base import Memory, Run


class Span(NamedTuple):
    """Cells that belong to some run."""

    start: int
    end: int

    @property
    def length(self) -> int:
        return self.end - self.start


Batch = Sequence[Span]


def span_of(run: Run) -> Span:
    return Span(run.start, run.start + run.length)


def size_of(batch: Batch) -> int:
    """Its cells, dead ones included."""
    return sum([end - start for start, end in batch])


def divide(memory: Memory, batch: Batch, last_key: int) -> tuple[Batch, Batch]:
    """The part of a batch up to a key, and the rest."""
    if last_key == INT_MAX:
        return batch, ()
    before, after = [], []
    for start, end in batch:
        if start < end:
            middle = memory.call(multiset.skip_through, start, end, last_key)
            before.append(Span(start, middle))
            after.append(Span(middle, end))
    return before, after
