"""Every operation's entry in the ledger, in 33 bytes, and what is computed from them."""

from array import array
from collections.abc import Iterator
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtreap_audit.queue.analysis.prices import ceil_div
from xtreap_audit.queue.subject import Entry, Kind
from xtreap_invariants.potential import Terms

Floats = NDArray[np.float64]

SAMPLES: Final = 400
COLUMNS: Final = (
    "operation",
    "kind",
    "transfers",
    "potential_change",
    "amortized",
    "bound",
    "paper_potential_change",
    "paper_amortized",
)


class KindCosts(NamedTuple):
    """In transfers. Outside the range of the bounds, all from `bound` on are None."""

    operations: int
    transfers: int
    mean: float
    most: int
    bound: float | None
    mean_to_bound: float | None
    worst_to_bound: float | None  # the greatest (cost + ΔΦ) / bound


class Series(NamedTuple):
    """In transfers, at each of the operations in `numbers`. The first three are running totals."""

    numbers: NDArray[np.int64]
    measured: Floats
    amortized: Floats
    bound: Floats
    worst: Floats  # the greatest (cost + ΔΦ) / bound since the sample before
    terms: dict[str, Floats]
    paper: Floats


class Books:
    """Amounts are kept in cells. The paper's are irrational, and are kept as floats."""

    def __init__(self, operations: int, block: int) -> None:
        self.block = block
        self._stride = ceil_div(operations, SAMPLES) or 1
        self._kinds = array("b")
        self._costs = array("q")
        self._changes = array("q")
        self._bounds = array("q")
        self._paper_changes = array("d")
        self._samples: dict[int, Terms] = {}
        self._latest = Terms()

    def __len__(self) -> int:
        return len(self._kinds)

    @property
    def bounded(self) -> bool:
        return bool(self._bounds and self._bounds[0])

    def add(self, entry: Entry, terms: Terms) -> None:
        self._kinds.append(entry.kind)
        self._costs.append(entry.cost)
        self._changes.append(entry.change)
        self._bounds.append(entry.bound or 0)
        self._paper_changes.append(float(entry.paper_change))
        self._latest = terms
        if (len(self._kinds) - 1) % self._stride == 0:
            self._samples[len(self._kinds)] = terms

    def by_kind(self) -> dict[str, KindCosts]:
        """For the kinds of operation that ran."""
        kinds, costs, ratios = np.asarray(self._kinds), np.asarray(self._costs), self._ratios()
        found = {}
        for kind in Kind:
            if not (chosen := kinds == kind).any():
                continue
            transfers = costs[chosen] // self.block
            mean = float(transfers.mean())
            bound = to_bound = worst = None
            if self.bounded:
                # The least, as a run's first operation has a higher bound of its own.
                bound = int(np.asarray(self._bounds)[chosen].min()) / self.block
                to_bound, worst = mean / bound, float(ratios[chosen].max())
            found[kind.name.lower()] = KindCosts(
                len(transfers),
                int(transfers.sum()),
                mean,
                int(transfers.max()),
                bound,
                to_bound,
                worst,
            )
        return found

    def series(self) -> Series:
        """There must be at least one entry."""
        samples = self._samples | {len(self): self._latest}
        numbers = np.array(list(samples))
        starts = np.concatenate([[0], numbers[:-1]])

        def running(column: "array[int] | array[float]") -> Floats:
            sums = np.add.reduceat(np.asarray(column), starts, dtype=np.float64)
            return np.asarray(np.cumsum(sums) / self.block, dtype=np.float64)

        terms = np.array(list(samples.values()), dtype=np.float64).T / self.block
        return Series(
            numbers,
            running(self._costs),
            running(self._costs) + running(self._changes),
            running(self._bounds),
            np.maximum.reduceat(self._ratios(), starts),
            dict(zip(Terms._fields, terms, strict=True)),
            running(self._paper_changes),
        )

    def rows(self) -> Iterator[tuple[float | str, ...]]:
        """One for each operation, under `COLUMNS`, in transfers."""
        names, block = [kind.name.lower() for kind in Kind], self.block
        columns = (self._kinds, self._costs, self._changes, self._bounds, self._paper_changes)
        for number, (kind, cost, change, bound, paper) in enumerate(zip(*columns, strict=True), 1):
            repaired = (change / block, (cost + change) / block, bound / block)
            yield (
                number,
                names[int(kind)],
                cost // block,
                *(repaired if bound else ("", "", "")),
                paper / block,
                (cost + paper) / block,
            )

    def _ratios(self) -> Floats:
        amortized = np.asarray(self._costs) + np.asarray(self._changes)
        return np.asarray(amortized / np.maximum(1, np.asarray(self._bounds)), dtype=np.float64)
