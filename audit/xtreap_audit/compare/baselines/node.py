"""A level of a bucket heap, or a node of a tournament tree: a bucket and its waiting signals."""

from collections.abc import Callable
from typing import NamedTuple

from xtreap.kernels.cells import HIGHEST, LOWEST, Cell
from xtreap.memory.base import Run
from xtreap.structure.workspace import Workspace
from xtreap_audit.compare.baselines.batch import Batch
from xtreap_audit.compare.baselines.signals import Signals


class Plan(NamedTuple):
    """A node's keys, from `first` to `last`, its sizes and its way with signals."""

    first: int
    last: int
    size: int  # what a refill brings, and what is kept of a bucket that has twice as many
    signals: int  # so many signals are applied at once
    in_place: bool  # whether waiting signals are merged in place
    appends: bool  # whether they are merged only when they are applied, or as they arrive


Branch = Callable[[Plan], list[Plan]]


class Node:
    """The bucket is sorted by key. Its elements are at most `limit`; live ones below are larger.

    The signals in `inbox`, oldest batch first, have not met the bucket yet. A node gets its
    children, as `branch` plans them, when it first overflows, and loses them when they run empty.
    """

    def __init__(self, space: Workspace, plan: Plan, branch: Branch) -> None:
        self.space = space
        self.plan = plan
        self.branch = branch
        self.bucket = Run()
        self.limit = HIGHEST
        self.inbox: list[Batch] = []
        self.children: list[Node] = []

    def waiting(self) -> int:
        return sum(map(len, self.inbox))

    def empty(self) -> None:
        """Apply the waiting signals. If the bucket is overfull, the same pass pushes some down."""
        lowest = not self.children
        if self.bucket.length > 2 * self.plan.size:
            self.limit = self.space.select(self.bucket, self.plan.size)
            self.children = self.children or [
                Node(self.space, plan, self.branch) for plan in self.branch(self.plan)
            ]
        elif not self.waiting():
            return
        batch = self._gather()
        self.bucket = self.send(batch.spans, self.bucket, lowest)
        batch.clear()
        self.cascade()

    def send(self, incoming: Signals, bucket: Run, lowest: bool) -> Run:
        """Pass signals over a bucket to the children. Return the bucket that replaces it."""
        kept = self.space.allocate(bucket.length + sum(end - start for start, end in incoming[1:]))
        rest = (bucket.start, bucket.end)
        # A node without children keeps everything, so its stand-in for them receives nothing.
        targets = [(child._mailbox(), child.plan.last) for child in self.children]
        for batch, last in targets or [(Batch(self.space, 0, False), self.plan.last)]:
            incoming, rest = batch.receive(incoming, rest, kept, self.limit, last, lowest)
        self.space.free(bucket)
        self.space.fit(kept, kept.end)
        return kept

    def _mailbox(self) -> Batch:
        """The batch that new signals join."""
        if not self.inbox or (self.plan.appends and len(self.inbox[-1])):
            self.inbox.append(Batch(self.space, self.plan.signals, self.plan.in_place))
        return self.inbox[-1]

    def _gather(self) -> Batch:
        """Take all waiting signals, as one batch. Merging in pairs keeps their order in time."""
        batches, self.inbox = self.inbox or [self._mailbox()], []
        while len(batches) > 1:
            for older, newer in zip(batches[::2], batches[1::2], strict=False):
                # Each signal has passed a limit above, so it passes the lowest one.
                older.receive(newer.spans, (0, 0), Run(), LOWEST, self.plan.last, False)
                newer.clear()
            batches = batches[::2]
        return batches[0]

    def cascade(self) -> None:
        for child in self.children:
            if child.waiting() >= child.plan.signals:
                child.empty()

    def fill(self) -> None:
        """Raise the limit, and bring up what is then within it. No signal may be waiting here."""
        share = max(1, self.plan.size // len(self.children))
        self.limit = min(child.offer(share) for child in self.children)
        taken = self.space.allocate(share * len(self.children), 0)
        for child in self.children:
            self.space.partition(child.bucket, self.limit, taken, child.bucket, share)
        self.bucket = self.space.merge(self.bucket, taken)
        if self.limit == HIGHEST:
            for child in self.children:
                child.discard()
            self.children = []

    def offer(self, count: int) -> Cell:
        """A bound such that what lies within it is in the bucket, and is at most `count`."""
        self.empty()
        if self.bucket.length < count and self.children:
            self.fill()
        return self.space.select(self.bucket, count) if self.bucket.length > count else self.limit

    def discard(self) -> None:
        self.space.free(self.bucket)
        for batch in self.inbox:
            batch.clear()
        for child in self.children:
            child.discard()
