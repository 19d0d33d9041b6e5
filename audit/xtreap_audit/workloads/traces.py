"""Reads queue traces: our line format, and that of the 5th DIMACS challenge."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Final

from xtreap.files.numbers import INTEGER, is_number, parse_integer, parse_number
from xtreap.files.tables.rows import loose_split
from xtreap.files.text import FilePath, Progress, fault, is_decoded, quote, read_lines
from xtreap_spec.operations import Delete, ExtractMin, Operation, SetPriority, Update

MAX_OPERATIONS: Final = 10**8

_OURS: Final = {
    "update": "KEY PRIORITY",
    "set_priority": "KEY PRIORITY",
    "delete": "KEY",
    "extract_min": "",
}
_DIMACS: Final = {
    "pqh": "[N]",
    "ins": "PRIORITY [NAME]",
    "dcr": "PRIORITY NAME",
    "dmn": "",
    "fmn": "",
}
_USAGE: Final = _OURS | _DIMACS
_ARITIES: Final = {
    command: range(len(usage.split()) - usage.count("["), len(usage.split()) + 1)
    for command, usage in _USAGE.items()
}
_COMMENT: Final = re.compile(r'\s*"?(?:#|com\b)(.*)', re.IGNORECASE)
# A spreadsheet puts its separator straight after the command, or saves a row of separators.
_SEPARATOR: Final = re.compile(r'\s*+"?\w*+"?\s*+([,;|])')
_SEP_LINE: Final = re.compile(r'"?sep=."?$', re.IGNORECASE)
_GROUPING: Final = re.compile(r"(?<=[0-9])[\xa0\u202f](?=[0-9]{3}\b)")
_EXTRACT_MIN: Final = ExtractMin()


@dataclass
class Trace:
    """`lines[i]` is the line of `operations[i]`. Every priority is a `priority_type`.

    `comments` has the text of each line that is a comment, without its mark, and `comment_lines`
    its line. In a DIMACS trace each insertion gets a fresh key, from 1, and `names` has its name.
    An `fmn` changes nothing, so it is no operation: `peeks` has the number of operations before
    each.
    """

    operations: list[Operation] = field(default_factory=list)
    priority_type: type[int] | type[float] = int
    lines: list[int] = field(default_factory=list)
    names: dict[int, str] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)
    comment_lines: list[int] = field(default_factory=list)
    peeks: list[int] = field(default_factory=list)

    def name(self, key: int) -> str:
        """What the file calls a key."""
        return self.names.get(key, str(key))


def read_trace(
    path: FilePath, encoding: str | None = None, progress: Progress | None = None
) -> Trace:
    """Priorities are integers if all are written as integers. Raises InputError, with the line."""
    return parse_trace(path, read_lines(path, encoding, progress))


def parse_trace(path: FilePath, lines: Iterable[tuple[int, str]]) -> Trace:
    reader = _Reader()
    for number, line in lines:
        try:
            reader.read(number, line)
        except ValueError as error:
            raise fault(path, number, str(error)) from None
    trace = reader.trace
    if not trace.operations and not trace.peeks:
        if reader.title is not None:
            raise fault(path, reader.title[0], _unknown(reader.title[1]))
        raise fault(path, None, "the trace has no operations")
    if trace.priority_type is float:
        _make_floats(path, trace)
    return trace


class _Reader:
    def __init__(self) -> None:
        self.trace = Trace()
        self.title: tuple[int, str] | None = None
        self._dimacs: bool | None = None
        self._keys: dict[str, int] = {}
        self._insertions = 0

    def read(self, number: int, line: str) -> None:
        if comment := _COMMENT.match(line):
            self.trace.comments.append(comment[1].strip())
            self.trace.comment_lines.append(number)
            return
        words = _words(line)
        if not words:
            return
        command, arguments = words[0].lower(), words[1:]
        if command not in _USAGE:
            if self._dimacs is not None or not _is_title(command, arguments):
                raise ValueError(_unknown(words[0]))
            self.title = self.title or (number, words[0])
            return
        self._check(command, arguments)
        operation = self._operation(command, arguments)
        if operation is not None:
            if len(self.trace.operations) == MAX_OPERATIONS:
                raise ValueError(f"a trace has at most {MAX_OPERATIONS:,} operations")
            self.trace.operations.append(operation)
            self.trace.lines.append(number)

    def _check(self, command: str, arguments: list[str]) -> None:
        if self._dimacs is None:
            self._dimacs = command in _DIMACS
        if self._dimacs != (command in _DIMACS):
            raise ValueError(f"{command!r} mixes the DIMACS format with the line format")
        if len(arguments) not in _ARITIES[command]:
            usage = f"{command} {_USAGE[command]}".strip()
            found = quote(" ".join([command, *arguments]))
            raise ValueError(f"expected {usage!r}, but found {found}")

    def _operation(self, command: str, arguments: list[str]) -> Operation | None:
        match command, arguments:
            case "update", [key, priority]:
                return Update(parse_integer(key, "key"), self._priority(priority))
            case "set_priority", [key, priority]:
                return SetPriority(parse_integer(key, "key"), self._priority(priority))
            case "delete", [key]:
                return Delete(parse_integer(key, "key"))
            case "extract_min" | "dmn", _:
                return _EXTRACT_MIN
            case "ins", [priority, *name]:
                return Update(self._fresh_key(*name), self._priority(priority))
            case "dcr", [priority, name]:
                if _spelling(name) not in self._keys:
                    raise ValueError(f"the name {quote(name)} was never inserted")
                return Update(self._keys[_spelling(name)], self._priority(priority))
            case "fmn", _:
                self.trace.peeks.append(len(self.trace.operations))
            case "pqh", [size]:
                parse_integer(size, "size")
        return None

    def _priority(self, text: str) -> float:
        priority = parse_number(text, "priority")
        if isinstance(priority, float):
            self.trace.priority_type = float
        return priority

    def _fresh_key(self, name: str | None = None) -> int:
        self._insertions += 1
        if name is not None:
            if not is_decoded(name):
                raise ValueError(f"the name {quote(name)} is not UTF-8; save the file as UTF-8")
            self._keys[_spelling(name)] = self._insertions
            self.trace.names[self._insertions] = name
        return self._insertions


def _words(line: str) -> list[str]:
    line = line.partition("#")[0].replace("−", "-")
    separator = _SEPARATOR.match(line)
    if separator is not None:
        # A cell such as "1,200" is one word, so that it is refused and not read as two.
        return [cell for cell in loose_split(line, separator[1]) if cell]
    if line.isascii():
        return [] if _SEP_LINE.match(line) else line.replace('"', "").split()
    return _GROUPING.sub("'", line).replace('"', "").split()


def _spelling(name: str) -> str:
    """DIMACS names are numbers, so 07 is 7."""
    return str(parse_integer(name, "name")) if INTEGER.fullmatch(name) else name


def _is_title(first: str, others: list[str]) -> bool:
    """A title is prose. A word with only numbers after it may be a command that is misspelt."""
    return not all(map(is_number, others)) and not get_close_matches(first, _USAGE, cutoff=0.7)


def _unknown(word: str) -> str:
    return (
        f"{quote(word)} is not a command; a trace has update, set_priority, delete and "
        "extract_min, or DIMACS's ins, dcr, dmn and fmn, and a comment starts with #"
    )


def _make_floats(path: FilePath, trace: Trace) -> None:
    for position, operation in enumerate(trace.operations):
        if isinstance(operation, Update | SetPriority):
            if float(operation.priority) != operation.priority:
                cause = f"the trace has float priorities, and no float is {operation.priority}"
                raise fault(path, trace.lines[position], cause)
            # The queue stores -0.0 as 0.0, and the spec should print the same.
            trace.operations[position] = replace(operation, priority=operation.priority + 0.0)
