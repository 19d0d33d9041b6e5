"""Hands out ranges of addresses, and takes them back."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable
from typing import Final

# A range starts at a multiple of its span, or of this if that is less.
ALIGNMENT: Final = 4096
# Vacant ranges are joined, before `top` rises, once they pass this many addresses and a share of
# all. Until then each waits for a request of its own span.
VACANT_ADDRESSES: Final = 2**18
VACANT_SHARE: Final = 16


def span_for(capacity: int) -> int:
    """A power of two up to 2^16, and beyond that at most an eighth more than the capacity."""
    bits = (capacity - 1).bit_length()
    if bits <= 16:
        return 1 << bits
    return capacity + -capacity % (1 << bits - 4)


class Addresses:
    """Each address below `top` is taken, *vacant* or in a *hole*.

    A range that is given back is vacant: it keeps its bounds, and the next request of its span gets
    the one that came back last. That one is the likeliest to be in a cache, whatever the cache's
    size. Holes are joined with their neighbours, and a request is cut from the least that fits.
    """

    def __init__(self) -> None:
        self.top = 0
        self._vacant: defaultdict[int, list[int]] = defaultdict(list)
        self._holes: list[tuple[int, int]] = []  # (length, start), ascending
        self._end_of: dict[int, int] = {}
        self._start_of: dict[int, int] = {}

    def take(self, span: int, extend: Callable[[int], None]) -> int:
        """The start of a free range. `extend` is told a new top first, and may refuse it."""
        vacant = self._vacant[span]
        if vacant:
            return vacant.pop()
        start = self._cut(span)
        if start is not None:
            return start
        waiting = sum([size * len(starts) for size, starts in self._vacant.items()])
        if waiting <= max(VACANT_ADDRESSES, self.top // VACANT_SHARE):
            try:
                return self._raise_top(span, extend)
            except (OSError, MemoryError):
                self._join_vacant()  # For the requests to come.
                raise
        self._join_vacant()
        return self.take(span, extend)

    def give_back(self, start: int, span: int) -> None:
        self._vacant[span].append(start)

    def _cut(self, span: int) -> int | None:
        holes = self._holes
        for position in range(bisect_left(holes, (span, 0)), len(holes)):
            length, first = holes[position]
            start = _aligned(first, span)
            if start + span <= first + length:
                self._close(first)
                self._open(first, start)
                self._open(start + span, first + length)
                return start
        return None

    def _raise_top(self, span: int, extend: Callable[[int], None]) -> int:
        first = self._start_of.get(self.top, self.top)
        start = _aligned(first, span)
        extend(start + span)
        if first < self.top:
            self._close(first)
        self._open(first, start)
        self.top = start + span
        return start

    def _join_vacant(self) -> None:
        for span, starts in self._vacant.items():
            for start in starts:
                self._open(start, start + span)
        self._vacant.clear()

    def _open(self, start: int, end: int) -> None:
        if start == end:
            return
        if start in self._start_of:
            start = self._start_of[start]
            self._close(start)
        if end in self._end_of:
            end = self._close(end)
        self._end_of[start], self._start_of[end] = end, start
        insort(self._holes, (end - start, start))

    def _close(self, start: int) -> int:
        """Forget the hole at `start`, and return its end."""
        end = self._end_of.pop(start)
        del self._start_of[end], self._holes[bisect_left(self._holes, (end - start, start))]
        return end


def _aligned(address: int, span: int) -> int:
    return address + -address % min(span, ALIGNMENT)
