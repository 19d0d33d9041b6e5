"""RAM under one or more simulated caches. Every load and store of a kernel is traced."""

from dataclasses import dataclass
from mmap import mmap
from typing import Final, NamedTuple

import numpy as np

from xtreap.errors import InputError
from xtreap.kernels.cells import Cell
from xtreap.memory import lru
from xtreap.memory.base import Memory, Words
from xtreap.memory.compiled import COMPILED
from xtreap.memory.native import NativeMemory

MAX_LINES: Final = 2**24


@dataclass(frozen=True)
class Cache:
    """Blocks of `block` cells (the paper's B) in a cache of `memory` cells (its M)."""

    block: int
    memory: int

    def __post_init__(self) -> None:
        if self.block < 1:
            raise InputError(f"a block holds at least one element, not {self.block}")
        if not 1 <= self.memory // self.block <= MAX_LINES:
            raise InputError(
                f"the memory must hold from 1 to {MAX_LINES} blocks, "
                f"but M = {self.memory} and B = {self.block}"
            )


class Transfers(NamedTuple):
    """Blocks read and blocks written back. `dirty` more are changed and still in the cache."""

    reads: int
    writes: int
    dirty: int

    @property
    def total(self) -> int:
        return self.reads + self.writes

    def __sub__(self, earlier: "Transfers") -> "Transfers":
        return Transfers(*(now - then for now, then in zip(self, earlier, strict=True)))


class SimulatedMemory(NativeMemory):
    """The caches are independent: each sees every access, so one run is charged to all at once."""

    def __init__(self, cache: Cache, *others: Cache) -> None:
        self.caches = (cache, *others)
        self._lines = lru.empty_lines([(c.block, c.memory // c.block) for c in self.caches])
        self._counters = memoryview(self._lines.reshape(-1).data)
        self._where: lru.Table = np.zeros((0, len(self.caches)), dtype=np.int64)
        super().__init__()

    bind = Memory.bind  # Auditors watch `call`, so no kernel may pass it by.

    def transfers(self, cache: int = 0) -> Transfers:
        """The counts so far in the cache with that position in `caches`."""
        row = cache * self._lines.shape[1]
        return Transfers(*self._counters[row + lru.READS : row + lru.DIRTY_LINES + 1])

    def read(self, address: int) -> Cell:
        self._touch(address, address + 1, 0)
        return super().read(address)

    def write(self, address: int, cell: Cell) -> None:
        self._touch(address, address + 1, 1)
        super().write(address, cell)

    def get(self, start: int, end: int) -> tuple[Words, Words]:
        self._touch(start, end, 0)
        return super().get(start, end)

    def put(self, start: int, first: Words, second: Words) -> None:
        self._touch(start, start + len(first), 1)
        super().put(start, first, second)

    def _touch(self, start: int, end: int, writing: int) -> None:
        COMPILED[lru.touch_range](self._lines, self._where, start, end, writing)

    def _view(self, buffer: bytearray | mmap) -> None:
        super()._view(buffer)
        blocks = len(self._array) // min(cache.block for cache in self.caches) + 1
        if blocks > len(self._where):
            # Copying only the cached blocks leaves the new table's other pages untouched.
            where = np.zeros((2 * blocks, len(self.caches)), dtype=np.int64)
            held = self._lines[len(self.caches) :, lru.BLOCK]
            where[held[held >= 0]] = self._where[held[held >= 0]]
            self._where = where
        self._cells = (self._array.reshape(-1), self._lines, self._where)
