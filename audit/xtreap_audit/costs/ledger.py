"""Holds a run to the obligations of an amortized analysis, in exact arithmetic.

Φ is 0 at the start and never negative, and each operation has cost + ΔΦ ≤ bound. The lemmas that
the theorem is made of are further gauges, which the subject adds.
"""

from collections.abc import Mapping, Sequence
from typing import Final

from xtreap_audit.costs.amounts import Amount, Unit
from xtreap_audit.costs.gauge import Breach, Gauge, Reading
from xtreap_audit.costs.history import History

AMORTIZED: Final = "cost + ΔΦ ≤ bound"
NON_NEGATIVE: Final = "Φ ≥ 0"
ZERO_AT_START: Final = "Φ = 0 at the start"
SPACE: Final = "space ≤ bound"


class Ledger:
    """`terms` has the terms of Φ by name, before the first operation.

    `breaches` has the first failure of each check, in order. Set `undecided` to the reason, if the
    costs cannot be judged.
    """

    def __init__(self, unit: Unit, terms: Mapping[str, Amount] | None = None) -> None:
        terms = terms or {}
        self.unit = unit
        self.undecided: str | None = None
        self.history = History(unit, tuple(terms))
        self.gauges: dict[str, Gauge] = {}
        self.breaches: list[Breach] = []
        self.potential: Amount = sum(terms.values())
        self._amortized = self.gauge(AMORTIZED, "The theorem, for each operation.")
        if any(terms.values()):
            self.report(Breach(ZERO_AT_START, f"Φ starts at {unit.show(self.potential)}"))

    def gauge(self, name: str, says: str, unit: Unit | None = None) -> Gauge:
        """The gauge of that name, which is made at the first call. `says` is one sentence."""
        if name not in self.gauges:
            self.gauges[name] = Gauge(name, says, unit or self.unit, self._operation, self.report)
        return self.gauges[name]

    def enter(
        self,
        kind: str,
        cost: Amount,
        bound: Amount | None,
        terms: Sequence[Amount] = (),
        where: object = None,
    ) -> None:
        """Close an operation, after its other gauges. `terms` are those of Φ now, in their order.

        Without a bound the cost is only recorded.
        """
        potential = sum(terms)
        change, self.potential = potential - self.potential, potential
        if bound is not None:
            self._amortized.hold(cost + change, bound, where)
        if terms and (least := min(terms)) < 0:
            name = self.history.terms[terms.index(least)]
            self.report(Breach(NON_NEGATIVE, f"the term {name} of Φ is {self.unit.show(least)}"))
        self.history.add(kind, cost, change, bound, terms)

    def report(self, breach: Breach) -> None:
        if all(earlier.check != breach.check for earlier in self.breaches):
            self.breaches.append(breach)

    def readings(self) -> list[Reading]:
        """Of the gauges that were used."""
        return [gauge.reading() for gauge in self.gauges.values() if gauge.checks]

    def _operation(self) -> int:
        return len(self.history) + 1
