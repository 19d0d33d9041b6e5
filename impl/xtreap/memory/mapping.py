"""One growing mapping, of RAM or of a nameless file, that holds space only where it is claimed."""

import errno
import mmap
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import nullcontext, suppress
from itertools import groupby, islice
from typing import Final

from xtreap.memory.pager import Pager
from xtreap.memory.read_ahead import ReadAhead

# Space is taken and given back in chunks of this many bytes. Linux caches a file in aligned pieces
# of up to 2 MiB, and a write to one needs disk for all of it, so a file's chunks are no smaller.
RAM_CHUNK: Final = 2**16
FILE_CHUNK: Final = 2**21
# Idle chunks are kept for the next claim, up to this many bytes or a share of those in use.
IDLE_BYTES: Final = 2**22
IDLE_SHARE: Final = 8
# Under a limit on the process, a mapping leaves this many bytes of addresses to Python and Numba,
# which could otherwise not even hand out what is stored.
MARGIN: Final = 2**25


class Mapping:
    def __init__(
        self, directory: str | os.PathLike[str] | None, ram_limit: int | None = None
    ) -> None:
        self._file = None
        self._pager: Pager | None = None
        self._read_ahead: ReadAhead | None = None
        if sys.platform == "win32" or not hasattr(mmap, "MAP_PRIVATE"):
            raise OSError(
                "xtreap's queues, trees and searches are unsupported on Windows, as they need "
                "POSIX memory mappings; use Linux, macOS or WSL"
            )
        self._directory = directory
        self._most_idle = sys.maxsize if ram_limit is None else ram_limit // 4 // FILE_CHUNK
        self.chunk_bytes = RAM_CHUNK if directory is None else FILE_CHUNK
        self._users = [0]
        self._idle: dict[int, None] = {}
        self._in_use = 0
        # The file has no name, so the system removes it however the process ends.
        try:
            if directory is not None:
                self._file = tempfile.TemporaryFile(dir=directory, buffering=0)  # noqa: SIM115
            self.bytes = self._map(self.chunk_bytes)
            if self._file is not None and ram_limit is not None:
                self._pager = Pager(self._file.fileno(), self.bytes, ram_limit)
                self._read_ahead = ReadAhead(self._file.fileno())
                self.announce(())
        except OSError as error:
            if self._file is not None:
                self._file.close()
            raise self._explain(error) from None

    @property
    def chunks(self) -> int:
        return len(self._users)

    def grow(self, chunks: int) -> None:
        """Lengthen the mapping. It may move, so the caller must hold no view of `bytes`."""
        try:
            with self._pager.lock if self._pager else nullcontext(), _private(MARGIN):
                self._lengthen(chunks * self.chunk_bytes)
        except OSError as error:
            raise self._explain(error) from None
        self._users += [0] * (chunks - len(self._users))

    def claim(self, chunks: range) -> None:
        """Add a user to each chunk. Disk is reserved here, since a write could only crash."""
        users, idle = self._users, self._idle
        if self._pager is not None:
            self._pager.keep_up()
        if self._file is not None:
            missing = [chunk for chunk in chunks if not users[chunk] and chunk not in idle]
            try:
                for start, end in self._ranges(missing):
                    _reserve(self._file.fileno(), start, end)
            except OSError as error:
                self._give_back([*missing, *idle])
                raise self._explain(error) from None
        for chunk in chunks:
            if not users[chunk]:
                idle.pop(chunk, None)
                self._in_use += 1
            users[chunk] += 1

    def release(self, chunks: range) -> None:
        for chunk in chunks:
            self._users[chunk] -= 1
            if not self._users[chunk]:
                self._idle[chunk] = None
                self._in_use -= 1
        allowed = max(IDLE_BYTES // self.chunk_bytes, self._in_use // IDLE_SHARE)
        allowed = min(allowed, self._most_idle)
        if len(self._idle) > allowed:
            self._give_back(list(islice(self._idle, len(self._idle) - allowed // 2)))

    def announce(self, ranges: Iterable[tuple[int, int]]) -> None:
        """These ranges of bytes are about to be read. It matters only under a RAM limit."""
        if self._read_ahead is not None:
            self._read_ahead.announce(self.bytes, ranges)

    def prepare(self, start: int, end: int) -> None:
        """This range of bytes may be about to be written. Likewise."""
        if self._read_ahead is not None:
            self._read_ahead.prepare(start, end)

    def prefer_huge_pages(self) -> None:
        """For RAM that is filled densely. It saves most page faults, and pads sparse runs."""
        advice = getattr(mmap, "MADV_HUGEPAGE", None)
        if advice is not None and self._file is None:
            with suppress(OSError):  # The kernel may have none.
                self.bytes.madvise(advice)

    def close(self) -> None:
        self.__del__()
        with suppress(BufferError):  # The last view then unmaps it.
            self.bytes.close()

    def __del__(self) -> None:
        if self._pager is not None:
            self._pager.stop()
        if self._file is not None:
            self._file.close()

    def _lengthen(self, size: int) -> None:
        try:
            self.bytes.resize(size)
        except (BufferError, SystemError, AttributeError):
            # A traceback still holds a view, or the system cannot resize mappings.
            old, self.bytes = self.bytes, self._map(size)
            if self._pager is not None:
                self._pager.mapped = self.bytes
            if self._file is None:
                for start, end in self._ranges(c for c, users in enumerate(self._users) if users):
                    self.bytes[start:end] = old[start:end]

    def _map(self, size: int) -> mmap.mmap:
        if self._file is None:
            return _private(size)
        self._file.truncate(size)
        return mmap.mmap(self._file.fileno(), size)

    def _give_back(self, chunks: list[int]) -> None:
        for chunk in chunks:
            self._idle.pop(chunk, None)
        advice = getattr(mmap, "MADV_DONTNEED" if self._file is None else "MADV_REMOVE", None)
        if advice is not None:
            for start, end in self._ranges(sorted(chunks)):
                with suppress(OSError):  # Without holes, the space is only reused.
                    self.bytes.madvise(advice, start, end - start)

    def _explain(self, error: OSError) -> OSError:
        if error.errno is None:
            return error
        if self._directory is None or error.errno == errno.ENOMEM:
            return OSError(error.errno, f"cannot get more RAM: {error.strerror}")
        reason = f"cannot reserve scratch space: {error.strerror}"
        return OSError(error.errno, reason, os.fspath(self._directory))

    def _ranges(self, chunks: Iterable[int]) -> Iterator[tuple[int, int]]:
        """The byte ranges that ascending chunk numbers cover."""
        for _, group in groupby(enumerate(chunks), lambda pair: pair[1] - pair[0]):
            numbers = [chunk for _, chunk in group]
            yield numbers[0] * self.chunk_bytes, (numbers[-1] + 1) * self.chunk_bytes


def addresses_are_limited() -> bool:
    import resource  # Windows has none, and is told so before this is called.

    limits = (resource.RLIMIT_AS, resource.RLIMIT_DATA)
    return any(resource.getrlimit(limit)[0] != resource.RLIM_INFINITY for limit in limits)


def _private(size: int) -> mmap.mmap:
    return mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE)


def _reserve(descriptor: int, start: int, end: int) -> None:
    if hasattr(os, "posix_fallocate"):
        try:
            os.posix_fallocate(descriptor, start, end - start)
            return
        except OSError as error:
            if error.errno not in (errno.EOPNOTSUPP, errno.EINVAL):
                raise
    os.lseek(descriptor, start, os.SEEK_SET)
    while start < end:
        start += os.write(descriptor, bytes(min(FILE_CHUNK, end - start)))
