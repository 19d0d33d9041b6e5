"""Reads the line with which a target answers a question."""

import re
from fractions import Fraction
from typing import Final

from xtreap_spec.rep import Priority
from xtreap_stateful.conformance.calls import Check, Contains, IsEmpty, Len, Question, method_of
from xtreap_stateful.conformance.finding import Kind, Misbehaviour
from xtreap_stateful.conformance.spec import Pair
from xtreap_stateful.core.calls import ExtractMany

# The elements shown, a size, a truth, or None for an invariant that holds.
Answer = tuple[Pair, ...] | int | bool | None

_INTEGER: Final = re.compile(r"[+-]?\d{1,40}", re.ASCII)
_RATIO: Final = re.compile(r"[+-]?\d{1,400}/[1-9]\d{0,400}", re.ASCII)
_FLOAT: Final = re.compile(
    r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?)", re.ASCII | re.IGNORECASE
)
_DECIMAL: Final = re.compile(
    r"[+-]?(?:\d{1,400}(?:\.\d{0,400})?|\.\d{1,400})(?:[eE][+-]?\d{1,3})?", re.ASCII
)
_TRUTHS: Final = {"true": True, "1": True, "false": False, "0": False}
_SHOWN: Final = 8


def read_answer(question: Question, line: str, floats: bool) -> Answer:
    """Raises Misbehaviour if the line is no such answer, or reports a broken invariant."""
    if isinstance(question, Check):
        if line == "ok":
            return None
        raise Misbehaviour(Kind.INVARIANT, line[:300])
    if isinstance(question, Len):
        if _INTEGER.fullmatch(line):
            return int(line)
        raise _nonsense(line, "a number", method_of(question))
    if isinstance(question, Contains | IsEmpty):
        if line.lower() in _TRUTHS:
            return _TRUTHS[line.lower()]
        raise _nonsense(line, "true or false", method_of(question))
    words, many = line.split(), isinstance(question, ExtractMany)
    if line == "empty" or (many and not words):
        return ()
    keys, priorities = words[::2], words[1::2]
    fits = len(words) % 2 == 0 if many else len(words) == 2
    if fits and all(map(_INTEGER.fullmatch, keys)) and all(map(_FLOAT.fullmatch, priorities)):
        # JavaScript writes a large float as an integer that is only close to it.
        return tuple(
            zip(map(int, keys), map(float if floats else _number, priorities), strict=True)
        )
    raise _nonsense(line, f"KEY PRIORITY{' ...' * many} or empty", method_of(question))


def read_amount(line: str) -> int | Fraction | None:
    """The exact value of an integer, a decimal or a ratio such as 3/2. None if it is neither."""
    if _INTEGER.fullmatch(line):
        return int(line)
    if not (_RATIO.fullmatch(line) or _DECIMAL.fullmatch(line)):
        return None
    amount = Fraction(line)
    return amount.numerator if amount.denominator == 1 else amount


def text_of(answer: Answer) -> str:
    """As in the protocol, but cut short."""
    if not isinstance(answer, tuple):
        return "ok" if answer is None else str(answer).lower()
    shown = ", ".join(f"{key} {priority}" for key, priority in answer[:_SHOWN]) or "empty"
    return shown if len(answer) <= _SHOWN else f"{shown} and {len(answer) - _SHOWN:,} more"


def _number(word: str) -> Priority:
    return int(word) if _INTEGER.fullmatch(word) else float(word)


def _nonsense(line: str, form: str, method: str) -> Misbehaviour:
    detail = f"the protocol has one line, {form}, for {method}, and no other"
    return Misbehaviour(Kind.NONSENSE, f"the line {line[:100]!r}", detail)
