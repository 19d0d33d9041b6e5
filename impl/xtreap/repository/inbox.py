"""The newest elements of a tree, at most λ of them, kept in a few sorted runs in place."""

from typing import Final

from xtreap.kernels import multiset, runs
from xtreap.memory.base import Memory, Run, Words
from xtreap.repository.batch import Batch, Span

WAITING: Final = multiset.RADIX**2


class Inbox:
    """A stack in the sense of `multiset.settle`, followed by as much spare room.

    Its oldest `settled` cells are in order. Fewer than `WAITING` single inserts are not yet.
    """

    def __init__(self, memory: Memory, limit: int) -> None:
        self.memory = memory
        self.limit = limit
        self.run = Run()
        self.end = 0
        self.room = 0
        self.length = 0
        self.settled = 0

    def make_room(self, count: int) -> bool:
        """Grow so that `count` more elements fit. Return whether the limit allows that."""
        needed = self.length + count
        if self.room < needed <= self.limit:
            room = min(self.limit, max(needed, 2 * self.room))
            run = self.memory.allocate(2 * room)
            end = run.start + room
            self.memory.call(runs.copy, self.end - self.length, self.end, end - self.length)
            self.memory.free(self.run)
            self.run, self.end, self.room = run, end, room
        return needed <= self.room

    def add(self, key: int, value: int) -> None:
        self.length += 1
        self.memory.write(self.end - self.length, (value, key))
        if not self.length % WAITING:
            self.settle()

    def add_many(self, keys: Words, values: Words) -> None:
        self.length += len(keys)
        self.memory.put(self.end - self.length, values, keys)
        self.settle()

    def settle(self) -> None:
        if self.settled < self.length:
            self.memory.call(multiset.settle, self.end, self.settled, self.length, self.end)
            self.settled = self.length

    def batch(self) -> Batch:
        """Its runs, once it is settled."""
        spans, start, unit = [], self.end - self.settled, 1
        while start < self.end:
            unit *= multiset.RADIX
            spans.append(Span(start, self.end - self.settled + self.settled % unit))
            start = spans[-1].end
        return spans

    def clear(self) -> None:
        self.length = self.settled = 0

    def release(self) -> None:
        """Give back its space too."""
        self.clear()
        self.memory.free(self.run)
        self.end = self.room = 0
