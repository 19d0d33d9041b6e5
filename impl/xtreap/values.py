"""Turns users' keys and priorities into 64-bit words, exactly or not at all.

A float is stored as the integer with the same rank among all floats, so the kernels compare only
integers. -0.0 is stored as 0.0, which equals it.
"""

import math
import operator
import struct
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Final, SupportsIndex, cast

import numpy as np
from numpy.typing import NDArray

from xtreap.kernels.cells import INT_MAX, INT_MIN
from xtreap.memory.base import Words

_FLOAT: Final = struct.Struct("d")
_WORD: Final = struct.Struct("q")


def integer_word(value: object, name: str = "key") -> int:
    if type(value) is int and INT_MIN <= value <= INT_MAX:
        return value
    if not isinstance(value, SupportsIndex):
        raise TypeError(f"a {name} must be an integer, not {type(value).__name__}")
    word = operator.index(value)
    if not INT_MIN <= word <= INT_MAX:
        raise ValueError(f"the {name} {_show(word)} is outside the signed 64-bit range")
    return word


def int_priority_word(value: object) -> int:
    if type(value) is int and INT_MIN <= value <= INT_MAX:
        return value
    number = _number(value)
    if not INT_MIN <= number <= INT_MAX:
        raise ValueError(f"the priority {_show(number)} is outside the signed 64-bit range")
    if math.floor(number) != number:
        raise ValueError(f"the priority {number} is not an integer; use priority_type=float")
    return math.floor(number)


def float_priority_word(value: object) -> int:
    if type(value) is not float or value != value:
        number = _number(value)
        try:
            value = float(number)
        except OverflowError:
            value = math.nan
        if value != number:
            raise ValueError(f"the priority {_show(number)} cannot be held exactly in a float")
    word: int = _WORD.unpack(_FLOAT.pack(value + 0.0))[0]
    return word if word >= 0 else word ^ INT_MAX


def word_float(word: int) -> float:
    value: float = _FLOAT.unpack(_WORD.pack(word if word >= 0 else word ^ INT_MAX))[0]
    return value


def integer_words(values: Iterable[object], name: str = "key") -> Words:
    array = _array(values)
    if array.dtype.kind == "i":
        return array.astype(np.int64, copy=False)
    if array.dtype.kind == "u" and np.all(array.astype(np.int64) >= 0):
        return array.astype(np.int64)
    return _one_by_one(array, lambda value: integer_word(value, name))


def int_priority_words(values: Iterable[object]) -> Words:
    array = _array(values)
    if array.dtype.kind in "iu":
        return integer_words(array, "priority")
    if array.dtype.kind == "f" and array.dtype.itemsize <= 8:
        floats = array.astype(np.float64, copy=False)
        if np.all((np.abs(floats) < 2.0**63) & (np.floor(floats) == floats)):
            return floats.astype(np.int64)
    return _one_by_one(array, int_priority_word)


def float_priority_words(values: Iterable[object]) -> Words:
    array = _array(values)
    if array.dtype.kind in "iuf" and array.dtype.itemsize <= 8:
        floats = array.astype(np.float64) + 0.0
        if np.all(np.abs(floats) <= math.inf if array.dtype.kind == "f" else abs(floats) < 2.0**53):
            return _flip(floats.view(np.int64))
    return _one_by_one(array, float_priority_word)


def words_floats(words: Words) -> NDArray[np.float64]:
    return turn_to_floats(words.copy())


def turn_to_floats(words: Words) -> NDArray[np.float64]:
    """In place, so that it cannot fail for lack of RAM once the words have been extracted."""
    for start in range(0, len(words), 2**16):
        words[start : start + 2**16] = _flip(words[start : start + 2**16])
    return words.view(np.float64)


def _flip(words: Words) -> Words:
    return words ^ ((words >> 63) & INT_MAX)


def _number(value: object) -> float:
    """The value as a number that Python compares exactly; NumPy's scalars round when compared."""
    if isinstance(value, np.floating) and np.isfinite(value):
        value = Fraction(*value.as_integer_ratio())
    if isinstance(value, SupportsIndex):
        return operator.index(value)
    if not isinstance(value, Real | Decimal):
        raise TypeError(f"a priority must be a number, not {type(value).__name__}")
    if value.is_nan() if isinstance(value, Decimal) else value != value:
        raise ValueError("a priority cannot be NaN")
    return cast(float, value)


def _array(values: Iterable[object]) -> NDArray[np.generic]:
    if np.ma.is_masked(values):
        raise ValueError("a batch cannot have masked entries")
    if hasattr(values, "__array__"):
        array = np.asarray(values)
        if array.ndim != 1:
            raise ValueError(f"a batch must have one dimension, not {array.ndim}")
        return array
    # NumPy would round a mix of large integers and floats, so only a pure list is left to it.
    items = list(values)
    kinds = set(map(type, items))
    if kinds == {float}:
        return np.array(items, dtype=np.float64)
    if kinds == {int}:
        with suppress(OverflowError):
            return np.array(items, dtype=np.int64)
    return np.fromiter(items, dtype=object, count=len(items))


def _one_by_one(array: NDArray[np.generic], convert: Callable[[object], int]) -> Words:
    words = np.empty(len(array), dtype=np.int64)
    for position, value in enumerate(array):
        try:
            words[position] = convert(value)
        except (TypeError, ValueError) as error:
            raise type(error)(f"at position {position}: {error}") from None
    return words


def _show(number: float) -> str:
    # Python refuses to print integers of thousands of digits.
    return (
        f"of {number.bit_length()} bits"
        if isinstance(number, int) and abs(number) > 2**256
        else str(number)
    )
