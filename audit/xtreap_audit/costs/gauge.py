"""One inequality that a run must keep, and how close the run came to breaking it."""

from collections.abc import Callable
from typing import NamedTuple, TypedDict

from xtreap_audit.costs.amounts import Amount, Unit


class Breach(NamedTuple):
    """The first failure of a check. `where` names the buffer or the step, if there is one."""

    check: str
    message: str
    where: str | None = None


class Reading(TypedDict):
    """A gauge for JSON. `closest` is the greatest used / allowed, and `mean` that of the sums."""

    name: str
    says: str
    unit: str
    checks: int
    holds: bool
    closest: float
    operation: int
    where: str | None
    used: float
    allowed: float
    mean: float


class Gauge:
    """Made by `Ledger.gauge`. It keeps the check that came closest, or went furthest past."""

    def __init__(
        self,
        name: str,
        says: str,
        unit: Unit,
        operation: Callable[[], int],
        report: Callable[[Breach], None],
    ) -> None:
        self.name, self.says, self.unit = name, says, unit
        self.checks = 0
        self.total_used: Amount = 0
        self.total_allowed: Amount = 0
        self.used: Amount = 0
        self.allowed: Amount = 1
        self.operation = 0
        self.where: object = None
        self._operation, self._report = operation, report

    def hold(self, used: Amount, allowed: Amount, where: object = None) -> None:
        """Check used ≤ allowed. `where` is turned into text only if it comes to be shown."""
        self.checks += 1
        self.total_used += used
        self.total_allowed += allowed
        if used > allowed:
            if self.holds:
                found = f"{self.unit.show(used)}, and the bound is {self.unit.show(allowed)}"
                self._report(Breach(self.name, f"{self.name} fails, with {found}", _text(where)))
            elif _share(used, allowed) <= _share(self.used, self.allowed):
                return
        elif allowed <= 0 or not self.holds or used * self.allowed <= self.used * allowed:
            return
        self.used, self.allowed, self.where = used, allowed, where
        self.operation = self._operation()

    @property
    def holds(self) -> bool:
        return self.used <= self.allowed

    def reading(self) -> Reading:
        return Reading(
            name=self.name,
            says=self.says,
            unit=self.unit.name,
            checks=self.checks,
            holds=self.holds,
            closest=_share(self.used, self.allowed),
            operation=self.operation,
            where=_text(self.where),
            used=self.unit.of(self.used),
            allowed=self.unit.of(self.allowed),
            mean=_share(self.total_used, self.total_allowed),
        )


def _share(used: Amount, allowed: Amount) -> float:
    """Above 1 exactly if the check fails, and finite even where nothing is allowed."""
    return float(used / allowed if allowed > 0 else 1 + used - allowed if used > allowed else 0)


def _text(where: object) -> str | None:
    return None if where is None else str(where)
