"""The four memories, each able to run out of space at a chosen request."""

import errno
import tempfile
from collections.abc import Callable
from typing import Final

from xtreap.memory.base import Memory, Run
from xtreap.memory.native import NativeMemory
from xtreap.memory.plain import PlainMemory
from xtreap.memory.simulated import Cache, SimulatedMemory


class Rationed(Memory):
    """A request is a call that needs more space or more addresses. They are numbered from 0."""

    requests = 0
    refusals = 0
    _refused = range(0)

    def ration(self, granted: int, refused: int) -> None:
        """Grant so many requests, refuse so many after them, and then grant all."""
        self._refused = range(self.requests + granted, self.requests + granted + refused)

    def back(self, run: Run, cells: int) -> None:
        if cells > run.backed:
            self._request()
        super().back(run, cells)

    def _extend(self, top: int) -> None:
        self._request()
        # A concrete memory comes after this class in every subclass.
        super()._extend(top)  # type: ignore[safe-super]

    def _request(self) -> None:
        self.requests += 1
        if self.requests - 1 in self._refused:
            self.refusals += 1
            raise OSError(errno.ENOSPC, "rationed") if self.requests % 2 else MemoryError()


class RationedPlain(Rationed, PlainMemory):
    pass


class RationedNative(Rationed, NativeMemory):
    pass


class RationedSimulated(Rationed, SimulatedMemory):
    pass


MEMORIES: Final[dict[str, Callable[[], Rationed]]] = {
    "plain": RationedPlain,
    "ram": RationedNative,
    "file": lambda: RationedNative(tempfile.gettempdir()),
    "simulated": lambda: RationedSimulated(Cache(4, 64)),
}
