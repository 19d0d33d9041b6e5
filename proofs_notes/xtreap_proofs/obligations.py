"""All that `xtreap prove` runs, and what the results add up to."""

import sys
import threading
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout
from fnmatch import fnmatchcase
from importlib import import_module
from typing import Final

from xtreap.errors import InputError
from xtreap_proofs.outcome import Finding, Task, Verdict, describe

# Each has `tasks(deep)`. They are imported late, so that `--help` does not wait for the solvers.
SOURCES: Final = (
    "kernels.prover",
    "symbolic.explore",
    "seeded",
    "exhaustive",
)

# Z3 and CrossHair keep state in globals, and some contracts replace the hash function. So workers
# that are threads take turns.
_ONE_AT_A_TIME: Final = threading.Lock()


def all_tasks(deep: bool = False) -> list[Task]:
    modules = [import_module(f"{__package__}.{source}") for source in SOURCES]
    return [task for module in modules for task in module.tasks(deep)]


def select(tasks: Sequence[Task], patterns: Sequence[str]) -> list[Task]:
    """Those whose name contains one of the shell patterns; all if there is no pattern."""

    def matches(task: Task, pattern: str) -> bool:
        return fnmatchcase(task.name, f"*{pattern}*")

    for pattern in patterns:
        if not any(matches(task, pattern) for task in tasks):
            raise InputError(f"no obligation matches {pattern!r}; see xtreap prove --list")
    chosen = [task for task in tasks if any(matches(task, pattern) for pattern in patterns)]
    return chosen if patterns else list(tasks)


def attempt(task: Task) -> Finding:
    """Run a task. If its tool fails, nothing is decided."""
    try:
        # CrossHair prints some of its complaints, which would spoil the JSON.
        with _ONE_AT_A_TIME, redirect_stdout(sys.stderr):
            finding = task.run()
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # CrossHair's internal errors are no Exception.
        return Finding(Verdict.UNDECIDED, f"the check itself failed: {describe(error)}")
    if task.binding and finding.verdict is Verdict.SEARCHED:
        return Finding(Verdict.UNDECIDED, f"only searched: {finding.detail}")
    return finding


def worst(findings: Iterable[Finding]) -> Verdict | None:
    """Refuted if any is, else undecided if any is, else None."""
    verdicts = {finding.verdict for finding in findings}
    return next((each for each in (Verdict.REFUTED, Verdict.UNDECIDED) if each in verdicts), None)
