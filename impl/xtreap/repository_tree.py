"""The public buffered repository tree."""

import os
from collections.abc import Iterable
from functools import partial
from typing import SupportsIndex

import numpy as np

from xtreap.facade import Closing
from xtreap.guard import Guard
from xtreap.memory.base import Run, Words
from xtreap.memory.native import NativeMemory
from xtreap.repository.geometry import DEFAULT_ALPHA, DEFAULT_LAM, BoxGeometry
from xtreap.repository.tree import NO_ROOM, Tree
from xtreap.values import integer_word, integer_words


class RepositoryTree(Closing):
    """A multiset of (key, value) pairs, from which all values of a key are taken at once.

    >>> with RepositoryTree() as tree:
    ...     tree.insert(5, 17)
    ...     tree.insert_many([5, 6, 5], [3, 4, 17])
    ...     tree.extract(5), tree.extract(5), len(tree)
    ([3, 17, 17], [], 1)

    Keys and values are 64-bit integers. An extracted key may be inserted again. With `directory`
    the data lives in a scratch file there, of which about `ram_limit` bytes are kept in RAM if that
    is given. `lam` and `alpha` are the paper's λ and α; they change the cost and never an answer.

    A call that raises TypeError, ValueError, OSError or MemoryError changes nothing. One that
    Ctrl-C interrupts takes effect wholly or not at all, and an interrupted `extract` loses nothing.
    """

    def __init__(
        self,
        directory: str | os.PathLike[str] | None = None,
        *,
        lam: float = DEFAULT_LAM,
        alpha: float = DEFAULT_ALPHA,
        ram_limit: SupportsIndex | None = None,
    ) -> None:
        geometry = BoxGeometry(lam, alpha)
        memory = NativeMemory(directory, ram_limit=ram_limit)
        self._attach(Tree(memory, geometry))

    def insert(self, key: SupportsIndex, value: SupportsIndex) -> None:
        """Add a pair, even if the tree holds an equal one."""
        self._guard.run(self._tree.insert, integer_word(key), integer_word(value, "value"))

    def insert_many(
        self, keys: Iterable[SupportsIndex], values: Iterable[SupportsIndex] | SupportsIndex
    ) -> None:
        """Add each key with the value at its position, or with the one value given: all or none."""
        key_words = integer_words(keys)
        self._guard.run(self._tree.insert_many, key_words, _value_words(values, len(key_words)))

    def extract(self, key: SupportsIndex) -> list[int]:
        """Remove every pair with this key. Return their values in ascending order."""
        word = integer_word(key)
        put_back = partial(self._put_back, word)
        return self._guard.take(put_back, self._tree.extract_with, word, self._as_list)

    def __len__(self) -> int:
        """The number of pairs held."""
        return self._guard.run(lambda: self._tree.held)

    def _attach(self, tree: Tree) -> None:
        """Work on this engine. Checkers attach one with a memory and an observer of their own."""
        self._tree = tree
        self._guard = Guard(tree.memory, "repository tree", NO_ROOM)

    def _put_back(self, key: int, values: list[int]) -> None:
        self._tree.insert_many(np.full(len(values), key), np.array(values, np.int64))

    def _as_list(self, run: Run) -> list[int]:
        """The list is made before anything is removed, since it may not fit in RAM."""
        values: list[int] = self._tree.values_in(run).tolist()
        return values


def _value_words(values: Iterable[object] | SupportsIndex, count: int) -> Words | int:
    if not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        return integer_word(values, "value")
    words = integer_words(values, "value")
    if len(words) != count:
        raise ValueError(f"there are {count} keys but {len(words)} values")
    return words
