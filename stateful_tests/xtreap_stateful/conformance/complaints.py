"""Picks from a program's standard error the lines that say what went wrong.

Python ends with that line. Node, Java, Go and the sanitizers put a long stack after it.
"""

import re
from typing import Final

_CAUSE: Final = re.compile(r"error|exception|panic|fatal|assert|abort|sanitizer|thrown", re.I)
# Frames of a stack are indented or numbered, or are a call such as Go's `main.fatal(0x1)`.
_FRAME: Final = re.compile(r"\s|\d+: |#\d|[\w./*()]+\([^:]*\)$")
_WHOLE: Final = 12
_PART: Final = 5


def cause_in(errors: str) -> list[str]:
    """The one line that says most, if there is any."""
    lines = _lines(errors)
    place = _place_of_cause(lines)
    return lines[-1:] if place is None else [lines[place]]


def excerpt(errors: str) -> str:
    """The cause and the lines after it, and the end."""
    lines = _lines(errors)
    if len(lines) > _WHOLE:
        place = _place_of_cause(lines) or 0
        if place + _WHOLE < len(lines):
            lines[place + _PART : -_PART] = ["..."]
        lines = lines[min(place, max(0, len(lines) - 2 * _PART)) :]
    return "\n".join(f"| {line}" for line in lines)


def _lines(errors: str) -> list[str]:
    return [line[:200].expandtabs() for line in errors.splitlines() if line.strip()]


def _place_of_cause(lines: list[str]) -> int | None:
    found = [at for at, line in enumerate(lines) if _CAUSE.search(line) and not _FRAME.match(line)]
    return found[-1] if found else None
