"""The queue that users get: it can be drained even when it has run out of room."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Final

import numpy as np

from xtreap.kernels.cells import Cell
from xtreap.memory.base import Memory, Result, Run, Words
from xtreap.memory.signals import Interrupted, is_interrupted
from xtreap.structure.events import Observer
from xtreap.structure.geometry import Geometry
from xtreap.structure.intake import NO_ROOM, Waiting
from xtreap.structure.last_resort import LastResort
from xtreap.structure.queue import Queue

# The usual way is tried again after as many passes as there have been, but at most this many.
MOST_PATIENCE: Final = 32


class DrainableQueue(Queue):
    """An extraction whose allocation is refused goes on in a `LastResort`, outside the cost bounds.

    Meanwhile the backlog is never empty, so every other operation begins with `_catch_up`, which
    ends that. It lets no element into the head before there is a reserve to record its key in.
    """

    def __init__(
        self,
        memory: Memory,
        geometry: Geometry,
        observer: Observer | None = None,
        reinsert: bool = False,
    ) -> None:
        super().__init__(memory, geometry, observer, reinsert)
        if not reinsert:
            self.head.before_growth = self.retired.renew_reserve
        self.resort: LastResort | None = None
        self.passes = self._retry_at = 0
        # Keys and priorities that were extracted, and put back while there may be no room for them.
        self._returned = np.empty((2, 0), dtype=np.int64)

    def stored(self) -> int:
        return super().stored() + len(self._returned[0])

    def peek_min(self) -> Cell | None:
        return self._either(super().peek_min, self._peek)

    def extract_min(self) -> Cell | None:
        return self._either(super().extract_min, self._take_one)

    def extract_many(self, count: int) -> tuple[Words, Words]:
        usual = super().extract_many
        return self._either(lambda: usual(count), lambda resort: self._take(resort, count))

    def put_back(self, keys: Words, priorities: Words) -> None:
        self._returned = np.concatenate([[keys, priorities], self._returned], axis=1)
        self.backlog.appendleft(Waiting(Run(), True))

    @contextmanager
    def contents(self) -> Iterator[list[Run]]:
        """Without the room to merge them, the runs are lent as they are, with stale copies."""
        with ExitStack() as stack:
            try:
                held = stack.enter_context(super().contents())
            except NO_ROOM:
                if is_interrupted() or self._returned.size or not self.head.size:
                    raise
                held = self._enter_resort().holders()
            yield held

    def _either(self, usual: Callable[[], Result], last: Callable[[LastResort], Result]) -> Result:
        resort = self.resort
        if resort is None or not (resort.ready or self.passes < self._retry_at):
            try:
                return usual()
            except Interrupted:
                raise
            except NO_ROOM:
                if not self.head.size:  # The queue has never held anything.
                    raise
            self._retry_at = self.passes + 1 + min(self.passes, MOST_PATIENCE)
            resort = self._enter_resort()
        return last(resort)

    def _enter_resort(self) -> LastResort:
        if self.resort is None:
            self.resort = LastResort(self)
        return self.resort

    def _peek(self, resort: LastResort) -> Cell | None:
        if self._returned.size:
            return int(self._returned[1, 0]), int(self._returned[0, 0])
        if not resort.ready:
            self.passes += 1
            resort.select()
        return self.memory.read(resort.taken.end) if resort.ready else None

    def _take_one(self, resort: LastResort) -> Cell | None:
        least = self._peek(resort)
        if self._returned.size:
            self._returned = self._returned[:, 1:]
        else:
            resort.take(1)
        return least

    def _take(self, resort: LastResort, count: int) -> tuple[Words, Words]:
        """After Ctrl-C it stops short. The caller then raises, and puts the result back."""
        done = min(count, self._returned.shape[1])
        out = np.empty((2, min(count, self.stored())), dtype=np.int64)
        out[:, :done], self._returned = self._returned[:, :done], self._returned[:, done:]
        try:
            while done < out.shape[1] and not is_interrupted() and self._peek(resort) is not None:
                start, size = resort.taken.end, min(count - done, resort.ready)
                out[1, done : done + size], out[0, done : done + size] = self.memory.get(
                    start, start + size
                )
                resort.take(size)
                done += size
        except MemoryError:
            self.put_back(out[0, :done], out[1, :done])
            raise
        return out[0, :done], out[1, :done]

    def _catch_up(self) -> None:
        if self.resort is not None:
            self.resort.close()
            self.resort = None
        if not self.reinsert:
            self.retired.renew_reserve(self.head.capacity)
        if not self.head.size:
            self.head.spill(self.spine)
        if self._returned.size:
            super().put_back(self._returned[0], self._returned[1])
            self._returned = self._returned[:, :0].copy()
        super()._catch_up()
