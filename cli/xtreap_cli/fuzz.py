"""`xtreap fuzz`: a campaign of seeded runs, on our queue or on someone else's."""

import argparse
import itertools
import math
import os
import shlex
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, Final

from xtreap.errors import InputError
from xtreap_cli import targets, workers
from xtreap_cli.common import (
    HOLDS,
    INTERRUPTED,
    SHRINKING_SHARE,
    UNDECIDED,
    VIOLATION,
    positive_int,
    positive_seconds,
    progress,
)
from xtreap_cli.workers import Lost
from xtreap_stateful.conformance import runs
from xtreap_stateful.conformance.subject import TargetSubject
from xtreap_stateful.core.campaign import Outcome
from xtreap_stateful.core.failure import Failure

_DEFAULT_SECONDS: Final = 20

# Any: a failure's calls are its subject's affair.
_Failure = Failure[Any]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="(default: 0)")
    parser.add_argument(
        "--out",
        type=Path,
        default="xtreap-fuzz",
        metavar="DIR",
        help="where a failure is saved, as counterexample.trace (default: %(default)s)",
    )
    limits = parser.add_argument_group(
        "when to stop", f"At the first limit reached; with none, after {_DEFAULT_SECONDS} seconds."
    )
    limits.add_argument(
        "--seconds", type=positive_seconds, metavar="N", help="after N seconds, shrinking included"
    )
    limits.add_argument("--runs", type=positive_int, metavar="N", help="after N runs")
    limits.add_argument(
        "--operations", type=positive_int, metavar="N", help="after the run that makes N operations"
    )
    targets.add_arguments(parser, ranges=True)
    workers.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    subject = targets.subject(arguments)
    _check_folder(arguments.out)
    return _Campaign(subject, arguments).run()


class _Campaign:
    """Counts runs in their order, so that the number of workers changes no result.

    Without a subject it tests our own structures.
    """

    def __init__(self, subject: TargetSubject | None, arguments: argparse.Namespace) -> None:
        self._subject = subject
        self._arguments = arguments
        counted = arguments.runs or arguments.operations
        self._seconds: float = arguments.seconds or (math.inf if counted else _DEFAULT_SECONDS)
        self._deadline = time.monotonic() + self._seconds
        self._uncounted: dict[int, Outcome] = {}
        self._total = Outcome()
        self._lost: str | None = None

    def run(self) -> int:
        try:
            self._collect()
            code = HOLDS if self._lost is None else UNDECIDED
        except KeyboardInterrupt:
            code = INTERRUPTED
        if code != HOLDS:
            for index in sorted(self._uncounted):
                self._total.add(self._uncounted.pop(index))
        self._print_tables()
        if self._total.failure is not None:
            seconds = max(self._deadline - time.monotonic(), SHRINKING_SHARE * self._seconds)
            _report(self._total.failure, seconds, self._arguments)
            code = VIOLATION
        elif code == HOLDS and self._subject is not None:
            for line in runs.unexercised(self._subject, self._total.census):
                print(line)
        print(self._verdict(code))
        return code

    def _tasks(self) -> Iterator[Callable[[], Outcome]]:
        seed, left = self._arguments.seed, self._seconds
        for index in itertools.count():
            if self._subject is None:
                from xtreap_stateful import campaign  # Another queue need not wait for this.

                yield partial(campaign.run, seed, index)  # These are too short to need cutting.
            else:
                yield partial(runs.run, self._subject, seed, index, left)
            left = self._deadline - time.monotonic()
            if left <= 0 or index + 1 == self._arguments.runs:
                return

    def _collect(self) -> None:
        wanted, total = self._arguments.operations, self._total
        results = workers.run_tasks(self._tasks(), self._arguments)
        with closing(results), progress("fuzz", " operations") as report:
            for index, outcome in results:
                if isinstance(outcome, Lost):
                    self._lost = f"run {index} was lost: {outcome}"
                    return
                self._uncounted[index] = outcome
                while total.runs in self._uncounted:
                    total.add(self._uncounted.pop(total.runs))
                    if total.failure or total.census.operations >= (wanted or math.inf):
                        return
                report(total.census.operations, wanted or 0)

    def _print_tables(self) -> None:
        census = self._total.census
        largest = {"elements in the largest queue": census.largest} if census.largest else {}
        calls = {name: count for name, count in census.methods.items() if count}
        tables = {
            "States reached": largest | census.states,
            "Methods called": calls if self._arguments.also else {},
            "Invariants checked": census.checks,
        }
        for title, counts in tables.items():
            if counts:
                rows = [f"{count:>12,}  {name}" for name, count in sorted(counts.items())]
                print(title, *rows, "", sep="\n")

    def _verdict(self, code: int) -> str:
        total, seed = self._total, self._arguments.seed
        count = f"{total.runs:,} run{'s' * (total.runs != 1)}"
        done = f"{total.census.operations:,} operations in {count}, seed {seed}"
        return {
            HOLDS: f"pass: no fault found in {done}",
            VIOLATION: f"fail: a fault found after {done}",
            UNDECIDED: f"undecided: {self._lost}; finished {done}",
            INTERRUPTED: f"interrupted: finished {done}",
        }[code]


def _report(failure: _Failure, seconds: float, arguments: argparse.Namespace) -> None:
    # It is saved before it is shrunk too, so that nothing is lost if shrinking is cut short.
    path = arguments.out / "counterexample.trace"
    _save(failure, path)
    print("xtreap: found a fault; shrinking it (Ctrl-C keeps it as it is)", file=sys.stderr)
    try:
        # As a task it runs where the runs did, which may be the only place that has the target.
        [(_, shrunk)] = workers.run_tasks([partial(failure.shrunk, seconds=seconds)], arguments)
    except (KeyboardInterrupt, InputError, OSError) as error:
        shrunk = Lost(str(error) or "interrupted")
    if isinstance(shrunk, Lost):
        print(f"xtreap: not shrunk: {shrunk}", file=sys.stderr)
    else:
        failure = shrunk
    saved = _save(failure, path)
    print(failure.message, end="\n\n")
    if saved:
        flag = targets.naming_flag(arguments)
        print(f"To see it again: xtreap replay {shlex.quote(str(path))}{flag}")
    else:
        print(failure.trace())


def _save(failure: _Failure, path: Path) -> bool:
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_text(failure.trace(), encoding="utf-8")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        print(f"xtreap: cannot write {path}: {error.strerror}", file=sys.stderr)
        return False
    return True


def _check_folder(folder: Path) -> None:
    """Refuse it now rather than after a long campaign. It is made only when there is a failure."""
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"--out {folder}: {nearest} is not a folder that can be written to")
