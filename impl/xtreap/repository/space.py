"""A tree's share of a memory, and the one merge that moves all its elements.

A refused allocation or an interrupt loses nothing, because every change is a transaction. It writes
only to cells that it allocated itself, builds new boxes around them, and frees the older runs when
it is done.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Final

from xtreap.kernels import multiset
from xtreap.memory.base import Memory, Run
from xtreap.repository.batch import Batch
from xtreap.repository.events import BoxEvent, BoxObserver
from xtreap.repository.geometry import BoxGeometry, BoxShape

# Any word would do; `Tree` draws another if an element has this value. It is no graph's vertex.
FIRST_TOMBSTONE: Final = -0x61C8864680B583EB


class Space:
    def __init__(self, memory: Memory, geometry: BoxGeometry, observer: BoxObserver | None) -> None:
        self.memory = memory
        self.geometry = geometry
        self.observer = observer
        self.tombstone = FIRST_TOMBSTONE
        self.live: dict[Run, None] = {}
        self._fresh: dict[Run, None] = {}
        self._replaced: list[Run] = []
        self._extended: dict[Run, int] = {}

    def report(self, event: BoxEvent, shape: BoxShape | None, amount: int) -> None:
        if self.observer is not None:
            self.observer(event, shape, amount)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.report(BoxEvent.ROLLBACK, None, 0)
            self.discard(self._fresh)
            for run, length in self._extended.items():
                self.fit(run, run.start + length)
            raise
        else:
            self.discard(self._replaced)
        finally:
            self._fresh, self._replaced, self._extended = {}, [], {}

    def discard(self, unused: Iterable[Run]) -> None:
        """Free runs at once and for good."""
        for run in list(unused):
            del self.live[run]
            self.memory.free(run)

    def allocate(self, cells: int, room: int = 0) -> Run:
        """An empty run with space for `cells`, and with `room` more addresses after them."""
        run = self.memory.allocate(cells + room, cells)
        self.live[run] = self._fresh[run] = None
        return run

    def extend(self, run: Run, cells: int) -> None:
        """Give a run space for more cells. A rollback cuts it back to its present length."""
        if run not in self._fresh:
            self._extended.setdefault(run, run.length)
        self.memory.back(run, run.length + cells)

    def free(self, *runs: Run) -> None:
        for run in runs:
            if run in self._fresh:
                del self.live[run], self._fresh[run]
                self.memory.free(run)
            else:
                self._replaced.append(run)

    def fit(self, run: Run, end: int) -> Run:
        """Let a run end at `end`, and give back the space after that."""
        run.length = end - run.start
        if run.backed > run.length:
            self.memory.back(run, run.length)
        return run

    def merge_into(self, out: Run, batch: Batch) -> None:
        """Append a batch's live elements, in order, to a run that has the space."""
        memory, spans = self.memory, [span for span in batch if span.start < span.end]
        if spans:
            cursors = self.allocate(len(spans))
            for at, span in enumerate(spans, cursors.start):
                memory.write(at, span)
            memory.will_scan(spans)
            end = memory.call(multiset.merge_live, cursors.start, at + 1, self.tombstone, out.end)
            out.length = end - out.start
            self.free(cursors)
