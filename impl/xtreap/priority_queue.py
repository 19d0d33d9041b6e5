"""The public priority queue."""

import os
from collections.abc import Iterable
from typing import Generic, SupportsIndex, overload

from xtreap.facade import Closing, Codec, Guard, Priorities, Priority, codec, count_of
from xtreap.kernels.cells import INT_MAX, INT_MIN, Cell
from xtreap.memory.base import Words
from xtreap.memory.native import NativeMemory
from xtreap.structure.geometry import DEFAULT_ALPHA, DEFAULT_LAM, Geometry
from xtreap.structure.queue import NO_ROOM, Queue
from xtreap.values import integer_word


class RetiredKeyError(ValueError):
    """A strict queue was given an update to a key that was extracted or deleted."""


class PriorityQueue(Closing, Generic[Priority]):
    """A min-queue with decrease-key, ordered by (priority, key).

    >>> with PriorityQueue() as queue:
    ...     queue.update_many([7, 8], [40, 30])
    ...     queue.update(7, 20)
    ...     queue.extract_min()
    (7, 20)

    A key that was extracted or deleted is retired: later updates to it have no effect or, with
    `strict`, raise ValueError. Keys are 64-bit integers, and priorities 64-bit values of
    `priority_type`. With `directory` the data lives in a scratch file there. `lam` and `alpha` are
    the paper's λ and α; they change the cost and never an answer.

    A call that raises TypeError, ValueError, IndexError, OSError or MemoryError changes nothing.
    """

    @overload
    def __init__(
        self: "PriorityQueue[int]",
        *,
        directory: str | os.PathLike[str] | None = None,
        lam: float = ...,
        alpha: float = ...,
        strict: bool = False,
        ram_limit: int | None = None,
    ) -> None: ...

    @overload
    def __init__(
        self,
        priority_type: type[Priority],
        directory: str | os.PathLike[str] | None = None,
        *,
        lam: float = ...,
        alpha: float = ...,
        strict: bool = False,
        ram_limit: int | None = None,
    ) -> None: ...

    def __init__(
        self,
        priority_type: type = int,
        directory: str | os.PathLike[str] | None = None,
        *,
        lam: float = DEFAULT_LAM,
        alpha: float = DEFAULT_ALPHA,
        strict: bool = False,
        ram_limit: int | None = None,
    ) -> None:
        self._codec: Codec[Priority] = codec(priority_type)
        self._strict = strict
        geometry = Geometry(lam, alpha)
        self._attach(Queue(NativeMemory(directory, ram_limit=ram_limit), geometry))

    def update(self, key: SupportsIndex, priority: Priority) -> None:
        """Insert a key or lower its priority. A higher priority changes nothing."""
        if type(key) is not int or not INT_MIN <= key <= INT_MAX:
            key = integer_word(key)
        step = self._update_strictly if self._strict else self._queue.update
        self._guard.run(step, key, self._codec.word(priority))

    def update_many(self, keys: Iterable[SupportsIndex], priorities: Iterable[object]) -> None:
        """Update each key with the priority at the same position: all of them, or none."""
        step = self._update_many_strictly if self._strict else self._queue.update_many
        self._guard.run(step, *self._codec.batch(keys, priorities))

    def delete(self, key: SupportsIndex) -> None:
        """Retire a key, whether or not the queue holds it."""
        self._guard.run(self._queue.delete, integer_word(key))

    def peek_min(self) -> tuple[int, Priority]:
        """The key and priority that `extract_min` would return. IndexError when empty."""
        return self._pair(self._guard.run(self._queue.peek_min))

    def extract_min(self) -> tuple[int, Priority]:
        """Remove the least element and return its key and priority. IndexError when empty."""
        return self._pair(self._guard.run(self._queue.extract_min))

    def extract_many(self, count: SupportsIndex) -> tuple[Words, Priorities]:
        """Remove the `count` least elements, or all if there are fewer.

        Return an array of their keys and one of their priorities, in the order of extraction.
        """
        keys, words = self._guard.run(self._queue.extract_many, count_of(count, "count"))
        return keys, self._codec.array(words)

    def __bool__(self) -> bool:
        """Whether any key is left. There is no `len`: stale copies are not counted off at once."""
        return self._guard.run(self._queue.peek_min) is not None

    def _attach(self, queue: Queue) -> None:
        """Work on this engine. Checkers attach one with a memory and an observer of their own."""
        self._queue = queue
        self._guard = Guard(queue.memory, "queue", (*NO_ROOM, RetiredKeyError))

    def _pair(self, element: Cell | None) -> tuple[int, Priority]:
        if element is None:
            raise IndexError("the queue is empty")
        return element[1], self._codec.value(element[0])

    def _update_strictly(self, key: int, word: int) -> None:
        _refuse(key if key in self._queue.retired else None)
        self._queue.update(key, word)

    def _update_many_strictly(self, keys: Words, words: Words) -> None:
        _refuse(self._queue.retired.first_among(keys))
        self._queue.update_many(keys, words)


def _refuse(retired_key: int | None) -> None:
    if retired_key is not None:
        raise RetiredKeyError(f"the key {retired_key} is retired: it was extracted or deleted")
