"""Our queue or treap as a subject of the shrinker and the replay."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Final

from xtreap.errors import InputError
from xtreap.structure.geometry import Geometry
from xtreap_spec.operations import Operation, SetPriority, Update
from xtreap_stateful.core.batches import calls_of
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.subject import Finding, Mirror, Subject
from xtreap_stateful.queue import scripts
from xtreap_stateful.queue.calls import Call
from xtreap_stateful.queue.mirror import OracleMirror, QueueMirror
from xtreap_stateful.queue.ours import Setup
from xtreap_stateful.queue.scripts import Line

# A longer trace without a setup runs compiled, and its invariants are checked at intervals.
SHORT: Final = 1000


@dataclass(frozen=True)
class QueueSubject(Subject[Call]):
    setup: Setup
    long: bool = False

    def mirror(self, census: Census) -> Mirror[Call]:
        return (OracleMirror if self.long else QueueMirror)(self.setup.open(census), census)

    def trace(self, calls: Sequence[Call], finding: Finding) -> str:
        return scripts.write(self.setup, calls, finding.text)

    def simpler(self) -> "QueueSubject":
        return QueueSubject(replace(self.setup, memory="plain", strict=False, tight=False))


def read_script(
    operations: Sequence[Operation],
    lines: Sequence[int],
    priority_type: type[int] | type[float] = int,
    comments: Iterable[tuple[int, str]] = (),
    reinsert: bool | None = None,
) -> tuple[QueueSubject, Iterable[tuple[int, Call]]]:
    """What a trace is replayed on, and its numbered calls. Raises InputError for a bad comment.

    `lines` numbers the operations. A comment is its line number and its text without the `#`.
    `reinsert` says whether keys return; by default the setup does, and without one they do not.
    """
    setup, directives = _read_comments(comments)
    floats = priority_type is float
    long = setup is None and not directives and len(operations) > SHORT
    if setup is None:
        geometry, memory = (Geometry(256, 0.5), "ram") if long else (Geometry(4, 1), "plain")
        setup = Setup(geometry, floats=floats, memory=memory)
    if reinsert is not None:
        if reinsert and (setup.strict or setup.x is not None):
            raise InputError("its setup: only a queue that is not strict can let keys return")
        setup = replace(setup, reinsert=reinsert)
    script = sorted([*zip(lines, operations, strict=True), *directives], key=lambda pair: pair[0])
    for number, line in script:
        _refuse_unfit(setup, number, line)
    calls = calls_of([line for _, line in script])
    return QueueSubject(setup, long), [(script[position][0], call) for position, call in calls]


def _read_comments(
    comments: Iterable[tuple[int, str]],
) -> tuple[Setup | None, list[tuple[int, Line]]]:
    setup, directives = None, []
    for number, comment in comments:
        try:
            meaning = scripts.read_comment(comment.strip())
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
        if isinstance(meaning, Setup):
            if setup is not None:
                raise InputError(f"line {number}: a trace has only one setup")
            setup = meaning
        elif meaning is not None:
            directives.append((number, meaning))
    return setup, directives


def _refuse_unfit(setup: Setup, number: int, line: Line) -> None:
    if not scripts.supports(setup, line):
        structure = "the queue" if setup.x is None else "a lone treap"
        raise InputError(f"line {number}: {structure} has no such operation")
    if isinstance(line, SetPriority) and not setup.reinsert:
        raise InputError(f"line {number}: set_priority needs --retired return")
    if isinstance(line, Update | SetPriority):
        if setup.floats and float(line.priority) != line.priority:
            raise InputError(f"line {number}: the setup has floats, and none is {line.priority}")
        if not setup.floats and not isinstance(line.priority, int):
            raise InputError(f"line {number}: the setup has integer priorities, the trace floats")
