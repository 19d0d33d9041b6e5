"""A log: elements and kills that are only appended, and put in order when they are needed."""

from xtreap.kernels import kills, runs
from xtreap.memory.base import Run
from xtreap.structure.batch import Batch, cancel
from xtreap.structure.workspace import Workspace, view


class Log:
    """Each kill reaches over the elements that came before it. Neither run outgrows `most`."""

    __slots__ = ("elements", "kills", "most", "space")

    def __init__(self, space: Workspace, most: int) -> None:
        self.space = space
        self.most = most
        self.elements = Run()
        self.kills = Run()

    def add_kills(self, keys: Run) -> None:
        """Append a kill for each key of a run."""
        self.space.grow(self.kills, keys.length, self.most)
        self.space.memory.call(
            kills.stamp, keys.start, keys.end, -self.elements.length, self.kills.end
        )
        self.kills.length += keys.length

    def resolve(self) -> None:
        """Apply the kills, and leave two sorted runs. The kills then reach over no element."""
        self._sort_kills()
        cancel(self.space, self.elements, self.kills)
        self.restamp(0)
        self.space.sort(self.elements)

    def restamp(self, word: int) -> None:
        if self.kills.length:
            run = self.kills
            self.space.memory.call(kills.stamp, run.start, run.end, word, run.start)

    def resolve_into(self, out: Batch, newer: Run, keep_kills: bool) -> None:
        """Append what `resolve` would leave, with more elements that no kill reaches, to a batch.

        The work is done at the batch's end, whose blocks get written anyway. The log's stay clean.
        """
        space, memory = self.space, self.space.memory
        self._sort_kills()
        skip = out.elements.length
        space.grow(out.elements, space.spacious(self.elements.length + newer.length))
        start = out.elements.start + skip
        tail = view(start, memory.call(runs.copy, self.elements.start, self.elements.end, start))
        cancel(space, tail, self.kills)
        end = memory.call(runs.copy, newer.start, newer.end, tail.end)
        out.elements.length = end - out.elements.start
        space.sort_tail(out.elements, start)
        if keep_kills and self.kills.length:
            space.grow(out.kills, self.kills.length)
            memory.call(
                kills.stamp, self.kills.start, self.kills.end, kills.EVERYWHERE, out.kills.end
            )
            out.kills.length += self.kills.length

    def _sort_kills(self) -> None:
        if self.kills.length > 1:
            self.space.sort(self.kills)
