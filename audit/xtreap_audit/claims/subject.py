"""Someone else's queue as a subject of the runner."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Final

from xtreap_audit.claims.entry import Entry
from xtreap_audit.claims.meter import MeteredSubject, Unusable
from xtreap_audit.run.runner import Run, audit
from xtreap_audit.run.subject import Subject, WrongAnswer
from xtreap_invariants.violation import Violation
from xtreap_stateful.conformance.calls import Call, Check, Question, line_of
from xtreap_stateful.conformance.finding import Kind, Misbehaviour, TargetFinding

INVARIANT: Final = "the target's check"
NO_POTENTIAL: Final = "the queue gives no potential, so its costs were measured and not judged"


class Audited(Subject[Call]):
    """`stop` is what ended the run.

    `worst` has each method's entry nearest to its bound, and the length of the history up to it.
    """

    def __init__(self, target: MeteredSubject) -> None:
        self.meter = target.meter()
        super().__init__(self.meter.ledger)
        self.ledger.undecided = None if self.meter.has_potential else NO_POTENTIAL
        self.stop: TargetFinding | Unusable | None = None
        self.worst: dict[str, tuple[Entry, int]] = {}
        self._until_breach: int | None = None

    def apply(self, operation: Call) -> None:
        with self._noting():
            self.meter.play(operation)
        self.answers += isinstance(operation, Question)
        if (entry := self.meter.entry) is None:
            terms = [self.ledger.potential] * self.meter.has_potential
            self.ledger.enter("check" if operation == Check() else "left out", 0, None, terms)
        elif entry.method not in self.worst or entry.rank > self.worst[entry.method][0].rank:
            self.worst[entry.method] = entry, len(self.meter.history)
        if self.ledger.breaches and self._until_breach is None:
            self._until_breach = len(self.meter.history)

    def inspect(self) -> None:
        if "check" in self.meter.contract.methods:
            with self._noting():
                self.meter.play(Check())
            self.checks[INVARIANT] += 1

    def describe(self, operation: Call) -> str:
        return line_of(operation)[:80]

    def close(self) -> None:
        self.meter.close()

    def failing_calls(self) -> list[Call]:
        """Those that led to what stopped the run, or else to its first breach."""
        if self.stop:
            return self.meter.history
        return [call for call in self.meter.history[: self._until_breach] if call != Check()]

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except Unusable as error:
            self.stop = error
            raise
        except Misbehaviour as error:
            self.stop = self.meter.explain(error)
            if error.kind is Kind.INVARIANT:
                raise Violation(INVARIANT, "the queue", _verdict(self.stop)[1]) from None
            expected, actual = _verdict(self.stop)
            if error.kind is Kind.WRONG:
                raise WrongAnswer(f"the answer was {actual}, and not {expected}") from None
            raise


def _verdict(finding: TargetFinding | None) -> list[str]:
    """What was expected, and what came."""
    assert finding is not None
    return [line.partition(":")[2].strip() for line in finding.verdict[:2]]


def audit_calls(
    name: str,
    target: MeteredSubject,
    calls: Sequence[Call],
    every: int = 1,
    lines: Sequence[int] = (),
) -> Run[Audited]:
    """One run in a new process. The target's `check` follows `every` calls. Raises Unusable."""
    run = audit(name, lambda: Audited(target), calls, lines=lines, every=every)
    run.snapshots, stop = run.subject.checks[INVARIANT], run.subject.stop
    if isinstance(stop, Unusable):
        raise stop
    if stop is not None and run.failures[0].category == "exception":
        # The runner names the frame that raised, which is ours.
        run.failures[0] = run.failures[0]._replace(message=f"{stop.kind}: {_verdict(stop)[1]}")
    return run
