"""Sorts by key, stably: by radix inside a base case's worth of cache, and by merging beyond it."""

from typing import Final

from xtreap.kernels import order, radix, runs
from xtreap.memory.base import Memory

# Below this length the counters would cost more than the merges that they save.
RADIX_FROM: Final = 2**11
MOST_DIGIT_BITS: Final = 11


class Sorter:
    """Pieces of up to `piece` cells are sorted by radix, which takes as many spare cells again."""

    def __init__(self, memory: Memory, piece: int = 0) -> None:
        self.memory = memory
        self.piece = piece if piece >= 2 * RADIX_FROM else 0

    def spare(self, length: int) -> int:
        """The spare cells that `sort` needs."""
        return spare_cells(length, self.piece)

    def sort(self, start: int, end: int, spare: int) -> None:
        length = end - start
        if not self.piece or length < RADIX_FROM:
            self.memory.call(order.sort, start, end, spare)
        elif length > self.piece:
            middle = start + length // 2
            self.sort(start, middle, spare)
            self.sort(middle, end, spare)
            self.memory.call(order.join, start, middle, end, spare)
        else:
            self._sort_piece(start, end, spare)

    def sort_by_priority(self, start: int, end: int, spare: int) -> None:
        """Put cells that are sorted by key in the order of extraction."""
        self.memory.call(runs.swap_words, start, end)
        self.sort(start, end, spare)
        self.memory.call(runs.swap_words, start, end)

    def _sort_piece(self, start: int, end: int, spare: int) -> None:
        """Two passes order the leading bits in which keys differ, and insertion does the rest.

        Keys that crowd together defeat both, and are merged after all.
        """
        call, length = self.memory.call, end - start
        least, greatest, descents = call(radix.survey, start, end)
        if not descents:
            return
        bits = _digit_bits(length)
        shift = max(0, (greatest - least).bit_length() - 2 * bits)
        if (greatest >> shift) - (least >> shift) >> 2 * bits:
            shift += 1
        counters, base = spare + length, least >> shift
        call(radix.scatter, start, end, shift, base, 0, 1 << bits, counters, spare)
        call(radix.scatter, spare, counters, shift, base, bits, 1 << bits, counters, start)
        if shift and not call(radix.nudge, start, end, 4 * length):
            call(order.sort, start, end, spare)


def spare_cells(length: int, piece: int) -> int:
    half = (length + 1) // 2
    if piece < 2 * RADIX_FROM or length < RADIX_FROM:
        return half
    piece = min(length, piece)
    return max(half, piece + (1 << _digit_bits(piece)))


def _digit_bits(length: int) -> int:
    return min(MOST_DIGIT_BITS, length.bit_length() // 2 + 2)
