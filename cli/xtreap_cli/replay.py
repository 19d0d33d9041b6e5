"""`xtreap replay`: runs a trace against the spec and a queue, and prints each extraction."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from xtreap.errors import InputError
from xtreap_audit.workloads.traces import Trace, read_trace
from xtreap_cli import targets
from xtreap_cli.common import HOLDS, VIOLATION
from xtreap_spec.rep import Element
from xtreap_stateful.conformance import replay as theirs
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.saved import read_remarks
from xtreap_stateful.core.replay import ReplayFailure, replay
from xtreap_stateful.queue import subject as queue
from xtreap_stateful.repository import subject as repository


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trace", metavar="TRACE", help="a file in the line format, or in DIMACS's")
    targets.add_arguments(parser, ranges=False)
    parser.epilog = "A saved counterexample holds the flags it was found with; yours override them."


def run(arguments: argparse.Namespace) -> int:
    trace = read_trace(arguments.trace)
    left_out: list[int] = []
    try:
        for answer in _answers(trace, arguments, left_out):
            print("empty" if answer is None else f"{trace.name(answer.key)} {answer.priority}")
    except ReplayFailure as failure:
        sys.stdout.flush()
        print(f"xtreap: {arguments.trace}, {failure}", file=sys.stderr)
        return VIOLATION
    finally:
        if left_out:
            print(
                f"xtreap: left out {len(left_out):,} of the operations, the first at line "
                f"{left_out[0]}: their keys are retired or absent (see --retired)",
                file=sys.stderr,
            )
    return HOLDS


def _answers(
    trace: Trace, arguments: argparse.Namespace, left_out: list[int]
) -> Iterator[Element | None]:
    target = targets.target(arguments)
    operations, lines = trace.operations, trace.lines
    comments = list(zip(trace.comment_lines, trace.comments, strict=True))
    with _naming(arguments.trace):
        remarks = read_remarks(comments)
    if target is None:
        if remarks.contract is not None:
            note = "this trace is from another queue; without --target or --exec it runs on ours"
            print(f"xtreap: {note}", file=sys.stderr)
        with _naming(arguments.trace):
            if remarks.resets:
                raise InputError(f"line {remarks.resets[0]}: a reset needs --target or --exec")
            # A tree's trace has one line of the queue's, which is only there to make it a trace.
            if tree := repository.read_script(comments):
                return replay(*tree)
            return replay(*queue.read_script(operations, lines, trace.priority_type, comments))
    contract = targets.contract(arguments, remarks.contract or Contract())
    with _naming(arguments.trace):
        theirs.refuse_unfit(contract, operations, lines)
    return theirs.replay(target, contract, operations, lines, remarks.resets, left_out.append)


@contextmanager
def _naming(path: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}, {error}") from None
