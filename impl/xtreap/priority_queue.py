"""The public priority queue."""

import io
import os
import tempfile
from collections.abc import Iterable
from typing import BinaryIO, Final, Generic, Self, SupportsIndex, overload

import numpy as np

from xtreap.facade import Closing, Codec, Priorities, Priority, codec, count_of
from xtreap.guard import Guard
from xtreap.kernels.cells import INT_MAX, INT_MIN, Cell
from xtreap.memory.base import Words
from xtreap.memory.native import NativeMemory, checked_ram_limit
from xtreap.saving import records, state
from xtreap.saving.atomic import replacing
from xtreap.structure.drainable import DrainableQueue
from xtreap.structure.geometry import DEFAULT_LAM, Geometry
from xtreap.structure.queue import NO_ROOM, Queue
from xtreap.values import integer_word, integer_words

FilePath = str | os.PathLike[str]
# Less than a lone treap's: a queue is usually drained, and a smaller α makes that scan less.
DEFAULT_ALPHA: Final = 0.4


class RetiredKeyError(ValueError):
    """A strict queue was given an update to a key that was extracted or deleted."""


class PriorityQueue(Closing, Generic[Priority]):
    """A min-queue with decrease-key, ordered by (priority, key).

    >>> with PriorityQueue(reinsert=True) as queue:
    ...     queue.update_many([7, 8], [40, 30])
    ...     queue.set_priority(8, 90)
    ...     queue.extract_min()
    (7, 40)

    With `reinsert` it is a dictionary from keys to priorities. Without, a key that was extracted or
    deleted is retired: later updates to it have no effect or, with `strict`, raise ValueError.

    Keys are 64-bit integers, and priorities 64-bit values of `priority_type`. With `directory` the
    data lives in a scratch file there, of which about `ram_limit` bytes are in RAM. `lam` and
    `alpha` are the paper's λ and α; they change the cost and never an answer.

    A call that raises TypeError, ValueError, IndexError, OSError or MemoryError changes nothing.
    One that Ctrl-C interrupts takes effect wholly or not at all, and extracts nothing.
    """

    @overload
    def __init__(
        self: "PriorityQueue[int]",
        *,
        directory: FilePath | None = None,
        lam: float = ...,
        alpha: float = ...,
        strict: bool = False,
        reinsert: bool = False,
        ram_limit: int | None = None,
    ) -> None: ...

    @overload
    def __init__(
        self,
        priority_type: type[Priority],
        directory: FilePath | None = None,
        *,
        lam: float = ...,
        alpha: float = ...,
        strict: bool = False,
        reinsert: bool = False,
        ram_limit: int | None = None,
    ) -> None: ...

    def __init__(
        self,
        priority_type: type = int,
        directory: FilePath | None = None,
        *,
        lam: float = DEFAULT_LAM,
        alpha: float = DEFAULT_ALPHA,
        strict: bool = False,
        reinsert: bool = False,
        ram_limit: int | None = None,
    ) -> None:
        if strict and reinsert:
            raise ValueError("strict=True refuses retired keys, and reinsert=True retires none")
        self._codec: Codec[Priority] = codec(priority_type)
        self._strict = bool(strict)
        self._directory, self._ram_limit = directory, ram_limit
        geometry = Geometry(lam, alpha)
        memory = NativeMemory(directory, ram_limit=ram_limit)
        self._attach(DrainableQueue(memory, geometry, reinsert=bool(reinsert)))

    def update(self, key: SupportsIndex, priority: Priority) -> None:
        """Insert a key or lower its priority. A higher priority changes nothing."""
        if type(key) is not int or not INT_MIN <= key <= INT_MAX:
            key = integer_word(key)
        word = self._codec.word(priority)
        if not self._guard.attempt(self._try_update, key, word):
            self._guard.run(self._update, key, word)

    def update_many(self, keys: Iterable[SupportsIndex], priorities: Iterable[object]) -> None:
        """Update each key with the priority at the same position: all of them, or none."""
        self._guard.run(self._update_many, *self._codec.batch(keys, priorities))

    def set_priority(self, key: SupportsIndex, priority: Priority) -> None:
        """Insert a key, or lower or raise its priority. It needs `reinsert=True`."""
        if not self._queue.reinsert:
            raise ValueError("set_priority needs a queue that was made with reinsert=True")
        key, word = integer_word(key), self._codec.word(priority)
        if not self._guard.attempt(self._queue.try_set_priority, key, word):
            self._guard.run(self._queue.set_priority, key, word)

    def delete(self, key: SupportsIndex) -> None:
        """Remove a key if the queue holds it. Without `reinsert` it is retired in either case."""
        key = integer_word(key)
        if not self._guard.attempt(type(self._queue).try_delete, self._queue, key):
            self._guard.run(self._queue.delete, key)

    def delete_many(self, keys: Iterable[SupportsIndex]) -> None:
        """Delete each key: all of them, or none."""
        self._guard.run(self._queue.delete_many, integer_words(keys))

    def peek_min(self) -> tuple[int, Priority]:
        """The key and priority that `extract_min` would return. IndexError when empty."""
        return self._pair(self._least())

    def extract_min(self) -> tuple[int, Priority]:
        """Remove the least element and return its key and priority. IndexError when empty."""
        guard = self._guard
        pair = guard.attempt_take(self._put_back_one, self._try_extract) or guard.take(
            self._put_back_one, self._extract
        )
        return pair or self._pair(None)

    def extract_many(self, count: SupportsIndex) -> tuple[Words, Priorities]:
        """Remove the `count` least elements, or all if there are fewer.

        Return an array of their keys and one of their priorities, in the order of extraction.
        """
        return self._guard.take(self._put_back, self._extract_many, count_of(count, "count"))

    def count(self) -> int:
        """The number of keys held. It reads the whole queue, and borrows as much space again."""
        return self._guard.run(self._queue.count)

    def __bool__(self) -> bool:
        """Whether any key is left. There is no `len`, which would make `while len(queue)` slow."""
        return self._least() is not None

    def save(self, path: FilePath) -> None:
        """Write the queue to a file, which is replaced atomically and durably. The queue stays."""
        with replacing(path) as file:
            self._write(file)

    @classmethod
    def load(
        cls, path: FilePath, directory: FilePath | None = None, *, ram_limit: int | None = None
    ) -> Self:
        """A new queue from a file that `save` wrote. ValueError for any other, or a damaged one."""
        checked_ram_limit(ram_limit, directory)
        with open(os.fspath(path), "rb") as file:
            try:
                return cls._read(file, directory, ram_limit)
            except ValueError as error:
                raise ValueError(f"cannot load {os.fspath(path)!r}: {error}") from None

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        """A pickle holds the bytes that `save` writes, and gives a queue in RAM."""
        self._write(file := io.BytesIO())
        return self._unpickle, (file.getvalue(),)

    def __copy__(self) -> Self:
        """An independent queue, with the same directory and RAM limit."""
        directory = self._directory
        with io.BytesIO() if directory is None else tempfile.TemporaryFile(dir=directory) as file:
            self._write(file)
            file.seek(0)
            return self._read(file, directory, self._ram_limit)

    def __deepcopy__(self, memo: object) -> Self:
        return self.__copy__()

    @classmethod
    def _unpickle(cls, saved: bytes) -> Self:
        """Users' pickles name this method."""
        return cls._read(io.BytesIO(saved), None, None)

    @classmethod
    def _read(cls, file: BinaryIO, directory: FilePath | None, ram_limit: int | None) -> Self:
        saved = records.read(file)
        settings = state.read_settings(saved)
        options = {**settings._asdict(), "priority_type": settings.type}
        queue = cls(directory=directory, ram_limit=ram_limit, **options)
        try:
            state.read_state(saved, queue._queue, settings)
        except BaseException:
            queue.close()
            raise
        return queue

    def _write(self, file: BinaryIO) -> None:
        queue, kind = self._queue, type(self._codec.value(0)).__name__
        lam, alpha = float(queue.geometry.lam), float(queue.geometry.alpha)
        settings = state.Settings(kind, lam, alpha, self._strict, queue.reinsert)
        self._guard.run(state.write, file, queue, settings)

    def _attach(self, queue: Queue) -> None:
        """Work on this engine. Checkers attach one with a memory and an observer of their own."""
        self._queue = queue
        self._guard = Guard(queue.memory, "queue", (*NO_ROOM, RetiredKeyError))
        self._try_update = queue.try_update_unless_retired if self._strict else queue.try_update

    def _least(self) -> Cell | None:
        queue = self._queue
        return self._guard.attempt_take(None, queue.try_peek) or self._guard.run(queue.peek_min)

    def _pair(self, element: Cell | None) -> tuple[int, Priority]:
        if element is None:
            raise IndexError("the queue is empty")
        return element[1], self._codec.value(element[0])

    def _update(self, key: int, word: int) -> None:
        if self._strict:
            _refuse(self._queue.first_retired(np.array([key])))
        self._queue.update(key, word)

    def _update_many(self, keys: Words, words: Words) -> None:
        if self._strict:
            _refuse(self._queue.first_retired(keys))
        self._queue.update_many(keys, words)

    def _try_extract(self) -> tuple[int, Priority] | None:
        queue = self._queue
        if (least := queue.try_peek()) is None:
            return None
        word, key = least
        pair = key, self._codec.value(word)
        return pair if queue.try_delete(key) else None

    def _extract(self) -> tuple[int, Priority] | None:
        least = self._queue.extract_min()
        return least and self._pair(least)

    def _extract_many(self, count: int) -> tuple[Words, Priorities]:
        keys, words = self._queue.extract_many(count)
        return keys, self._codec.array(words)

    def _put_back_one(self, pair: tuple[int, Priority] | None) -> None:
        if pair is not None:
            self._queue.put_back(*self._codec.batch([pair[0]], [pair[1]]))

    def _put_back(self, arrays: tuple[Words, Priorities]) -> None:
        self._queue.put_back(*self._codec.batch(*arrays))


def _refuse(retired_key: int | None) -> None:
    if retired_key is not None:
        raise RetiredKeyError(f"the key {retired_key} is retired: it was extracted or deleted")
