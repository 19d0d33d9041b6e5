"""The verdicts, and what can be found wrong."""

import traceback
from collections.abc import Iterable
from pathlib import Path
from typing import Final, Literal, NamedTuple

Verdict = Literal["pass", "fail", "undecided"]
Category = Literal["answer", "invariant", "cost", "exception"]

_SEVERITY: Final[tuple[Verdict, ...]] = ("pass", "undecided", "fail")


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """Nothing checked is nothing decided."""
    return max(verdicts, key=_SEVERITY.index, default="undecided")


class Failure(NamedTuple):
    """A check failed after operation `number`, counted from 1. All was well after `since`."""

    category: Category
    check: str
    message: str
    number: int
    since: int
    operation: str
    line: int | None
    buffer: str | None = None

    def __str__(self) -> str:
        line = f", line {self.line}" if self.line else ""
        place = f", at {self.buffer}" if self.buffer and self.category == "cost" else ""
        return f"operation {self.number:,} ({self.operation}{line}): {self.message}{place}"


def describe(error: Exception) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{error!r} was raised in {frame.name} ({Path(frame.filename).name}:{frame.lineno})"
