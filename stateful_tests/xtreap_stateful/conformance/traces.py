"""A failure as a trace file. A comment holds the contract, so that replay needs no flags.

Format 1 is the line format, which any of our commands reads. Format 2 is for what that lacks: it
has any line of the protocol, and more flags.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Final

from xtreap.errors import InputError
from xtreap.files.numbers import parse_number
from xtreap_spec.rep import Priority
from xtreap_stateful.conformance.calls import EXTRAS, Call, Reset, line_of, method_of, read_call
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.core.subject import Finding

_MARK: Final = "xtreap-conformance:"
# The ranges and `also` only steer the search; what it found is in the trace.
_TERMS: Final = ("ties", "retired", "delete", "timeout")
_TERMS_OF_FORMAT_2: Final = ("decrease", "priorities", "max_first")
_SHOWN: Final = 40
_WIDTH: Final = 200

Script = list[tuple[int, Call]]


@dataclass
class Remarks:
    """What a trace's comments say: the contract, if any, its format, and the line of each reset."""

    contract: Contract | None = None
    format: int = 1
    resets: list[int] = field(default_factory=list)


def write(contract: Contract, calls: Sequence[Call], finding: Finding) -> str:
    plain = all(getattr(contract, name) == getattr(Contract, name) for name in _TERMS_OF_FORMAT_2)
    plain = plain and not any(method_of(call) in EXTRAS for call in calls)
    names = _TERMS if plain else _TERMS + _TERMS_OF_FORMAT_2
    terms = {"format": 1 if plain else 2, **{name: getattr(contract, name) for name in names}}
    lines = [f"# {_MARK} {json.dumps(terms)}"]
    lines += [f"# {_MARK} reset" if call == Reset() else line_of(call) for call in calls]
    # The quotation mark keeps the target's own words from being read as one of ours.
    lines += [f"# > {line}" for line in finding.text.split("\n")]
    return "\n".join(lines) + "\n"


def describe(calls: Sequence[Call], finding: Finding) -> str:
    """The trace, without its middle if it is long, then the expected and the actual answer."""
    lines = list(map(line_of, calls))
    count = len(lines) - calls.count(Reset())
    kind, *verdict = finding.text.split("\n")
    if len(lines) > _SHOWN:
        lines[5:-10] = [f"... {len(lines) - 15:,} more ..."]
    body = [f"    {line[:_WIDTH]}{' ...' * (len(line) > _WIDTH)}" for line in lines]
    return "\n".join([f"{kind} after {count:,} operation{'s' * (count != 1)}:", *body, *verdict])


def read_remarks(lines: Iterable[tuple[int, str]]) -> Remarks:
    """From a file's numbered lines. Raises InputError."""
    remarks = Remarks()
    for number, line in lines:
        before, mark, text = line.partition(_MARK)
        if not mark or before.strip(' \t"') != "#":
            continue
        if text.strip() == "reset":
            remarks.resets.append(number)
            continue
        try:
            terms = dict(json.loads(text))
            remarks.format = terms.pop("format", None)
            if remarks.format not in (1, 2):
                raise ValueError("this version reads only formats 1 and 2")
            if remarks.contract is not None:
                raise ValueError("a trace has only one")
            remarks.contract = Contract(**terms)
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError(f"line {number}: the saved flags cannot be used: {error}") from None
    return remarks


def first_extra(lines: Iterable[tuple[int, str]]) -> int | None:
    """The number of the first line that only format 2 has."""
    for number, line in lines:
        if (words := _words(line)) and words[0] in (*EXTRAS, "reset"):
            return number
    return None


def read_calls(lines: Iterable[tuple[int, str]]) -> Script:
    """The calls of a trace in format 2. Raises InputError."""

    def priority(word: str) -> Priority:
        return parse_number(word, "priority")

    script = []
    for number, line in lines:
        try:
            if words := _words(line):
                script.append((number, read_call(words, priority)))
        except ValueError as error:
            raise InputError(f"line {number}: {error}") from None
    if not script:
        raise InputError("line 1: the trace has no operations")
    return script


def _words(line: str) -> list[str]:
    return line.partition("#")[0].split()
