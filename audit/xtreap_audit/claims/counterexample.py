"""A claim as a subject of the shrinker and the replay: there, a breach ends the trace."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Final

from xtreap_audit.claims.entry import Entry, show
from xtreap_audit.claims.meter import Meter, Unusable
from xtreap_audit.costs.gauge import Breach
from xtreap_audit.costs.ledger import AMORTIZED, NON_NEGATIVE
from xtreap_spec.rep import Element
from xtreap_stateful.conformance.calls import Call
from xtreap_stateful.conformance.connection import Connection
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.finding import Kind, Misbehaviour, TargetFinding, finding_from
from xtreap_stateful.conformance.mirror import TargetMirror
from xtreap_stateful.conformance.subject import TargetSubject
from xtreap_stateful.conformance.trials import TargetTrials
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.shrink import Deadline
from xtreap_stateful.core.subject import Finding

# With this line in a trace, `xtreap replay` checks the costs too.
MARK: Final = "# xtreap-audit: costs"
# A trial of a longer list measures only its last call.
_MEASURED_IN_FULL: Final = 40
_ROUNDING: Final = 1e-9


class Broken(Misbehaviour):
    def __init__(self, breach: Breach, entry: Entry) -> None:
        self.expected, actual, detail = breach.check, breach.message, ""
        if breach.check in (AMORTIZED, NON_NEGATIVE):
            detail = f"{entry.method} was called at {entry}"
            actual = f"Φ = {show(entry.after)}"
        if breach.check == AMORTIZED and entry.bound is not None:
            self.expected = f"cost + ΔΦ ≤ {show(entry.bound)}"
            actual = f"cost + ΔΦ = {show(entry.amortized)}"
            if (excess := entry.amortized - entry.bound) < _ROUNDING:
                detail += f"\nthe excess of {show(excess)} may be rounding; fractions have none"
        super().__init__(Kind.COST, actual, detail)


class StrictMeter(Meter):
    """Raises Broken at the first breach."""

    def play(self, call: Call) -> Sequence[Element | None]:
        extracted = super().play(call)
        if self.entry and self.ledger.breaches:
            raise Broken(self.ledger.breaches[0], self.entry)
        return extracted

    def check(self) -> None:
        """Each call was followed by a question already, and one more call would have a cost."""

    def explain(self, error: Exception) -> TargetFinding | None:
        if isinstance(error, Broken):
            return finding_from(error, error.expected, self.connection.longest_wait)
        return super().explain(error)


@dataclass(frozen=True)
class ClaimSubject(TargetSubject):
    budget = 200_000

    def _mirror_on(self, connection: Connection, contract: Contract, census: Census) -> Meter:
        return StrictMeter(connection, contract, census)

    def _trials(self, finding: TargetFinding, deadline: Deadline, reuse: bool) -> TargetTrials:
        return _Trials(self, self.target, self.contract, finding, deadline, reuse)

    def trace(self, calls: Sequence[Call], finding: Finding) -> str:
        flags, _, rest = super().trace(calls, finding).partition("\n")
        return "\n".join([flags, MARK, rest])

    def advice(self, calls: Sequence[Call], finding: Finding, deadline: Deadline) -> list[str]:
        return []


class _Trials(TargetTrials):
    def are_cheap(self) -> bool:
        return False

    def fails(self, calls: Sequence[Call]) -> bool:
        try:
            return super().fails(calls)
        except Unusable:
            self.close()
            return False

    def _mirror(self, connection: Connection) -> TargetMirror:
        connection.collect()  # A trial that was cut short may have left answers.
        return StrictMeter(connection, self._contract, Census())

    def _to_play(self, calls: Sequence[Call], mirror: TargetMirror) -> Iterable[Call]:
        assert isinstance(mirror, Meter)
        for number, call in enumerate(calls, 1):
            mirror.is_on = len(calls) <= _MEASURED_IN_FULL or number == len(calls)
            yield call
        # The last call may have been left out, and then nothing has awaited those before it.
        if mirror.entry is None:
            mirror.await_all()
