"""Someone else's queue as a subject of the campaign, the shrinker and the replay."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Final

from xtreap.errors import InputError
from xtreap_stateful.conformance import traces
from xtreap_stateful.conformance.advice import order_advice, range_advice
from xtreap_stateful.conformance.calls import Call, Reset
from xtreap_stateful.conformance.connection import Connection, connect
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.finding import TargetFinding
from xtreap_stateful.conformance.mirror import TargetMirror
from xtreap_stateful.conformance.target import Target
from xtreap_stateful.conformance.trials import TargetTrials
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.shrink import Deadline
from xtreap_stateful.core.subject import Finding, Subject

_SPELLINGS: Final = {"len": "__len__", "contains": "__contains__"}


@dataclass(frozen=True)
class TargetSubject(Subject[Call]):
    target: Target
    contract: Contract
    budget = 600_000

    def mirror(self, census: Census) -> TargetMirror:
        """Start the target. Raises InputError if it does not start, or lacks a method."""
        connection = connect(self.target, self.contract.timeout)
        try:
            census.methods.update(dict.fromkeys(connection.methods or (), 0))
            return self._mirror_on(connection, self._fitted(connection.methods), census)
        except BaseException:
            connection.close()
            raise

    def _mirror_on(
        self, connection: Connection, contract: Contract, census: Census
    ) -> TargetMirror:
        return TargetMirror(connection, contract, census)

    def _trials(self, finding: TargetFinding, deadline: Deadline, reuse: bool) -> TargetTrials:
        return TargetTrials(self, self.target, self.contract, finding, deadline, reuse)

    def _fitted(self, methods: Sequence[str] | None) -> Contract:
        contract = self.contract
        if methods is None:
            return contract
        if not contract.decrease and "delete" not in methods:
            contract = replace(contract, delete=False)  # A plain push-and-pop queue.
        if missing := [name for name in contract.methods if name not in methods]:
            names = ", ".join(_SPELLINGS.get(name, name) for name in missing)
            advice = (
                "; --no-delete does without it, and so does --no-decrease"
                if missing == ["delete"]
                else ""
            )
            raise InputError(f"cannot use {self.target}: its queue has no method {names}{advice}")
        return contract

    def trace(self, calls: Sequence[Call], finding: Finding) -> str:
        return traces.write(self.contract, calls, finding)

    def describe(self, calls: Sequence[Call], finding: Finding) -> str:
        return traces.describe(calls, finding)

    def attempts(
        self, calls: Sequence[Call], finding: Finding, deadline: Deadline
    ) -> Iterator[tuple[TargetTrials, Sequence[Call]]]:
        assert isinstance(finding, TargetFinding)
        resets = [position for position, call in enumerate(calls) if call == Reset()]
        # The last trace alone fails unless the fault lives on through a reset.
        for start in dict.fromkeys([*(position + 1 for position in reversed(resets[-2:])), 0]):
            # One process for all trials is far quicker, if the target does start afresh.
            for reuse in (False,) if Reset() in calls[start:] else (True, False):
                trials = self._trials(finding, deadline, reuse)
                yield trials, calls[start:]
                if not trials.failures:
                    break

    def advice(self, calls: Sequence[Call], finding: Finding, deadline: Deadline) -> list[str]:
        assert isinstance(finding, TargetFinding)

        def trials_under(contract: Contract) -> TargetTrials:
            return TargetTrials(
                self, self.target, contract, finding, deadline, Reset() not in calls
            )

        order = order_advice(self.contract, calls, trials_under)
        return order or range_advice(self.contract, calls, trials_under)
