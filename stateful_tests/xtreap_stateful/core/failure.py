"""A failure of any subject, and how it is made short."""

import math
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Final, Generic

from xtreap.errors import InputError
from xtreap_stateful.core.batches import lines_of
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.replay import ReplayFailure, replay_on
from xtreap_stateful.core.shrink import Deadline, OutOfBudget, shrink
from xtreap_stateful.core.subject import Call, Finding, Subject, Trials

_WORTH_A_SEARCH: Final = range(8, 500)
_OTHER_FAILURES: Final = 6
_DETOURS: Final = 1500


@dataclass(frozen=True)
class Failure(Generic[Call]):
    """`calls` are exactly those that were made. `notes` follow the finding in the message."""

    subject: Subject[Call]
    calls: tuple[Call, ...]
    finding: Finding
    notes: tuple[str, ...] = ()

    @property
    def message(self) -> str:
        return "\n".join([self.subject.describe(self.calls, self.finding), *self.notes])

    def trace(self) -> str:
        """The text of a trace on which `xtreap replay` fails too."""
        return self.subject.trace(self.calls, self.finding)

    def shrunk(self, budget: int | None = None, seconds: float = math.inf) -> "Failure[Call]":
        """A shorter failure. It has failed in a new copy of the subject, or a note says why not.

        A search tries at most `budget` lines, so only `seconds` makes the result depend on the
        machine. When they are over, the best so far is replayed once.
        """
        deadline = Deadline(seconds)
        try:
            failure = self._shrunk(self.subject.budget if budget is None else budget, deadline)
            advice = failure.subject.advice(failure.calls, failure.finding, deadline)
        except InputError as error:
            return self._noted(f"not shrunk, because the target no longer starts: {error}")
        except OutOfBudget:
            return self._noted("not shrunk, because the time ran out; --seconds gives more")
        if deadline.was_missed:
            advice.append("shrinking stopped when the time ran out; --seconds gives more")
        return failure._noted(*advice)

    def _shrunk(self, budget: int, deadline: Deadline) -> "Failure[Call]":
        for trials, calls in self.subject.attempts(self.calls, self.finding, deadline):
            with closing(trials):
                if not trials.fails(calls):
                    continue
                shortest = _shortest(calls, trials, budget)
            if confirmed := failure_of(trials.subject, shortest):
                return confirmed
        note = "not shrunk, because the same steps passed when they were sent again"
        return failure_of(self.subject, self.calls) or self._noted(note)

    def _noted(self, *notes: str) -> "Failure[Call]":
        return replace(self, notes=self.notes + notes)


def failure_of(subject: Subject[Call], calls: Sequence[Call]) -> Failure[Call] | None:
    """Make the calls on a new copy of the subject, as `xtreap replay` would."""
    with closing(subject.mirror(Census())) as mirror:
        try:
            for _ in replay_on(mirror, enumerate(calls)):
                pass
        except ReplayFailure as failure:
            return Failure(subject, tuple(mirror.history), failure.finding)
    return None


def _size(calls: Sequence[Call]) -> int:
    return len(lines_of(calls))


def _shortest(calls: Sequence[Call], trials: Trials[Call], budget: int) -> list[Call]:
    cheap = trials.are_cheap()
    best = shrink(calls, trials.fails, budget)
    if not cheap or _size(best) not in _WORTH_A_SEARCH:
        return best
    # A trace can be long though no part of it can go.
    with suppress(OutOfBudget):
        for other in islice(trials.small_failures(), _OTHER_FAILURES):
            best = min(best, shrink(other, trials.fails, budget), key=_size)
    return shrink(best, trials.fails, budget, _DETOURS)
