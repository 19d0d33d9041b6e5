"""Tries many lists of calls on a target, in as few of its processes as it allows."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import Final

from xtreap_stateful.conformance.calls import Call, Question
from xtreap_stateful.conformance.connection import Connection, connect
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.finding import Kind, Misbehaviour, TargetFinding
from xtreap_stateful.conformance.generate import Generator, Plan
from xtreap_stateful.conformance.mirror import TargetMirror
from xtreap_stateful.conformance.target import Target
from xtreap_stateful.core.batches import lines_of
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.shrink import Deadline, OutOfBudget
from xtreap_stateful.core.subject import Subject, Trials

# The limits are counts, so that the result does not depend on the speed of the machine.
_SMALL_TRACES: Final = 1500
_STARTS: Final = 150
_HANGS: Final = 25
_SHORTEST_TIMEOUT: Final = 0.25

# Which of these a program's stray output looks like depends on when it arrives.
_BAD_OUTPUT: Final = frozenset({Kind.WRONG, Kind.NONSENSE, Kind.FLOOD})


class TargetTrials(Trials[Call]):
    """A trial fails if it goes wrong in the same way as the finding. `failures` counts those."""

    def __init__(
        self,
        subject: Subject[Call],
        target: Target,
        contract: Contract,
        finding: TargetFinding,
        deadline: Deadline,
        reuse: bool,
    ) -> None:
        super().__init__(subject, deadline)
        self.failures = 0
        self._target = target
        self._contract = contract
        self._kinds = _BAD_OUTPUT if finding.kind in _BAD_OUTPUT else {finding.kind}
        self._reuse = reuse
        self._connection: Connection | None = None
        # The timeout once the target is known to hang. A guess that is too short blames no one,
        # because the result is confirmed with the full time.
        self._guess = min(contract.timeout, max(_SHORTEST_TIMEOUT, 4 * finding.longest_wait))
        self._starts = 0
        self._hangs = int(finding.kind is Kind.HANG)

    def are_cheap(self) -> bool:
        return self._connection is not None

    def fails(self, calls: Sequence[Call]) -> bool:
        if not all(map(self._contract.in_range, lines_of(calls))):
            return False
        return self._trial(lambda mirror: self._to_play(calls, mirror)) is not None

    def _to_play(self, calls: Sequence[Call], mirror: TargetMirror) -> Iterable[Call]:
        # What went wrong after the last question would be blamed on the next trial.
        end = max(
            (at + 1 for at, call in enumerate(calls) if isinstance(call, Question)), default=0
        )
        return calls[:end]

    def _mirror(self, connection: Connection) -> TargetMirror:
        return TargetMirror(connection, self._contract, Census())

    def small_failures(self, traces: int = _SMALL_TRACES) -> Iterator[Sequence[Call]]:
        random = Random(0)

        def small_trace(mirror: TargetMirror) -> Iterable[Call]:
            return Generator(random, mirror.spec, Plan(random.randint(4, 16))).calls()

        for _ in range(traces):
            if calls := self._trial(small_trace):
                yield calls

    def _trial(self, calls: Callable[[TargetMirror], Iterable[Call]]) -> list[Call] | None:
        """What was sent, if it failed."""
        if self._hangs >= _HANGS:
            raise OutOfBudget
        mirror, kind = self._mirror(self._connect()), None
        try:
            for call in self.deadline.watch(calls(mirror)):
                mirror.play(call)
        except Misbehaviour as error:
            kind = error.kind
        self._hangs += kind is Kind.HANG
        if not (self._reuse and mirror.connection.is_reusable(after=kind)):
            self.close()
        self.failures += kind in self._kinds
        return mirror.history if kind in self._kinds else None

    def _connect(self) -> Connection:
        if self._connection is None:
            if self._starts == _STARTS:
                raise OutOfBudget
            self._starts += 1
            self._connection = connect(self._target, self._contract.timeout, self.deadline)
        if self._hangs:
            self._connection.timeout = self._guess
        return self._connection

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            connection.close()
