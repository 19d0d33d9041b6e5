"""`xtreap audit --target` and `--exec`: someone else's queue against its own amortized claim."""

import argparse
import math
import shlex
import sys
import time
from dataclasses import fields, replace
from pathlib import Path
from typing import Final

from xtreap.errors import InputError
from xtreap.files.text import read_lines
from xtreap_audit.claims import workloads
from xtreap_audit.claims.meter import Unusable
from xtreap_audit.claims.run import COUNTEREXAMPLE, UPDATES, TargetAudit
from xtreap_audit.claims.search import OPERATIONS, Limits
from xtreap_audit.suite import Audit
from xtreap_cli import replay, targets
from xtreap_cli.common import SHRINKING_SHARE, positive_int, positive_seconds, progress
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.subject import TargetSubject

__all__ = ["UPDATES", "add_arguments", "audit_target", "last_words", "subject"]

_LIMITS: Final = ("operations", "runs", "seconds")
_SPELT: Final = ("trace", "encoding", "workload", "n", "seed", "every", *_LIMITS)
_OURS_ONLY: Final = ("graph", "lam", "alpha", "block", "memory")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    targets.add_arguments(parser, ranges=True)
    add = parser.add_argument_group(
        "the search for your queue's worst sequence",
        f"It stops at the first limit reached; with none, after {OPERATIONS:,} operations.",
    ).add_argument
    add("--operations", type=positive_int, metavar="N", help="after N operations")
    add("--runs", type=positive_int, metavar="N", help="after N sequences")
    add("--seconds", type=positive_seconds, metavar="N", help="after N seconds, shrinking included")


def subject(arguments: argparse.Namespace) -> TargetSubject | None:
    """None stands for our own queue. A flag that has no meaning for the one chosen is refused."""
    target = targets.target(arguments, ours=("retired",))
    for name in _LIMITS if target is None else _OURS_ONLY:
        if getattr(arguments, name) is not None:
            side = "only with" if target is None else "only without"
            raise InputError(f"--{name} has a meaning {side} --target or --exec")
    if target is not None:
        return TargetSubject(target, targets.contract(arguments, Contract()))
    if arguments.workload in workloads.SUMMARIES:
        raise InputError(f"the workload {arguments.workload} needs --target or --exec")
    if arguments.retired == "avoid":
        raise InputError("--retired avoid needs --target or --exec; ours has stay and return")
    return None


def audit_target(arguments: argparse.Namespace, target: TargetSubject) -> Audit:
    audit = Audit(arguments.target or arguments.exec, _command(arguments))
    try:
        if arguments.trace is None:
            auditor, seconds = _audit_workloads(audit, target, arguments)
        else:
            auditor, seconds = _audit_trace(audit, target, arguments), arguments.seconds or math.inf
        if audit.verdict == "fail":
            print("xtreap: found a fault; shrinking it (Ctrl-C keeps it as it is)", file=sys.stderr)
        auditor.finish(seconds)
    except Unusable as error:
        raise InputError(f"cannot audit {target.target}: {error}") from None
    _spare_the_input(audit, arguments)
    return audit


def _spare_the_input(audit: Audit, arguments: argparse.Namespace) -> None:
    for name in list(audit.traces) if arguments.trace else ():
        if Path(arguments.out, name).resolve() == Path(arguments.trace).resolve():
            del audit.traces[name]
            audit.notes.append(f"{arguments.trace} is the input, so it was left as it is")


def last_words(audit: Audit, arguments: argparse.Namespace) -> list[str]:
    if COUNTEREXAMPLE not in audit.traces:
        return []
    path = shlex.quote(str(Path(arguments.out, COUNTEREXAMPLE)))
    return [f"To see it again: xtreap replay {path}{targets.naming_flag(arguments)}"]


def _audit_workloads(
    audit: Audit, target: TargetSubject, arguments: argparse.Namespace
) -> tuple[TargetAudit, float]:
    """Also the seconds that are left for shrinking."""
    n, seed, chosen = arguments.n or UPDATES, arguments.seed or 0, arguments.workload
    auditor = TargetAudit(audit, target, arguments.every or 1)
    fitting = [
        each for each in workloads.NAMES if not workloads.missing_flag(each, auditor.contract)
    ]
    names = [chosen] if chosen else fitting
    with progress("auditing", " workloads") as report:
        auditor.add_workloads(names, n, seed, report)
    given = {name: value for name in _LIMITS if (value := getattr(arguments, name)) is not None}
    limits = Limits(**{"operations": math.inf} | given) if given else Limits()
    start = time.monotonic()
    if not auditor.record["has_potential"]:
        auditor.add_growth(chosen or "every-method", n, seed)
    elif given or not chosen:
        with progress("searching", " operations") as report:
            auditor.add_search(names, n, seed, limits, report)
    left = limits.seconds - (time.monotonic() - start)
    return auditor, max(left, SHRINKING_SHARE * limits.seconds)


def _audit_trace(audit: Audit, target: TargetSubject, arguments: argparse.Namespace) -> TargetAudit:
    if arguments.operations or arguments.runs:
        raise InputError("--operations and --runs limit the search, and a trace has none")
    contract, script, _ = replay.script_for_theirs(
        list(read_lines(arguments.trace, arguments.encoding)), arguments
    )
    auditor = TargetAudit(audit, replace(target, contract=contract), arguments.every or 1)
    auditor.add_run(arguments.trace, [call for _, call in script], [line for line, _ in script])
    return auditor


def _command(arguments: argparse.Namespace) -> str:
    defaults = {} if arguments.trace else {"n": UPDATES, "seed": 0}
    words = []
    for name in (*(field.name for field in fields(Contract)), *_SPELT):
        value, flag = getattr(arguments, name), targets.flag_of(name)
        if (value := defaults.get(name) if value is None else value) is None:
            continue
        text = ",".join(value) if isinstance(value, list) else str(value)
        spelt = [f"{flag}={text}"] if text.startswith("-") else [flag, text]
        words += [flag] if isinstance(value, bool) else spelt
    return f"xtreap audit{targets.naming_flag(arguments)} {shlex.join(words)}"
