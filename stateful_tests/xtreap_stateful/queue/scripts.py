"""Writes a machine's calls as a trace, and reads them back.

What the line format lacks goes in comments that start with `xtreap:`, so any other reader still
sees a plain trace. A bulk call is its single operations between a mark and `end`.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict, astuple
from typing import Final

from xtreap.errors import InputError
from xtreap.structure.geometry import Geometry
from xtreap_spec.operations import ExtractMin, Operation, Update
from xtreap_stateful.core.batches import Mark, lines_of
from xtreap_stateful.core.calls import DeleteMany, ExtractMany, PeekMin, Ration, UpdateMany
from xtreap_stateful.core.rationed import MEMORIES
from xtreap_stateful.queue.calls import Call, Count, Directive, FlushDown, PutBack, Reload, Split
from xtreap_stateful.queue.ours import Setup

FORMAT: Final = 1
PREFIX: Final = "xtreap:"

Line = Call | Mark

_DIRECTIVES: Final[dict[str, type[Directive]]] = {
    "peek_min": PeekMin,
    "count": Count,
    "reload": Reload,
    "put_back": PutBack,
    "split": Split,
    "flush_down": FlushDown,
    "ration": Ration,
}
_MARKS: Final = {str(mark): mark for mark in map(Mark, (UpdateMany, DeleteMany, ExtractMany, None))}
_NAMES: Final = {kind: name for name, kind in _DIRECTIVES.items()}


def write(setup: Setup, calls: Sequence[Call], remark: str) -> str:
    lines = lines_of(calls)
    header = json.dumps({"format": FORMAT, **asdict(setup)})
    text = [f"# Failure: {' '.join(remark.split())}", f"# {PREFIX} setup {header}"]
    text += map(_text, lines)
    if not any(isinstance(line, Operation) for line in lines):
        text.append(str(ExtractMin()))  # A trace without an operation is refused.
    return "\n".join(text) + "\n"


def read_comment(comment: str) -> Setup | Line | None:
    """What a comment's text says, or None if it is only prose. Raises InputError."""
    if not comment.startswith(PREFIX):
        return None
    name, _, rest = comment.removeprefix(PREFIX).strip().partition(" ")
    if name == "setup":
        return _read_setup(rest)
    try:
        numbers = [int(word) for word in rest.split()]
        if all(0 <= number < 2**63 for number in numbers):
            return _DIRECTIVES[name](*numbers) if numbers or name in _DIRECTIVES else _MARKS[name]
    except (KeyError, TypeError, ValueError):
        pass
    raise InputError(
        f"after {PREFIX!r} comes setup JSON, update_many, delete_many, extract_many, end, "
        "peek_min, count, reload, put_back COUNT, split, flush_down KEEP or ration GRANTED REFUSED"
    )


def supports(setup: Setup, line: Line) -> bool:
    if setup.x is None:
        return not isinstance(line, Split | FlushDown) and (
            setup.drainable or not isinstance(line, PutBack)
        )
    return line != Mark(DeleteMany) and isinstance(
        line, Update | ExtractMin | Split | FlushDown | Mark
    )


def _text(line: Line) -> str:
    if isinstance(line, Mark):
        return f"# {PREFIX} {line}"
    if isinstance(line, Directive):
        return " ".join(["#", PREFIX, _NAMES[type(line)], *map(str, astuple(line))])
    return str(line)


def _read_setup(text: str) -> Setup:
    try:
        fields = dict(json.loads(text))
        if fields.pop("format", None) != FORMAT:
            raise ValueError(f"this version reads only format {FORMAT}")
        fractions = dict(fields.pop("geometry", {}))
        fractions.pop(
            "keep", None
        )  # Older traces have it. Like all fractions, it changed no answer.
        setup = Setup(Geometry(**fractions), **{"drainable": False, **fields})
        if setup.memory not in MEMORIES:
            raise ValueError(f"the memory is one of {', '.join(MEMORIES)}")
        switches = setup.floats, setup.strict, setup.reinsert, setup.drainable, setup.tight
        if any(type(switch) is not bool for switch in switches):
            raise ValueError("floats, strict, reinsert, drainable and tight are true or false")
        if setup.x is not None and (type(setup.x) is not int or not 0 < setup.x < 2**63):
            raise ValueError("x is null or a whole number from 1")
        if setup.x is not None and (setup.strict or setup.reinsert):
            raise ValueError("only the queue can be strict, or let keys return")
        if setup.strict and setup.reinsert:
            raise ValueError("a strict queue cannot let keys return")
        setup.geometry.shape(setup.x or 1)
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"the setup cannot be used: {error}") from None
    return setup
