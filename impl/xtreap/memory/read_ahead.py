"""Tells the system what will be read next, when most of a file is not in RAM.

Left to guess, Linux reads up to megabytes around each page that is missed, and a structure that
appends to a thousand runs in turn then spends its RAM limit on their neighbours.
"""

import inspect
import mmap
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from typing import Final

# A range of at least this many bytes is read in large pieces as the kernel goes.
STREAM_BYTES: Final = 2**22


@cache
def range_parameters(kernel: Callable[..., object]) -> list[tuple[int, int]]:
    """The positions of the ranges that a kernel scans: `start` and `end`, or `x` and `x_end`.

    A kernel that is given a `key` searches for it, and scans nothing. Nor is `out` read.
    """
    names = list(inspect.signature(kernel).parameters)[1:]
    ends = [at for at, name in enumerate(names) if at and name.endswith("end")]
    ends = [at for at in ends if names[at] != "out_end"]
    return [] if "key" in names else [(at - 1, at) for at in ends]


class ReadAhead:
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._state: tuple[int, bool] | None = None

    def prepare(self, start: int, end: int) -> None:
        """A write to a missing page reads it first, and one request for many pages is cheaper."""
        if end - start > 2 * mmap.PAGESIZE:
            length = min(end - start, STREAM_BYTES // 2)
            os.posix_fadvise(self._descriptor, start, length, os.POSIX_FADV_WILLNEED)

    def announce(self, mapped: mmap.mmap, ranges: Iterable[tuple[int, int]]) -> None:
        """These ranges of bytes, and little else, are about to be read."""
        streaming = False
        for start, end in ranges:
            if end - start >= STREAM_BYTES:
                streaming = True
            elif 0 <= start < end:
                os.posix_fadvise(self._descriptor, start, end - start, os.POSIX_FADV_WILLNEED)
        if self._state != (id(mapped), streaming):
            mapped.madvise(mmap.MADV_NORMAL if streaming else mmap.MADV_RANDOM)
            with suppress(OSError):  # The kernel may have no huge pages.
                mapped.madvise(mmap.MADV_HUGEPAGE if streaming else mmap.MADV_NOHUGEPAGE)
            self._state = id(mapped), streaming
