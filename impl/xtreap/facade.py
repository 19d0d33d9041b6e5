"""What the public classes share: a priority type, and a guarded memory that they close."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, Self, SupportsIndex, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from xtreap import values
from xtreap.guard import Guard as Guard
from xtreap.memory.base import Words

Priority = TypeVar("Priority", int, float)
Priorities = NDArray[np.int64] | NDArray[np.float64]


@dataclass(frozen=True)
class Codec(Generic[Priority]):
    """Converts priorities of one type to words and back. `array` may overwrite its words."""

    word: Callable[[object], int]
    words: Callable[[Iterable[object]], Words]
    value: Callable[[int], Priority]
    array: Callable[[Words], Priorities]

    def batch(self, keys: Iterable[object], priorities: Iterable[object]) -> tuple[Words, Words]:
        key_words, priority_words = values.integer_words(keys), self.words(priorities)
        if len(key_words) != len(priority_words):
            raise ValueError(
                f"there are {len(key_words)} keys but {len(priority_words)} priorities"
            )
        return key_words, priority_words


def codec(priority_type: type[Priority]) -> Codec[Priority]:
    chosen: object
    if priority_type in (int, np.int64):
        chosen = Codec(
            values.int_priority_word, values.int_priority_words, operator.index, np.asarray
        )
    elif priority_type in (float, np.float64):
        chosen = Codec(
            values.float_priority_word,
            values.float_priority_words,
            values.word_float,
            values.turn_to_floats,
        )
    else:
        raise ValueError(f"priority_type must be int or float, not {priority_type!r}")
    return cast(Codec[Priority], chosen)


def count_of(value: object, name: str) -> int:
    count = values.integer_word(value, name)
    if count < 0:
        raise ValueError(f"the {name} cannot be negative: {count}")
    return count


class Closing:
    """A structure that a `with` statement closes."""

    _guard: Guard

    def close(self) -> None:
        """Give back all memory and disk space. Any later call but this one raises ValueError."""
        self._guard.close()

    def __enter__(self) -> Self:
        return self._guard.read(lambda: self)

    def __exit__(self, *details: object) -> None:
        self.close()

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        """Without this, `copy.copy` would make a second object on the same cells."""
        raise TypeError(f"a {type(self).__name__} cannot be copied or pickled")
