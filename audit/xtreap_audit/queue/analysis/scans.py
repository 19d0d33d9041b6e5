"""The most that each step on whole runs can cost, in cells: B cells are one transfer.

A block that is written counts twice, as its write-back is paid for at once. A run may start and end
inside a block, so each run that a step touches adds `pad`, two blocks.
"""

from dataclasses import dataclass
from typing import Final

from xtreap.memory.simulated import Cache

# Two steps are randomized. The bounds assume that quickselect passes over no more than this many
# times its input, and that a probe reads no more than this many slots for each bit of the table.
SELECT_PASSES: Final = 6
PROBE_SLOTS_PER_BIT: Final = 16


@dataclass(frozen=True)
class Cost:
    """`fixed + each * n` for a step on n elements."""

    fixed: int = 0
    each: int = 0

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(self.fixed + other.fixed, self.each + other.each)

    def of(self, elements: int) -> int:
        return self.fixed + self.each * elements

    def with_extra(self, elements: int) -> "Cost":
        """The same step when that many elements take part besides the n."""
        return Cost(self.of(elements), self.each)


class Scans:
    def __init__(self, cache: Cache) -> None:
        self.block = cache.block
        self.pad = 2 * cache.block
        self.memory = cache.memory // cache.block * cache.block
        self.write = Cost(2 * self.pad, 2)
        self.copy = Cost(3 * self.pad, 3)
        self.merge = Cost(4 * self.pad, 3)
        # One side stays in place, and the other is written elsewhere.
        self.cut = Cost(4 * self.pad, 4)
        # What a subtreap's drain costs more when it is cut onto the ends of two runs.
        self.drain_apart = Cost(6 * self.pad, 4)

    def fits(self, cells: int, runs: int) -> bool:
        """Whether a step on that many cells in that many runs reads no block twice."""
        return cells + runs * self.pad <= self.memory

    def select(self, rank: int) -> Cost:
        if self.fits(4 * rank, 4):
            # The run may push the candidates out, but only by being as long as they are.
            return Cost(self.pad + self.write.of(2 * rank), 4)
        # Each element is read, may become a candidate, and meets quickselect at most twice.
        return Cost(self.pad + self.write.of(2 * rank), 3 + 4 * SELECT_PASSES)

    def sort(self, most: int) -> Cost:
        """Sort and drop duplicates, for at most `most` elements."""
        passes = 0
        while most > 1 and not self.fits(most + (most + 1) // 2, 2):
            passes += 1
            most = (most + 1) // 2
        return Cost(4 * self.pad + 1, 3) if not passes else Cost(6 * self.pad, 7 + 6 * passes)

    def heap_step(self, size: int) -> int:
        """One pop and one push."""
        path = 6 * self.block * size.bit_length()
        return min(path, self.write.of(size)) if self.fits(size, 1) else path

    def probe(self, keys: int) -> int:
        """A look-up, and a write to the slot, in the table for that many keys."""
        return PROBE_SLOTS_PER_BIT * (3 * keys + 4).bit_length() + self.pad + self.block
