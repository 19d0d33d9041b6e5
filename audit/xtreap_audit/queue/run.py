"""Runs the spec and the queue side by side, and checks answers, invariants and costs."""

import math
import traceback
from collections.abc import Callable
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path
from typing import Final

from xtreap.kernels.cells import Cell
from xtreap.values import float_priority_word, word_float
from xtreap_audit.queue import places
from xtreap_audit.queue.analysis.bounds import Load
from xtreap_audit.queue.books import Books
from xtreap_audit.queue.findings import Category, Failure, Run, Subject
from xtreap_audit.queue.inspection import collector_paused, inspect
from xtreap_audit.queue.parameters import Parameters
from xtreap_audit.queue.subject import AMORTIZED, SPACE, Breach, Ledger
from xtreap_audit.run.schedule import ALLOWANCE, Schedule
from xtreap_invariants.capture import capture_queue
from xtreap_invariants.violation import Violation
from xtreap_spec.operations import Delete, ExtractMin, Operation, Update
from xtreap_spec.oracle import Oracle
from xtreap_spec.rep import Element

Progress = Callable[[int, int], None]

RERUNS: Final = 3
PROGRESS_EVERY: Final = 512


def no_progress(done: int, total: int) -> None:
    pass


def audit_queue(
    subject: Subject,
    parameters: Parameters,
    *,
    every: int | None = None,
    allowance: int = ALLOWANCE,
    progress: Progress = no_progress,
) -> Run:
    """A cost above its bound is noted and the run goes on. Any other failure ends it."""
    load = Load.of(subject.operations)
    schedule = Schedule.of(len(subject.operations), every, allowance)
    first = _Runner(subject, parameters, load, schedule)
    run = first.go(progress)
    # The state may have gone wrong well before it showed. A run is repeatable, so look closer.
    suspect = first.suspect()
    for _ in range(RERUNS):
        if suspect is None:
            break
        again = _Runner(subject, parameters, load, Schedule.within(*suspect, run.peak_space))
        closer = again.go(progress)
        if not (found := [each for each in closer.failures if each.category == "invariant"]):
            break
        run.failures = found + [each for each in run.failures if each.category != "invariant"]
        run.sketch, suspect = closer.sketch, again.suspect()
    run.notes = _notes(run, subject)
    return run


def describe(error: Exception) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{error!r} was raised in {frame.name} ({Path(frame.filename).name}:{frame.lineno})"


class _Runner:
    def __init__(
        self, subject: Subject, parameters: Parameters, load: Load, schedule: Schedule
    ) -> None:
        self.subject = subject
        self.schedule = schedule
        self.ledger = Ledger(*parameters, load)
        self.oracle = Oracle()
        self.decode = word_float if subject.trace.priority_type is float else None
        books = Books(schedule.last, parameters.cache.block)
        self.run = Run(subject.name, parameters, schedule.last, str(schedule), books)
        self.extracted: list[float] = []
        self.number = 0
        self.operation: Operation = ExtractMin()
        self.sound = schedule.after  # the last operation after which a snapshot passed

    def go(self, progress: Progress) -> Run:
        with closing(self.ledger.memory):
            try:
                self._run_all(progress)
            except Violation as violation:
                self.run.failures.append(self._violation(violation))
            except (MemoryError, OSError) as error:
                self.run.undecided = (
                    f"no room on this machine at operation {self.number:,}: {error!r}"
                )
            except Exception as error:
                self.run.failures.append(self._failure("exception", "no crash", describe(error)))
            self._sum_up()
        return self.run

    def suspect(self) -> tuple[int, int] | None:
        """The operations without a snapshot before the failure that ended the run, if any."""
        ended = next((each for each in self.run.failures if each.category != "cost"), None)
        if ended is None or ended.number - self.sound < 2:
            return None
        return self.sound, ended.number - (ended.category != "invariant")

    def _run_all(self, progress: Progress) -> None:
        ledger, schedule = self.ledger, self.schedule
        due, breaches = schedule.next_after(0, 0), 0
        for operation in islice(self.subject.operations, schedule.last):
            self.number, self.operation = self.number + 1, operation
            if not self._apply(operation):
                return
            if len(ledger.breaches) + len(ledger.paper_breaches) > breaches:
                breaches = len(ledger.breaches) + len(ledger.paper_breaches)
                self._note_breaches()
            if self.number == due:
                self._inspect()
                due = schedule.next_after(due, ledger.memory.used)
            if self.number % PROGRESS_EVERY == 0:
                progress(self.number, schedule.last)

    def _apply(self, operation: Operation) -> bool:
        """Return whether the answer was right."""
        stored = operation
        if isinstance(operation, Update):
            self.oracle.update(operation.key, operation.priority)
            if self.decode:
                stored = Update(operation.key, float_priority_word(operation.priority))
        elif isinstance(operation, Delete):
            self.oracle.delete(operation.key)
        entry = self.ledger.apply(stored)
        self.run.books.add(entry, self.ledger.terms)
        return not isinstance(operation, ExtractMin) or self._compare(entry.answer)

    def _compare(self, cell: Cell | None) -> bool:
        answer = cell and Element(self.decode(cell[0]) if self.decode else cell[0], cell[1])
        expected = self.oracle.extract_min()
        self.run.answers += 1
        if answer != expected:
            message = (
                f"the answer is {self._show(answer)}, and the spec's is {self._show(expected)}"
            )
            self._fail(self._failure("answer", "the spec's answer", message))
        elif answer:
            self.extracted.append(answer.priority)
        return answer == expected

    def _inspect(self) -> None:
        run = self.run
        run.snapshots += 1
        with collector_paused():
            queue = capture_queue(self.ledger.queue)
            sketch = places.sketch(queue, self.number)
            try:
                inspect(queue, self.ledger, self.oracle, self.decode, run.checks)
            except Violation:
                run.sketch = sketch
                raise
            del queue
        self.sound = self.number
        if not run.failures and (run.sketch is None or sketch.held >= run.sketch.held):
            run.sketch = sketch

    def _fail(self, failure: Failure) -> None:
        self.run.failures.append(failure)
        if len(self.run.failures) == 1:
            with collector_paused():
                self.run.sketch = places.sketch(capture_queue(self.ledger.queue), self.number)

    def _note_breaches(self) -> None:
        for breach in self.ledger.paper_breaches.values():
            if breach.number == self.number:
                self.run.paper_failures.append(self._breach(breach))
        for breach in self.ledger.breaches.values():
            if breach.number == self.number:
                self._fail(self._breach(breach))

    def _violation(self, violation: Violation) -> Failure:
        message = str(violation)
        if self.decode and violation.elements and violation.invariant != "represents_spec":
            message += "; each float priority is shown as the integer that stores it"
        return self._failure("invariant", violation.invariant, message)._replace(
            since=self.sound, buffer=violation.buffer, part=places.part_of_path(violation.buffer)
        )

    def _breach(self, breach: Breach) -> Failure:
        geometry, cache = self.run.parameters
        value, allowed = breach.value / cache.block, breach.allowed / cache.block
        if breach.obligation == SPACE:
            message = f"{breach.value:,} cells are held, and the bound is {breach.allowed:,}"
        elif breach.obligation == AMORTIZED:
            message = f"cost + ΔΦ is {float(value):,.2f} transfers, and the bound is {allowed:,.2f}"
        else:
            message = f"{breach.obligation} fails, at {float(value):,.2f} transfers"
        return self._failure("cost", breach.obligation, message)._replace(
            buffer=places.step_name(breach.step, geometry), part=places.part_of_step(breach.step)
        )

    def _failure(self, category: Category, check: str, message: str) -> Failure:
        lines, number = self.subject.trace.lines, self.number
        line = lines[number - 1] if lines else None
        operation, text = self.operation, str(self.operation)
        if not isinstance(operation, ExtractMin) and operation.key in self.subject.trace.names:
            text += f" # named {self.subject.trace.name(operation.key)}"
        return Failure(category, check, message, number, number - 1, text, line)

    def _show(self, element: Element | None) -> str:
        if element is None:
            return "empty"
        return f"key {self.subject.trace.name(element.key)} at priority {element.priority}"

    def _sum_up(self) -> None:
        run, ledger = self.run, self.ledger
        run.failures.sort(key=lambda failure: failure.category == "cost")
        if not run.planned:
            run.undecided = "there is no Update, Delete or ExtractMin, so nothing was checked"
        elif ledger.out_of_range and not run.undecided:
            run.undecided = f"the cost bounds do not cover these parameters: {ledger.out_of_range}"
        run.extractions = len(self.extracted)
        run.priority_sum = _finite_sum(self.extracted) if self.decode else sum(self.extracted)
        run.steps, run.spent = ledger.events, ledger.transfers
        run.transfers = ledger.memory.transfers()
        run.peak_space, run.space_bound = ledger.memory.peak, ledger.space_allowed


def _finite_sum(priorities: list[float]) -> float | None:
    with suppress(OverflowError, ValueError):
        if math.isfinite(total := math.fsum(priorities)):
            return total
    return None


def _notes(run: Run, subject: Subject) -> list[str]:
    """What a reader might take to have been checked, and was not."""
    trace, finished = subject.trace, run.planned and len(run.books) == run.planned
    conditions = {
        "There was no ExtractMin, so no answer was compared.": finished and not run.answers,
        "The queue never grew a subtreap, so the recursion was not exercised. A smaller λ or a "
        "longer run would change that.": finished and not run.depth,
        "No block was written back: the run fits in the cache, and says little about "
        "transfers.": finished and not run.transfers.writes,
        f"The trace's fmn commands ({len(trace.peeks):,}) change nothing, and were not "
        "run.": trace.peeks,
        "The trace's '# xtreap:' comments were ignored; xtreap replay follows them.": any(
            comment.startswith("xtreap:") for comment in trace.comments
        ),
    }
    return [note for note, holds in conditions.items() if holds]
