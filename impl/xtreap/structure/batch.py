"""Batches: what one part of the structure hands to the part below it."""

from collections.abc import Iterator
from typing import NamedTuple

from xtreap.kernels import kills, runs
from xtreap.kernels.cells import INT_MIN, KEY
from xtreap.memory.base import Memory, Run
from xtreap.structure.workspace import Workspace, view


class Batch(NamedTuple):
    """Two sorted runs. The kills cancel all older copies of their keys; the elements come after.

    Applying a batch twice is the same as applying it once. So a part keeps a batch until the part
    below has all of it, and a step that fails half way has lost nothing.
    """

    kills: Run
    elements: Run

    @property
    def size(self) -> int:
        return self.kills.length + self.elements.length

    def borrowed(self) -> "Batch":
        return self.between(self.starts(), (self.kills.end, self.elements.end))

    def starts(self) -> tuple[int, int]:
        return self.kills.start, self.elements.start

    def between(self, starts: tuple[int, int], ends: tuple[int, int]) -> "Batch":
        return Batch(view(starts[0], ends[0]), view(starts[1], ends[1]))

    def after(self, first: "Batch") -> "Batch":
        """What is left after a piece from the start."""
        kill, element = first.kills.end, first.elements.end
        return Batch(view(kill, self.kills.end), view(element, self.elements.end))

    def before_key(self, memory: Memory, key: int) -> "Batch":
        kill, element = (
            memory.call(runs.seek, run.start, run.end, key) if run.length else run.start
            for run in self
        )
        return self.between(self.starts(), (kill, element))

    def first(self, memory: Memory, size: int) -> "Batch":
        """The shortest piece from the start that has `size` cells, and parts no key's two."""
        bounds = self.kills.start, self.kills.end, self.elements.start, self.elements.end
        return self.between(self.starts(), memory.call(kills.advance, *bounds, size))

    def pieces(self, memory: Memory, count: int) -> Iterator["Batch"]:
        """At most `count` pieces of about equal size, none empty."""
        rest = self
        while rest.size:
            piece = rest.first(memory, -(-rest.size // count))
            rest, count = rest.after(piece), count - 1
            yield piece

    def least_key(self, memory: Memory) -> int:
        return min(memory.read(run.start)[KEY] for run in self if run.length)

    def greatest_key(self, memory: Memory) -> int:
        return max((memory.read(run.end - 1)[KEY] for run in self if run.length), default=INT_MIN)


def elements_only(run: Run) -> Batch:
    return Batch(Run(), run)


def free(space: Workspace, batch: Batch) -> None:
    space.free(batch.kills)
    space.free(batch.elements)


def cancel(space: Workspace, run: Run, by: Run) -> int:
    """Remove from a run what sorted kills cancel, and return how many elements that was."""
    before = run.length
    if before and by.length:
        space.fit(run, space.memory.call(kills.drop_killed, run.start, run.end, by.start, by.end))
    return before - run.length


def compose(space: Workspace, newer: Batch, older: Batch) -> Batch:
    """One batch with the effect of both. The older one's elements may not be borrowed."""
    cancel(space, older.elements, newer.kills)
    return Batch(space.merge(newer.kills, older.kills), space.merge(newer.elements, older.elements))
