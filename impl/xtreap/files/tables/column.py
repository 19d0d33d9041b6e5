"""A column of a table's first rows, and what can be said of its cells."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Final

from xtreap.files import spelling
from xtreap.files.numbers import is_amount
from xtreap.files.text import quote

_DATE: Final = re.compile(r"(?:19|20)[0-9]{2}(?:0[1-9]|1[0-2])[0-3][0-9](?:[0-9]{6})?")
# From 1989 to 2103, in seconds or in thousandths of them, down to nanoseconds.
_UNIX_TIME: Final = re.compile(r"(?:[6-9][0-9]{8}|[1-3][0-9]{9})(?:[0-9]{3}){0,3}(?:\.[0-9]*)?")


class Column:
    """A column's position from 0, its name if it has one, and its first cells."""

    def __init__(self, at: int, name: str, cells: Sequence[str]) -> None:
        self.at, self.name, self.cells = at, name, cells
        self.distinct = set(cells) - {""}

    def __str__(self) -> str:
        return f"column {self.at + 1}" + (f" ({quote(self.name)})" if self.name else "")

    @cached_property
    def kind(self) -> str:
        if spelling.integers(list(self.distinct), lenient=True) is not None:
            return "integers" if self.distinct else "empty"
        if all(map(is_amount, self.distinct)):
            return "numbers"
        return "mixed" if any(map(is_amount, self.distinct)) else "words"

    @cached_property
    def forms(self) -> set[str]:
        """The cells without their digits, so that g1 and g27 are alike."""
        return {re.sub("[0-9]+", "0", cell) for cell in self.distinct}

    @property
    def is_unique(self) -> bool:
        return len(self.distinct) == len(self.cells) > 1

    @property
    def counts_rows(self) -> bool:
        numbers = spelling.integers(list(self.cells), lenient=True)
        return numbers is not None and set((numbers[1:] - numbers[:-1]).tolist()) == {1}

    @property
    def holds_times(self) -> bool:
        return any(self.all_match(pattern) for pattern in (_UNIX_TIME, _DATE))

    def all_match(self, pattern: re.Pattern[str]) -> bool:
        return bool(self.distinct) and all(map(pattern.fullmatch, self.distinct))

    def shared(self, other: "Column") -> int:
        return len(self.distinct & other.distinct)
