"""Replays a trace on someone else's queue."""

from collections.abc import Callable, Iterator, Sequence

from xtreap.errors import InputError
from xtreap_spec.operations import Delete, ExtractMin, Operation
from xtreap_spec.rep import Element
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.finding import Finding, Kind, Reset, Step
from xtreap_stateful.conformance.play import Player
from xtreap_stateful.conformance.target import Connection, Target
from xtreap_stateful.core import subject
from xtreap_stateful.core.replay import ReplayFailure


def refuse_unfit(contract: Contract, operations: Sequence[Operation], lines: Sequence[int]) -> None:
    for line, operation in zip(lines, operations, strict=True):
        if isinstance(operation, Delete) and not contract.delete:
            raise InputError(f"line {line}: the trace deletes, but the queue is said to have none")


def replay(
    target: Target,
    contract: Contract,
    operations: Sequence[Operation],
    lines: Sequence[int],
    resets: Sequence[int],
    left_out: Callable[[int], None],
) -> Iterator[Element | None]:
    """The result of each extraction, until a `ReplayFailure`.

    `resets` are line numbers. `left_out` is told the line of each step that the contract excludes.
    """
    marks = [(line, Reset()) for line in resets]
    script: list[tuple[int, Step]] = [*zip(lines, operations, strict=True), *marks]
    script.sort(key=lambda pair: pair[0])
    with Connection(target, contract) as connection:
        player = Player(connection, contract)
        for line, step in script:
            if not player.play(step):
                left_out(line)
            if finding := player.settle():
                raise _failure(line, finding)
            if isinstance(step, ExtractMin):
                yield player.answer
        if player.sent[-1:] != [ExtractMin()]:
            # Only an answer shows that the last operations were survived. The trace does not ask
            # for it, so any answer will do.
            player.play(ExtractMin())
            if (finding := player.settle()) and finding.kind is not Kind.WRONG:
                raise _failure(max(lines, default=1), finding)


def _failure(line: int, finding: Finding) -> ReplayFailure:
    return ReplayFailure(line, subject.Finding("\n".join([finding.kind, *finding.verdict()])))
