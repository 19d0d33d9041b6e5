"""`xtreap replay`: runs a trace against the spec and a queue, and prints each extraction."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager

from xtreap.errors import InputError
from xtreap.files.text import read_lines
from xtreap_audit.claims.counterexample import MARK, ClaimSubject
from xtreap_audit.claims.meter import Unusable
from xtreap_audit.workloads.traces import Trace, parse_trace
from xtreap_cli import targets
from xtreap_cli.common import HOLDS, VIOLATION
from xtreap_spec.rep import Element
from xtreap_stateful.conformance import script as scripts
from xtreap_stateful.conformance import traces
from xtreap_stateful.conformance.calls import Call, Reset
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.mirror import TargetMirror
from xtreap_stateful.conformance.subject import TargetSubject
from xtreap_stateful.conformance.target import Target
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.replay import ReplayFailure, replay, replay_on

_Lines = list[tuple[int, str]]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trace", metavar="TRACE", help="a file in the line format, or in DIMACS's")
    targets.add_arguments(parser, ranges=False)
    parser.epilog = (
        "A saved counterexample holds the flags it was found with; yours override them. "
        "On our own queue, --retired return lets keys return and allows set_priority."
    )


def run(arguments: argparse.Namespace) -> int:
    target = targets.target(arguments, ours=("retired",))
    lines = list(read_lines(arguments.trace))
    try:
        if target is None:
            _on_ours(lines, arguments)
        else:
            _on_theirs(lines, target, arguments)
    except Unusable as error:
        raise InputError(f"cannot check the costs of {target}: {error}") from None
    except ReplayFailure as failure:
        sys.stdout.flush()
        print(f"xtreap: {arguments.trace}, {failure}", file=sys.stderr)
        return VIOLATION
    return HOLDS


def _on_ours(lines: _Lines, arguments: argparse.Namespace) -> None:
    # Another queue need not wait for these to load.
    from xtreap_stateful.queue import subject as queue
    from xtreap_stateful.repository import subject as repository

    with _naming(arguments.trace):
        remarks = traces.read_remarks(lines)
        if remarks.format == 2:
            raise InputError("line 1: a trace with these flags needs --target or --exec")
        if remarks.resets:
            raise InputError(f"line {remarks.resets[0]}: a reset needs --target or --exec")
    if remarks.contract is not None:
        note = "this trace is from another queue; without --target or --exec it runs on ours"
        print(f"xtreap: {note}", file=sys.stderr)
    trace = parse_trace(arguments.trace, lines)
    comments = list(zip(trace.comment_lines, trace.comments, strict=True))
    with _naming(arguments.trace):
        # A tree's trace has one line of the queue's, which is only there to make it a trace.
        if tree := repository.read_script(comments):
            if arguments.retired is not None:
                raise InputError("its setup: a repository tree has no use for --retired")
            answers = replay(*tree)
        else:
            reinsert = None if arguments.retired is None else arguments.retired == "return"
            columns = trace.operations, trace.lines, trace.priority_type
            answers = replay(*queue.read_script(*columns, comments, reinsert))
    with closing(answers):
        _print(answers, trace)


def script_for_theirs(
    lines: _Lines, arguments: argparse.Namespace
) -> tuple[Contract, traces.Script, Trace]:
    """The trace's calls, and its saved flags under those given. The last part names its keys."""
    with _naming(arguments.trace):
        remarks = traces.read_remarks(lines)
        extended = remarks.format == 2 or traces.first_extra(lines) is not None
        script = traces.read_calls(lines) if extended else []
    trace = Trace() if extended else parse_trace(arguments.trace, lines)
    script += zip(trace.lines, trace.operations, strict=True)
    script += [(line, Reset()) for line in remarks.resets]
    script.sort(key=lambda pair: pair[0])
    contract = targets.contract(arguments, remarks.contract or Contract())
    if remarks.contract is None:  # In a counterexample, one more question could hide the fault.
        script = scripts.observed(contract, script)
    with _naming(arguments.trace):
        if arguments.priorities == "int" and (line := scripts.first_float(script)):
            raise InputError(f"line {line}: the trace has floats, but --priorities is int")
        return *scripts.fitted(contract, script), trace


def _on_theirs(lines: _Lines, target: Target, arguments: argparse.Namespace) -> None:
    contract, script, trace = script_for_theirs(lines, arguments)
    kind = ClaimSubject if any(line.strip() == MARK for _, line in lines) else TargetSubject
    with closing(kind(target, contract).mirror(Census())) as mirror:
        if contract.delete and not mirror.contract.delete:
            with _naming(arguments.trace):
                scripts.fitted(mirror.contract, script)
        left_out: list[int] = []
        try:
            _print(replay_on(mirror, _noting(script, mirror, left_out)), trace)
        finally:
            _say_what_was_left_out(left_out, contract)


def _noting(
    script: traces.Script, mirror: TargetMirror, left_out: list[int]
) -> Iterator[tuple[int, Call]]:
    for line, call in script:
        yield line, call
        if mirror.left_out > len(left_out):
            left_out.append(line)


def _say_what_was_left_out(lines: list[int], contract: Contract) -> None:
    if lines:
        held = "" if contract.decrease else ", or in the queue already (see --no-decrease)"
        print(
            f"xtreap: left out {len(lines):,} of the operations, the first at line {lines[0]}: "
            f"their keys are retired or absent (see --retired){held}",
            file=sys.stderr,
        )


def _print(answers: Iterable[Element | None], trace: Trace) -> None:
    for answer in answers:
        print("empty" if answer is None else f"{trace.name(answer.key)} {answer.priority}")


@contextmanager
def _naming(path: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}, {error}") from None
