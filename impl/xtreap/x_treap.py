"""The public x-treap."""

from collections.abc import Iterable
from typing import SupportsIndex

from xtreap.facade import Closing, Codec, Guard, Priorities, codec, count_of
from xtreap.memory.base import Words
from xtreap.memory.native import NativeMemory
from xtreap.structure.geometry import DEFAULT_ALPHA, DEFAULT_LAM, Geometry
from xtreap.structure.lone import LoneTreap, TreapFullError


class XTreap(Closing):
    """One x-treap in RAM, with the paper's batched operations. It holds about x^(1+α) keys.

    >>> with XTreap(16, lam=4, alpha=1) as treap:
    ...     treap.batched_insert([3, 1, 2], [5, 9, 7])
    ...     [array.tolist() for array in treap.batched_extract_min(2)]
    [[3, 2], [5, 7]]

    Keys, priorities and retirement are as in `PriorityQueue`, which grows by itself and is the one
    to use for real work. Each result is an array of keys and an array of priorities. An x below the
    base case's is raised to that.
    """

    def __init__(
        self,
        x: int,
        priority_type: type[int] | type[float] = int,
        *,
        lam: float = DEFAULT_LAM,
        alpha: float = DEFAULT_ALPHA,
    ) -> None:
        if count_of(x, "size x") < 1:
            raise ValueError("the size x must be at least 1")
        self._codec: Codec[float] = codec(priority_type)
        shape = Geometry(lam, alpha).shape(int(x))
        self._attach(LoneTreap(NativeMemory(), shape))

    @property
    def capacity(self) -> int:
        """The most keys that the treap can represent at a time."""
        return self._lone.shape.capacity

    def batched_insert(self, keys: Iterable[SupportsIndex], priorities: Iterable[object]) -> None:
        """Insert keys or lower their priorities. ValueError, and no change, beyond the capacity."""
        self._guard.run(self._lone.batched_insert, *self._codec.batch(keys, priorities))

    def batched_extract_min(self, count: SupportsIndex) -> tuple[Words, Priorities]:
        """Remove and retire the `count` least elements, or all there are, in ascending order."""
        return self._decode(
            self._guard.run(self._lone.batched_extract_min, count_of(count, "count"))
        )

    def split(self) -> tuple[Words, Priorities]:
        """Move out the half with the largest keys, rounded down, in key order. None is retired."""
        return self._decode(self._guard.run(self._lone.split))

    def flush_down(self, keep: SupportsIndex) -> tuple[Words, Priorities]:
        """Move out all but the `keep` least elements, in key order. None is retired."""
        return self._decode(self._guard.run(self._lone.flush_down, count_of(keep, "count to keep")))

    def _attach(self, lone: LoneTreap) -> None:
        """Work on this engine. Checkers attach one with a memory and an observer of their own."""
        self._lone = lone
        self._guard = Guard(lone.memory, "treap", (TreapFullError,))

    def _decode(self, words: tuple[Words, Words]) -> tuple[Words, Priorities]:
        return words[0], self._codec.array(words[1])
