"""Keeps a mapped file's pages in RAM near a limit, from a thread of its own. Linux only.

One kernel may pass over far more than the limit, so pages must leave while it runs. A hand goes
round the file, and whenever too much is cached, what lies ahead of the hand is written out and
dropped. That changes no content, so the structures never notice.
"""

import ctypes
import mmap
import os
import sys
import threading
import weakref
from contextlib import suppress
from typing import Final

import numpy as np

LEAST_LIMIT: Final = 2**23
# The hand moves by multiples of this, the largest piece in which Linux caches a file.
PIECE: Final = 2**21
# Pages are counted so often that at this many bytes a second they grow by the limit in between.
FASTEST: Final = 2**35
LEAST_PAUSE: Final = 0.002
IDLE_PAUSE: Final = 1.0
_CACHESTAT: Final = 451  # The system call's number, from Linux 6.5 on.
_WRITE_AND_WAIT: Final = 7


class Pager:
    def __init__(self, descriptor: int, mapped: mmap.mmap, limit: int) -> None:
        if sys.platform != "linux":
            raise OSError("ram_limit is supported only on Linux")
        self.mapped = mapped
        self.limit = limit
        # Whoever moves or closes the mapping holds this, and that may be a collection of garbage.
        self.lock = threading.RLock()
        self._descriptor = descriptor
        self._libc = ctypes.CDLL(None)
        self._hand = 0
        self._behind = False
        self._roused = True
        self._wake = threading.Lock()  # Unlike an Event, a signal cannot leave it half set.
        self._process = os.getpid()
        threading.Thread(target=_watch, args=(weakref.ref(self),), daemon=True).start()

    def keep_up(self) -> None:
        """More pages are about to be used. Wait, if they have been coming faster than they go."""
        if not self._roused:
            self._roused = True
            with suppress(RuntimeError):
                self._wake.release()
        if self._behind:
            self.trim()

    def stop(self) -> None:
        """Call this before the file is closed. A forked child has no thread to wait for."""
        if os.getpid() == self._process:
            with self.lock:
                self._descriptor = -1

    def trim(self) -> int | None:
        """Bring the cached bytes within the limit. Return what they were, or None once stopped."""
        with self.lock:
            if self._descriptor < 0:
                return None
            size = len(self.mapped)
            cached = self.cached(0, size)
            self._behind = cached > self.limit * 9 // 8
            if cached > self.limit * 15 // 16:
                excess, passed, step = cached - self.limit * 7 // 8, 0, PIECE
                while excess > 0 and passed < size:
                    start = self._hand % size
                    self._hand = end = min(size, start + step)
                    found = self.cached(start, end)
                    if found > max(excess, PIECE):
                        self._hand, step = start, max(PIECE, step // 2)
                        continue
                    if found:
                        self._evict(start, end)
                    excess, passed, step = excess - found, passed + end - start, 2 * step
            self._behind = False
            return cached

    def cached(self, start: int, end: int) -> int:
        """The bytes of a range that are in the page cache, mapped or not."""
        counts, long = (ctypes.c_uint64 * 5)(), ctypes.c_long
        extent = (ctypes.c_uint64 * 2)(start, end - start)
        if not self._libc.syscall(
            long(_CACHESTAT), long(self._descriptor), extent, counts, long(0)
        ):
            return int(counts[0]) * mmap.PAGESIZE
        # This takes time for every page, cached or not.
        pages = np.zeros((end - start) // mmap.PAGESIZE, dtype=np.uint8)
        address = ctypes.addressof(ctypes.c_char.from_buffer(self.mapped, start))
        self._libc.mincore(long(address), long(end - start), long(pages.ctypes.data))
        return int(np.count_nonzero(pages & 1)) * mmap.PAGESIZE

    def _evict(self, start: int, end: int) -> None:
        long = ctypes.c_int64
        with suppress(OSError):  # Locked pages stay.
            self.mapped.madvise(mmap.MADV_DONTNEED, start, end - start)
        self._libc.sync_file_range(
            self._descriptor, long(start), long(end - start), _WRITE_AND_WAIT
        )
        with suppress(OSError):
            os.posix_fadvise(self._descriptor, start, end - start, os.POSIX_FADV_DONTNEED)


def _watch(reference: "weakref.ref[Pager]") -> None:
    """The thread looks less often while nothing changes, and ends with its pager."""
    pause, before = 0.0, None
    while (pager := reference()) is not None and (cached := pager.trim()) is not None:
        least = max(LEAST_PAUSE, pager.limit / FASTEST)
        pause = min(IDLE_PAUSE, pause * 9 / 8) if cached == before else least
        before, wake = cached, pager._wake
        pager._roused = pause < 2 * least
        del pager
        if wake.acquire(timeout=pause):
            before = None
