"""Every operation's entry in a ledger, in 25 bytes, and what the report computes from them."""

import math
from array import array
from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtreap_audit.costs.amounts import Amount, Unit

Floats = NDArray[np.float64]

# The terms of Φ are kept after this many operations at most, evenly spaced.
SAMPLES: Final = 512


class KindCosts(NamedTuple):
    """In the ledger's unit. If the operations had no bound, all from `bound` on are None."""

    operations: int
    transfers: float
    mean: float
    most: float
    bound: float | None  # its mean
    mean_to_bound: float | None
    worst_to_bound: float | None  # the greatest (cost + ΔΦ) / bound


class Series(NamedTuple):
    """At each of the operations in `numbers`. The first three are running totals."""

    numbers: NDArray[np.int64]
    measured: Floats
    amortized: Floats
    bound: Floats
    worst: Floats  # the greatest (cost + ΔΦ) / bound since the sample before
    terms: dict[str, Floats]


class History:
    """It holds floats, so no verdict rests on it."""

    def __init__(self, unit: Unit, terms: tuple[str, ...]) -> None:
        self.unit = unit
        self.terms = terms
        self._codes: dict[str, int] = {}
        self._kinds = array("b")
        self._costs, self._changes, self._bounds = array("d"), array("d"), array("d")
        self._stride = 1
        self._samples: dict[int, Sequence[Amount]] = {}
        self._latest: Sequence[Amount] = ()

    def __len__(self) -> int:
        return len(self._kinds)

    def add(
        self, kind: str, cost: Amount, change: Amount, bound: Amount | None, terms: Sequence[Amount]
    ) -> None:
        earlier = len(self._kinds)
        self._kinds.append(self._codes.setdefault(kind, len(self._codes)))
        self._costs.append(float(cost))
        self._changes.append(float(change))
        self._bounds.append(math.nan if bound is None else float(bound))
        self._latest = terms
        if earlier % self._stride == 0:
            self._samples[earlier + 1] = tuple(terms)
            if len(self._samples) > SAMPLES:
                self._samples = dict(list(self._samples.items())[::2])
                self._stride *= 2

    @property
    def bounded(self) -> bool:
        return not np.isnan(self._bounds).all()

    @property
    def slack(self) -> float | None:
        """How many times its cost the whole run was allowed."""
        spent = float(np.sum(self._costs))
        return float(np.nansum(self._bounds)) / spent if spent and self.bounded else None

    def by_kind(self) -> dict[str, KindCosts]:
        """For the kinds of operation that ran."""
        ratios, found = self._ratios(), {}
        for kind, code in self._codes.items():
            chosen = np.asarray(self._kinds) == code
            costs = np.asarray(self._costs)[chosen] / self.unit.scale
            mean, total, most = float(costs.mean()), _plain(costs.sum()), _plain(costs.max())
            bound = float(np.asarray(self._bounds)[chosen].mean()) / self.unit.scale
            found[kind] = KindCosts(len(costs), total, mean, most, None, None, None)
            if bound > 0:
                found[kind] = found[kind]._replace(
                    bound=bound,
                    mean_to_bound=mean / bound,
                    worst_to_bound=float(ratios[chosen].max()),
                )
        return found

    def series(self) -> Series:
        """There must be at least one entry."""
        samples, scale = self._samples | {len(self): self._latest}, self.unit.scale
        numbers = np.array(list(samples))
        starts = np.concatenate([[0], numbers[:-1]])

        def running(column: "array[float]") -> Floats:
            return np.asarray(np.nancumsum(column)[numbers - 1] / scale, dtype=np.float64)

        terms = np.array(list(samples.values()), dtype=np.float64).T / scale
        return Series(
            numbers,
            running(self._costs),
            running(self._costs) + running(self._changes),
            running(self._bounds),
            np.maximum.reduceat(self._ratios(), starts),
            dict(zip(self.terms, terms, strict=True)),
        )

    def rows(self) -> Iterator[tuple[str, float, float, float | None]]:
        """Each operation's kind, cost, ΔΦ and bound."""
        names, scale = list(self._codes), self.unit.scale
        columns = (self._kinds, self._costs, self._changes, self._bounds)
        for kind, cost, change, bound in zip(*columns, strict=True):
            allowed = None if math.isnan(bound) else bound / scale
            yield names[kind], _plain(cost / scale), change / scale, allowed

    def _ratios(self) -> Floats:
        amortized, bounds = np.add(self._costs, self._changes), np.asarray(self._bounds)
        return np.asarray(np.divide(amortized, bounds, np.zeros(len(self)), where=bounds > 0))


def _plain(value: float) -> float:
    """A whole number as an int."""
    return int(value) if float(value).is_integer() else float(value)
