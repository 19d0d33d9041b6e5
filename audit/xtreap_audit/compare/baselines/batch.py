"""Signals that wait together, in three sorted runs: deletes, pushes and updates."""

from xtreap.kernels.cells import Cell
from xtreap.memory.base import Run
from xtreap.structure.workspace import Workspace
from xtreap_audit.compare.baselines.signals import Signals, Span, apply


class Stream:
    """A sorted run, from `start` to `end`, that each pass writes anew.

    With `slack` it sits at the end of a longer run, and grows in place towards the start. Otherwise
    a pass writes to the addresses freed last, which may still be cached. Runs that all have
    `addresses` can take each other's place.
    """

    def __init__(self, space: Workspace, slack: int, addresses: int = 0) -> None:
        self.space = space
        self.slack = slack
        self.addresses = addresses
        self.run = self._next = Run()
        self.start = self.end = self._out = 0

    def open(self, growth: int) -> int:
        """The address for a pass that adds at most `growth` cells."""
        if self.start - self.run.start >= growth:
            self._next, self._out = self.run, self.start - growth
        else:
            cells = self.slack + self.end - self.start + growth
            self._next = self.space.allocate(max(cells, self.addresses), cells)
            self._out = self._next.start + self.slack
        return self._out

    def close(self, end: int) -> None:
        if self._next is not self.run:
            self.space.free(self.run)
        self.run, self.start, self.end = self._next, self._out, end
        if self.start == end:
            self.clear()

    def clear(self) -> None:
        self.space.free(self.run)
        self.start = self.end = self.run.start


class Batch:
    """Sized for a buffer of about `signals`."""

    def __init__(self, space: Workspace, signals: int, in_place: bool) -> None:
        self.memory = space.memory
        slack = signals if in_place else 0
        self.streams = (
            Stream(space, slack),
            Stream(space, slack),
            Stream(space, slack, 0 if in_place else 8 * signals),
        )

    def __len__(self) -> int:
        return sum(stream.end - stream.start for stream in self.streams)

    @property
    def spans(self) -> Signals:
        deletes, pushes, updates = ((stream.start, stream.end) for stream in self.streams)
        return deletes, pushes, updates

    def receive(
        self, incoming: Signals, bucket: Span, kept: Run, limit: Cell, last_key: int, lowest: bool
    ) -> tuple[Signals, Span]:
        """Take in the signals that pass a bucket, whose new content is appended to `kept`.

        The other arguments, and the result, are those of `signals.apply`.
        """
        deletes, pushes, updates = (end - start for start, end in incoming)
        growth = (deletes + updates, pushes + bucket[1] - bucket[0], updates)
        first, second, third = map(Stream.open, self.streams, growth)
        out = (first, second, third, kept.end)
        incoming, bucket, ends = self.memory.call(
            apply, incoming, bucket, self.spans, out, limit, last_key, lowest
        )
        for stream, end in zip(self.streams, ends[:3], strict=True):
            stream.close(end)
        kept.length = ends[3] - kept.start
        return incoming, bucket

    def clear(self) -> None:
        for stream in self.streams:
            stream.clear()
