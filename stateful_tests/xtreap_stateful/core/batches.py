"""Bulk calls, and their form as lines: the single operations between two marks.

Any line can be dropped and leave a valid list, which is what lets the shrinker work inside a batch.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self, TypeVar, cast

Call = TypeVar("Call")


class Batch(ABC):
    """A call that stands for a run of single operations of the type `part`."""

    name: ClassVar[str]
    part: ClassVar[type]

    @abstractmethod
    def parts(self) -> Sequence[object]: ...

    @classmethod
    @abstractmethod
    def of(cls, parts: Sequence[Any]) -> Self:  # Any: each is a `part`.
        ...


@dataclass(frozen=True)
class Mark:
    """Begins a batch of this kind or, with None, ends one."""

    kind: type[Batch] | None

    def __str__(self) -> str:
        return "end" if self.kind is None else self.kind.name


def lines_of(calls: Iterable[Call]) -> list[Call | Mark]:
    lines: list[Call | Mark] = []
    for call in calls:
        if isinstance(call, Batch):
            lines += [Mark(type(call)), *cast(Sequence[Call], call.parts()), Mark(None)]
        else:
            lines.append(call)
    return lines


def calls_of(lines: Sequence[Call | Mark]) -> Iterator[tuple[int, Call]]:
    """Each call, with the position of its first line. Any line of another kind ends a batch."""
    position = 0
    while position < len(lines):
        line, start = lines[position], position
        position += 1
        if not isinstance(line, Mark):
            yield start, line
        elif line.kind is not None:
            while position < len(lines) and isinstance(lines[position], line.kind.part):
                position += 1
            yield start, cast(Call, line.kind.of(lines[start + 1 : position]))
