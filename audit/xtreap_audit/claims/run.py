"""The parts of a target's audit, in their order. The first failure ends it, and is shrunk."""

import math
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import Final

from xtreap_audit.claims import growth, workloads
from xtreap_audit.claims.counterexample import ClaimSubject
from xtreap_audit.claims.meter import MeteredSubject, Unusable
from xtreap_audit.claims.record import Closest, Counterexample, Searched, TargetRecord
from xtreap_audit.claims.search import Limits, Search, Worst
from xtreap_audit.claims.subject import Audited, audit_calls
from xtreap_audit.run.runner import Progress, Run, no_progress
from xtreap_audit.suite import Audit
from xtreap_spec.operations import ExtractMin
from xtreap_stateful.conformance.calls import EXTRAS, Call, Check, Question
from xtreap_stateful.conformance.finding import Kind, TargetFinding
from xtreap_stateful.conformance.subject import TargetSubject
from xtreap_stateful.core.failure import Failure, failure_of
from xtreap_stateful.core.subject import Finding

UPDATES: Final = 500
COUNTEREXAMPLE: Final = "counterexample.trace"
# The most checks of the invariant in a run that is only there for its costs.
_CHECKS: Final = 100
# A costly state seldom survives the loss of one call, so a long failure is first sought at these N.
_SHORT: Final = 100
_SMALLER: Final = tuple(round(8 * 1.3**step) for step in range(24))


class TargetAudit:
    """Fills in `audit`. Every method may raise InputError."""

    def __init__(self, audit: Audit, subject: TargetSubject, every: int = 1) -> None:
        with closing(MeteredSubject(subject.target, subject.contract).meter()) as meter:
            contract, self._methods = meter.contract, meter.connection.methods or ()
        if "check" in self._methods:
            contract = replace(contract, also=[*contract.also, "check"])
        self.audit, self.contract = audit, contract
        self._target = MeteredSubject(subject.target, contract)
        self._claim = ClaimSubject(subject.target, contract)
        self._every = every
        self._counts_comparisons = meter.counts_comparisons
        self._failed: Audited | None = None
        self._closest: dict[str, tuple[Worst, str]] = {}
        self._smaller: Iterable[list[Call]] = ()  # The workload that failed, at smaller sizes.
        self._spent = False
        self.record = audit.target = TargetRecord(
            unit=meter.ledger.unit.name,
            has_potential=meter.has_potential,
            search=None,
            closest=[],
            growth=[],
            counterexample=None,
        )

    def add_run(self, name: str, calls: Sequence[Call], lines: Sequence[int] = ()) -> None:
        if self._failed is None:
            self.audit.runs.append(self._run(name, calls, self._every, lines))

    def add_workloads(
        self, names: Sequence[str], n: int, seed: int, progress: Progress = no_progress
    ) -> None:
        for done, name in enumerate(names):
            progress(done, len(names))
            build = partial(workloads.workload, name, seed=seed, contract=self.contract)
            self.add_run(name, build(n))
            if self._failed is not None:
                self._smaller = map(build, takewhile(lambda size: size < n, _SMALLER))
                return

    def add_growth(self, name: str, n: int, seed: int) -> None:
        costs = {}
        for size in growth.sizes_up_to(n):
            if self._failed is not None:
                return
            calls = workloads.workload(name, size, seed, self.contract)
            costs[size] = self._aside(f"{name} at N = {size}", calls).ledger.history.by_kind()
        self.record["growth"] = [] if self._failed else growth.growth(costs)

    def add_search(
        self, names: Sequence[str], n: int, seed: int, limits: Limits, progress: Progress
    ) -> None:
        if self._failed is not None:
            return
        search = Search(self._target, seed, limits)
        search.run(names, n, progress)
        self.record["search"] = Searched(sequences=search.sequences, operations=search.operations)
        for worst in search.worst():
            self._note(worst, "search")
        if search.failing is not None and not self._aside("search", search.failing).failures:
            reason = "a sequence failed in the search but not in a new process: is it repeatable?"
            self.audit.troubles.append(("undecided", reason))
        if search.was_cut_short and not search.tried_the_fixed:
            reason = "the time ran out before the search had tried its fixed sequences"
            self.audit.troubles.append(("undecided", f"{reason}; --seconds gives more"))
        elif search.was_cut_short:
            self.audit.notes.append("the search stopped when the time ran out")

    def finish(self, seconds: float = math.inf) -> None:
        """Shrink the failure, if there is one, and write down what was found."""
        if self._failed is not None:
            failure = self._failure(self._failed)
            with suppress(KeyboardInterrupt):
                failure = failure.shrunk(seconds=seconds)
            self.audit.traces[COUNTEREXAMPLE] = failure.trace()
            self.record["counterexample"] = Counterexample(
                operations=len(failure.calls), message=failure.message, trace=COUNTEREXAMPLE
            )
            return
        if not self._spent:
            self.record["growth"] = []
            unseen = "no comparison of priorities was seen, so the queue needs a cost()"
            reason = unseen if self._counts_comparisons else "the queue's cost never rose"
            self.audit.troubles.append(("undecided", f"nothing was measured: {reason}"))
        if idle := [name for name in EXTRAS if name in {*self._methods} - {*self.contract.also}]:
            self.audit.notes.append(f"not exercised: {', '.join(idle)} (see --also)")
        if self.record["has_potential"] and "check" not in self.contract.also:
            self.audit.notes.append("no check was called, so only answers speak for the invariant")
        for method, ((entry, calls), place) in sorted(self._closest.items()):
            name, said = f"worst-{method}.trace", Finding(f"{method} at {entry}")
            self.audit.traces[name] = self._claim.trace(calls, said)
            self.record["closest"].append(
                Closest(
                    method=method,
                    share=entry.share,
                    amortized=float(entry.amortized),
                    bound=float(entry.bound or 0),
                    size=entry.size,
                    found_in=place,
                    trace=name,
                )
            )

    def _aside(self, name: str, calls: Sequence[Call]) -> Run[Audited]:
        """A run that is listed only if it fails."""
        run = self._run(name, calls, max(self._every, len(calls) // _CHECKS))
        if run.failures:
            self.audit.runs.append(run)
        return run

    def _run(
        self, name: str, calls: Sequence[Call], every: int, lines: Sequence[int] = ()
    ) -> Run[Audited]:
        run = audit_calls(name, self._target, calls, every, lines)
        self._failed = run.subject if run.failures else None
        self._spent |= any(costs.most for costs in run.ledger.history.by_kind().values())
        for entry, length in run.subject.worst.values():
            history = run.subject.meter.history[:length]
            self._note(Worst(entry, [call for call in history if call != Check()]), name)
        return run

    def _note(self, worst: Worst, place: str) -> None:
        held = self._closest.get(worst.entry.method)
        if worst.entry.bound is not None and (not held or worst.entry.rank > held[0].entry.rank):
            self._closest[worst.entry.method] = worst, place

    def _failure(self, failed: Audited) -> Failure[Call]:
        """A wrong answer or a crash is shrunk without our questions, as `xtreap fuzz` would."""
        calls = failed.failing_calls()
        if failed.stop is not None:
            plain = TargetSubject(self._target.target, self.contract)
            asking = calls if isinstance(calls[-1], Question) else [*calls, ExtractMin()]
            if found := failure_of(plain, asking):
                return found
        elif len(calls) > _SHORT:
            for smaller in self._smaller:
                if found := failure_of(self._claim, smaller[: len(calls)]):
                    return found
        if found := failure_of(self._claim, calls):
            if failed.stop is not None and self._counts_comparisons:
                cause = " ".join(found.finding.text.split("\n")[2].split()[1:])
                raise Unusable(
                    f"it needs a cost(): with priorities that count comparisons, {cause}"
                )
            return found
        once = TargetFinding(f"{Kind.COST}\n{self.audit.reasons[0]}", Kind.COST, (), 0.0)
        finding = failed.stop if isinstance(failed.stop, TargetFinding) else once
        return Failure(self._claim, tuple(calls), finding)
