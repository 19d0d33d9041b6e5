"""The memory for real work: compiled kernels over RAM or over a mapped file."""

import operator
import os
from collections.abc import Callable, Iterable
from functools import partial
from mmap import mmap
from typing import Any, Concatenate, Final, SupportsIndex, cast

import numpy as np

from xtreap.errors import InputError
from xtreap.kernels.cells import Cell, Cells
from xtreap.memory.base import Arguments, Memory, Result, Words
from xtreap.memory.compiled import COMPILED
from xtreap.memory.mapping import Mapping, addresses_are_limited
from xtreap.memory.pager import LEAST_LIMIT
from xtreap.memory.read_ahead import range_parameters
from xtreap.memory.signals import refuse_if_interrupted

# `get` and `put` move this many cells at a time, and in between may be refused after Ctrl-C.
SLICE: Final = 2**22


class NativeMemory(Memory):
    """Cells in RAM, or in a scratch file in `directory`. `dense` promises few and full runs.

    With `ram_limit`, about that many bytes of the file are in RAM at a time.
    """

    def __init__(
        self,
        directory: str | os.PathLike[str] | None = None,
        dense: bool = False,
        ram_limit: SupportsIndex | None = None,
    ) -> None:
        super().__init__()
        self.shared = directory is not None
        limit = checked_ram_limit(ram_limit, directory)
        self._mapping = Mapping(directory, limit)
        self.resident = None if limit is None else limit // 16
        self._expected: list[tuple[int, int]] = []
        self.paged = ram_limit is not None
        if dense:
            self._mapping.prefer_huge_pages()
        self._chunk = self._mapping.chunk_bytes // 16
        self._set_headroom()
        self._view(self._mapping.bytes)

    def will_scan(self, ranges: Iterable[tuple[int, int]]) -> None:
        if self.paged:
            self._expected = list(ranges)

    def call(
        self,
        kernel: Callable[Concatenate[Cells, Arguments], Result],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        if self.paged:
            bounds = cast(tuple[int, ...], args)
            ranges, self._expected = self._expected, []
            self._announce(ranges + [(bounds[a], bounds[b]) for a, b in range_parameters(kernel)])
        result: Result = COMPILED[kernel](self._cells, *args, **kwargs)
        return result

    def bind(
        self, kernel: Callable[Concatenate[Cells, Arguments], Result]
    ) -> Callable[Arguments, Result]:
        """It spares a kernel with many parameters nearly half the time of a short call."""
        try:
            return self._bound[kernel]
        except KeyError:
            return self._bound.setdefault(kernel, partial(COMPILED[kernel], self._cells))

    def read(self, address: int) -> Cell:
        return self._words[2 * address], self._words[2 * address + 1]

    def write(self, address: int, cell: Cell) -> None:
        words, at = self._words, address + address
        words[at], words[at + 1] = cell

    def get(self, start: int, end: int) -> tuple[Words, Words]:
        if self.paged:
            self._announce([(start, end)])
        if end - start <= SLICE:
            return self._array[start:end, 0].copy(), self._array[start:end, 1].copy()
        first, second = np.empty(end - start, np.int64), np.empty(end - start, np.int64)
        for at in range(0, end - start, SLICE):
            refuse_if_interrupted()
            cells = slice(start + at, min(end, start + at + SLICE))
            first[at : at + SLICE], second[at : at + SLICE] = self._array[cells].T
        return first, second

    def put(self, start: int, first: Words, second: Words) -> None:
        if self.paged:
            self._announce([(start, start + len(first))])
        for at in range(0, len(first), SLICE):
            if at:
                refuse_if_interrupted()
            cells = slice(start + at, start + min(len(first), at + SLICE))
            self._array[cells, 0] = first[at : at + SLICE]
            self._array[cells, 1] = second[at : at + SLICE]

    def inspect(self, start: int, end: int) -> list[Cell]:
        words = self._words[2 * start : 2 * end].tolist()
        return list(zip(words[::2], words[1::2], strict=True))

    def expect(self, addresses: Words) -> None:
        self._announce([(address, address + 1) for address in addresses.tolist()])

    def close(self) -> None:
        self._view(bytearray())
        self._mapping.close()

    def _view(self, buffer: bytearray | mmap) -> None:
        # Any: each has its own kernel's signature.
        self._bound: dict[object, Callable[..., Any]] = {}
        self._array: Words = np.frombuffer(buffer, dtype=np.int64).reshape(-1, 2)
        self._words = memoryview(buffer).cast("q")
        self._cells: object = self._array.reshape(-1)

    def _announce(self, ranges: list[tuple[int, int]]) -> None:
        self._mapping.announce([(16 * start, 16 * end) for start, end in ranges])

    def _set_headroom(self) -> None:
        """Unused addresses count against a limit, and take disk in a file's large chunks."""
        if self.shared or addresses_are_limited():
            self.headroom = 0

    def _seam(self, address: int, made: bool) -> None:
        if address % self._chunk:
            chunk = range(address // self._chunk, address // self._chunk + 1)
            (self._mapping.claim if made else self._mapping.release)(chunk)

    def _extend(self, top: int) -> None:
        if top > self._mapping.chunks * self._chunk:
            self._set_headroom()
            self._view(bytearray())
            needed = (top - 1) // self._chunk + 1
            try:
                self._mapping.grow(max(needed, self._mapping.chunks * 9 // 8))
            except OSError:
                self._mapping.grow(needed)
            finally:
                self._view(self._mapping.bytes)

    def _resize(self, start: int, old: int, new: int) -> None:
        chunk = self._chunk
        had = (start + old - 1) // chunk + 1 if old else start // chunk
        needs = (start + new - 1) // chunk + 1 if new else start // chunk
        if needs > had:
            self._mapping.claim(range(had, needs))
        elif needs < had:
            self._mapping.release(range(needs, had))
        if self.paged and new > old:
            self._mapping.prepare(16 * (start + old), 16 * (start + new))


def checked_ram_limit(ram_limit: SupportsIndex | None, directory: object) -> int | None:
    if ram_limit is None:
        return None
    if not isinstance(ram_limit, SupportsIndex):
        raise TypeError(f"ram_limit must be an integer of bytes, not {type(ram_limit).__name__}")
    limit = operator.index(ram_limit)
    if directory is None:
        raise InputError("a RAM limit needs a directory, to hold what does not fit")
    if limit < LEAST_LIMIT:
        raise InputError(f"the RAM limit must be at least {LEAST_LIMIT} bytes (8 MiB), not {limit}")
    return limit
