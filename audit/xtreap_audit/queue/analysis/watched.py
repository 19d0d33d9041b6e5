"""A simulated memory that says when it is about to be used."""

from collections.abc import Callable
from typing import Concatenate, Protocol

from xtreap.kernels.cells import Cell, Cells
from xtreap.memory.base import Arguments, Result, Words
from xtreap.memory.simulated import Cache, SimulatedMemory


class Watcher(Protocol):
    def before(self, kernel: Callable[..., object] | None) -> bool:
        """Without a kernel, cells are read or written directly. Return whether to call `after`."""

    def after(
        self, kernel: Callable[..., object], given: tuple[object, ...], result: object
    ) -> None: ...


class WatchedMemory(SimulatedMemory):
    def __init__(self, cache: Cache, watcher: Watcher) -> None:
        super().__init__(cache)
        self._watcher = watcher

    def call(
        self,
        kernel: Callable[Concatenate[Cells, Arguments], Result],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        wanted = self._watcher.before(kernel)
        result = super().call(kernel, *args, **kwargs)
        if wanted:
            self._watcher.after(kernel, args, result)
        return result

    def read(self, address: int) -> Cell:
        self._watcher.before(None)
        return super().read(address)

    def write(self, address: int, cell: Cell) -> None:
        self._watcher.before(None)
        super().write(address, cell)

    def get(self, start: int, end: int) -> tuple[Words, Words]:
        self._watcher.before(None)
        return super().get(start, end)

    def put(self, start: int, first: Words, second: Words) -> None:
        self._watcher.before(None)
        super().put(start, first, second)
