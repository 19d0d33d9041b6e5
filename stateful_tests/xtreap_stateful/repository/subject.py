"""The repository tree as a subject: its calls are written as a trace, and read back.

The line format has only the queue's operations, so each call is a comment with a prefix of its own.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, astuple, dataclass, replace
from itertools import chain
from typing import Final

from xtreap.errors import InputError
from xtreap.kernels.cells import INT_MAX, INT_MIN
from xtreap.repository.geometry import BoxGeometry
from xtreap_spec.operations import ExtractMin
from xtreap_stateful.core.calls import Ration
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.rationed import MEMORIES
from xtreap_stateful.core.subject import Finding, Subject
from xtreap_stateful.repository.mirror import (
    Extract,
    Insert,
    InsertMany,
    TreeCall,
    TreeMirror,
    TreeSetup,
)

FORMAT: Final = 1
PREFIX: Final = "xtreap-tree:"
_NAMES: Final = {Insert: "insert", InsertMany: "insert_many", Extract: "extract", Ration: "ration"}


@dataclass(frozen=True)
class TreeSubject(Subject[TreeCall]):
    setup: TreeSetup

    def mirror(self, census: Census) -> TreeMirror:
        return TreeMirror(self.setup, census)

    def simpler(self) -> "TreeSubject":
        return TreeSubject(replace(self.setup, memory="plain"))

    def trace(self, calls: Sequence[TreeCall], finding: Finding) -> str:
        header = json.dumps({"format": FORMAT, **asdict(self.setup)})
        lines = [f"# Failure: {' '.join(finding.text.split())}", f"# {PREFIX} setup {header}"]
        # A trace without an operation is refused.
        return "\n".join([*lines, *map(_line, calls), str(ExtractMin()), ""])


def _line(call: TreeCall) -> str:
    numbers = chain.from_iterable(call.pairs) if isinstance(call, InsertMany) else astuple(call)
    return " ".join(["#", PREFIX, _NAMES[type(call)], *map(str, numbers)])


def read_script(
    comments: Iterable[tuple[int, str]],
) -> tuple[TreeSubject, list[tuple[int, TreeCall]]] | None:
    """The tree and its numbered calls among a trace's comments, or None if they have no tree.

    A comment is its line number and its text without the `#`. Raises InputError for a bad one.
    """
    setup, calls = None, []
    for number, comment in comments:
        if comment.strip().startswith(PREFIX):
            text = comment.strip().removeprefix(PREFIX).strip()
            try:
                if setup is None:
                    setup = _read_setup(text)
                else:
                    calls.append((number, _read_call(text)))
            except (TypeError, ValueError, RecursionError) as error:
                raise InputError(f"line {number}: {error}") from None
    return None if setup is None else (TreeSubject(setup), calls)


def _read_setup(text: str) -> TreeSetup:
    name, _, rest = text.partition(" ")
    if name != "setup":
        raise ValueError("a tree's first line is its setup")
    fields = dict(json.loads(rest))
    if fields.pop("format", None) != FORMAT:
        raise ValueError(f"this version reads only format {FORMAT}")
    setup = TreeSetup(BoxGeometry(**fields.pop("geometry", {})), **fields)
    if setup.memory not in MEMORIES:
        raise ValueError(f"the memory is one of {', '.join(MEMORIES)}")
    return setup


def _read_call(text: str) -> TreeCall:
    name, _, rest = text.partition(" ")
    numbers = [int(word) for word in rest.split()]
    if not all(INT_MIN <= number <= INT_MAX for number in numbers):
        raise ValueError("a number is outside the signed 64-bit range")
    match name, numbers:
        case "insert", [key, value]:
            return Insert(key, value)
        case "insert_many", _ if len(numbers) % 2 == 0:
            return InsertMany(tuple(zip(numbers[::2], numbers[1::2], strict=True)))
        case "extract", [key]:
            return Extract(key)
        case "ration", [granted, refused] if min(numbers) >= 0:
            return Ration(granted, refused)
    raise ValueError(
        f"after {PREFIX!r} comes insert KEY VALUE, insert_many KEY VALUE ..., extract KEY "
        "or ration GRANTED REFUSED"
    )
