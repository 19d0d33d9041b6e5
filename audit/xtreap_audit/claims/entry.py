"""What one call cost, and what it was allowed."""

from collections.abc import Iterator
from typing import NamedTuple

from xtreap_audit.costs.amounts import Amount
from xtreap_stateful.conformance.calls import Call, Meld, method_of
from xtreap_stateful.core.batches import Batch
from xtreap_stateful.core.calls import UpdateMany


class Entry(NamedTuple):
    """One call on a queue of `size` keys. Φ was `before` and is `after`."""

    method: str
    size: int
    cost: Amount
    before: Amount
    after: Amount
    bound: Amount | None

    @property
    def amortized(self) -> Amount:
        return self.cost + self.after - self.before

    @property
    def share(self) -> float:
        """How much of its bound it used."""
        if self.bound is None or self.bound <= 0:
            return float(self.amortized == self.bound)
        return float(self.amortized / self.bound)

    @property
    def rank(self) -> tuple[float, int]:
        """Of two calls as near to their bounds, that on the larger queue says more."""
        return self.share, self.size

    def __str__(self) -> str:
        cost, before, after = map(show, (self.cost, self.before, self.after))
        return f"size {self.size:,}, where it cost {cost} and took Φ from {before} to {after}"


def show(amount: Amount) -> str:
    return f"{amount:,}" if isinstance(amount, int) else f"{float(amount):,.10g}"


def bound_questions(call: Call, size: int) -> Iterator[str]:
    """The questions whose answers add up to a call's bound.

    `bound` is not told the length of a batch, so it is asked for each element. The line for a meld
    also builds the second queue.
    """
    method, count = method_of(call), len(call.parts()) if isinstance(call, Batch) else 1
    sizes = range(size, size + count)
    if isinstance(call, Meld):
        yield from (f"bound update {built}" for built in range(count))
        sizes = sizes[:1]
    elif not isinstance(call, UpdateMany):
        sizes = range(size, max(0, size - count), -1)
    yield from (f"bound {method} {each}" for each in sizes or [size])
