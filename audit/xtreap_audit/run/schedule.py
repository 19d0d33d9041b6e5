"""When to take a snapshot. One costs as much as the queue holds, so they cannot all be taken."""

from dataclasses import dataclass
from typing import Final

from xtreap_audit.costs.amounts import ceil_div

SMALL_RUN: Final = 1000
ALLOWANCE: Final = 2**20
# A snapshot of an empty queue takes about as long as this many more cells would.
OVERHEAD: Final = 32


@dataclass(frozen=True)
class Schedule:
    """Snapshots follow the operations `after` + 1 to `last`: each `every`, or else by their size.

    By size, they read about `allowance` cells in all, and one more for each operation.
    """

    last: int
    every: int | None = None
    allowance: int = ALLOWANCE
    after: int = 0

    @classmethod
    def of(cls, operations: int, every: int | None, allowance: int) -> "Schedule":
        return cls(operations, every or (1 if operations <= SMALL_RUN else None), allowance)

    def next_after(self, number: int, cells: int) -> int:
        """The operation for the next snapshot, when the memory holds that many cells."""
        span = self.last - self.after
        gap = self.every or ceil_div((cells + OVERHEAD) * span, self.allowance + span) or 1
        return min(self.last, max(number, self.after) + gap)

    @classmethod
    def within(cls, after: int, last: int, cells: int) -> "Schedule":
        """A closer look at a stretch of operations, for about one allowance."""
        snapshots = max(2, ALLOWANCE // (cells + OVERHEAD))
        return cls(last, ceil_div(last - after, snapshots), after=after)

    def __str__(self) -> str:
        if self.every == 1:
            return "after every operation"
        if self.every:
            return f"after every {self.every:,} operations, and after the last"
        spacing = (self.allowance + self.last) / self.last
        return (
            f"after the last operation, and before that at gaps of (cells held + {OVERHEAD}) / "
            f"{spacing:.3g} operations, rounded up"
        )
