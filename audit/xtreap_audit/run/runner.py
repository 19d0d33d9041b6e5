"""Gives a subject its operations, and checks answers, invariants and costs on the way."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Final, Generic, Protocol, TypeVar

from xtreap_audit.costs.ledger import Ledger
from xtreap_audit.run.findings import Category, Failure, Verdict, describe
from xtreap_audit.run.schedule import ALLOWANCE, Schedule
from xtreap_audit.run.subject import Subject, WrongAnswer
from xtreap_invariants.violation import Violation

# A bound cannot be generic, so the type of the operations is left open.
Subject_co = TypeVar("Subject_co", bound=Subject[Any], covariant=True)
Progress = Callable[[int, int], None]

RERUNS: Final = 3
PROGRESS_EVERY: Final = 512


class Operations(Protocol):
    """They are read again if a failure needs a closer look."""

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[object]: ...


@dataclass
class Run(Generic[Subject_co]):
    """`subject` is closed. `failures` has the first failure of each check, those of cost last."""

    name: str
    subject: Subject_co
    schedule: Schedule
    failures: list[Failure] = field(default_factory=list)
    undecided: str | None = None
    snapshots: int = 0
    notes: list[str] = field(default_factory=list)

    @property
    def ledger(self) -> Ledger:
        return self.subject.ledger

    @property
    def verdict(self) -> Verdict:
        return "fail" if self.failures else "undecided" if self.undecided else "pass"

    @property
    def reason(self) -> str | None:
        return str(self.failures[0]) if self.failures else self.undecided


AnyRun = Run[Subject[Any]]  # whatever the type of its operations


def no_progress(done: int, total: int) -> None:
    pass


def audit(
    name: str,
    new_subject: Callable[[], Subject_co],
    operations: Operations,
    *,
    lines: Sequence[int] = (),
    every: int | None = None,
    allowance: int = ALLOWANCE,
    progress: Progress = no_progress,
) -> Run[Subject_co]:
    """A cost above its bound is noted and the run goes on. Any other failure ends it.

    `lines` has each operation's line in its file. `every` and `allowance` are the `Schedule`'s.
    """

    def attempt(schedule: Schedule) -> _Attempt[Subject_co]:
        return _Attempt(Run(name, new_subject(), schedule), lines).go(operations, progress)

    first = latest = attempt(Schedule.of(len(operations), every, allowance))
    run = first.run
    # The state may have gone wrong well before it showed. A run is repeatable, so look closer.
    for _ in range(RERUNS):
        if (suspect := latest.suspect()) is None:
            break
        latest = attempt(Schedule.within(*suspect, first.largest))
        if not (found := [each for each in latest.run.failures if each.category == "invariant"]):
            break
        run.failures = found + [each for each in run.failures if each.category != "invariant"]
    if not len(operations):
        run.undecided = "there is no operation to run, so nothing was checked"
    run.undecided = run.undecided or run.ledger.undecided
    return run


class _Attempt(Generic[Subject_co]):
    def __init__(self, run: Run[Subject_co], lines: Sequence[int]) -> None:
        self.run = run
        self.lines = lines
        self.number = 0
        self.operation: object = None
        self.sound = run.schedule.after  # the last operation after which an inspection passed
        self.largest = 0
        self.breaches = 0

    def go(self, operations: Operations, progress: Progress) -> "_Attempt[Subject_co]":
        with closing(self.run.subject):
            try:
                self._run_all(operations, progress)
            except WrongAnswer as wrong:
                self._fail("answer", "the spec's answer", str(wrong))
            except Violation as violation:
                self._fail("invariant", violation.invariant, str(violation), violation.buffer)
            except (MemoryError, OSError) as error:
                self.run.undecided = (
                    f"no room on this machine at operation {self.number:,}: {error!r}"
                )
            except Exception as error:
                self._fail("exception", "no crash", describe(error))
            self._note_breaches()
            self.largest = max(self.largest, self.run.subject.size())
        self.run.failures.sort(key=lambda failure: failure.category == "cost")
        return self

    def suspect(self) -> tuple[int, int] | None:
        """The operations without an inspection before the failure that ended the run, if any."""
        ended = next((each for each in self.run.failures if each.category != "cost"), None)
        if ended is None or ended.number - self.sound < 2:
            return None
        return self.sound, ended.number - (ended.category != "invariant")

    def _run_all(self, operations: Operations, progress: Progress) -> None:
        subject, schedule = self.run.subject, self.run.schedule
        due, breaches = schedule.next_after(0, 0), subject.ledger.breaches
        for self.number, self.operation in enumerate(islice(operations, schedule.last), 1):
            subject.apply(self.operation)
            if len(breaches) > self.breaches:
                self._note_breaches()
            if self.number == due:
                self.run.snapshots += 1
                subject.inspect()
                self.sound, self.largest = due, max(self.largest, subject.size())
                due = schedule.next_after(due, subject.size())
            if self.number % PROGRESS_EVERY == 0:
                progress(self.number, schedule.last)

    def _note_breaches(self) -> None:
        for breach in self.run.ledger.breaches[self.breaches :]:
            self._fail("cost", *breach)
            self.breaches += 1

    def _fail(self, category: Category, check: str, message: str, place: str | None = None) -> None:
        run, number = self.run, self.number
        since = self.sound if category == "invariant" else max(0, number - 1)
        text = run.subject.describe(self.operation) if number else "none yet"
        line = self.lines[number - 1] if self.lines and number else None
        run.failures.append(Failure(category, check, message, number, since, text, line, place))
        if len(run.failures) == 1 and category != "exception":
            run.subject.failed(run.failures[0])
