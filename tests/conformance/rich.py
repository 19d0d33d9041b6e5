"""A lazy queue with every method, and versions with one fault each. As a script it serves one."""

import heapq
import math
import queue
import struct
import sys


class Rich:
    """Right, with ties by key and keys that come back."""

    sign = 1

    def __init__(self):
        self.clear()

    def clear(self):
        self.heap, self.items = [], {}

    def update(self, key, priority):
        if key not in self.items or self.sign * priority < self.sign * self.items[key]:
            self.put(key, priority)

    def put(self, key, priority):
        self.items[key] = priority
        heapq.heappush(self.heap, (self.sign * priority, key))

    def set_priority(self, key, priority):
        self.put(key, priority)

    def delete(self, key):
        del self.items[key]

    def least(self):
        while self.heap and self.items.get(self.heap[0][1]) != self.sign * self.heap[0][0]:
            heapq.heappop(self.heap)
        return (self.heap[0][1], self.items[self.heap[0][1]]) if self.heap else None

    def peek_min(self):
        return self.least()

    def extract_min(self):
        if pair := self.least():
            del self.items[pair[0]]
        return pair

    def __len__(self):
        return len(self.items)

    def __contains__(self, key):
        return key in self.items

    def is_empty(self):
        return not self.items

    def update_many(self, keys, priorities):
        for key, priority in zip(keys, priorities, strict=True):
            self.update(key, priority)

    def extract_many(self, count):
        return [self.extract_min() for _ in range(min(count, len(self.items)))]

    def delete_many(self, keys):
        for key in keys:
            self.delete(key)

    def meld(self, other):
        self.items.update(other.items)
        self.heap += other.heap
        heapq.heapify(self.heap)

    def check(self):
        assert {key for _, key in self.heap} >= set(self.items), "a key has no entry"


class MaxFirst(Rich):
    sign = -1


class OtherShapes(Rich):
    """Right, with the other forms that a method may have."""

    is_empty = property(Rich.is_empty)

    def update_many(self, pairs):
        for pair in pairs:
            self.update(*pair)

    def extract_many(self, count):
        pairs = super().extract_many(count)
        return [key for key, _ in pairs], [priority for _, priority in pairs]

    def meld(self, other):
        Rich.meld(other, self)
        self.clear()
        return other

    def peek_min(self):
        if not self.items:
            from asyncio import QueueEmpty  # It takes long to load.

            raise QueueEmpty
        return self.least()


class Standard:
    def __init__(self):
        self.queue = queue.PriorityQueue()

    def update(self, key, priority):
        self.queue.put((priority, key))

    def extract_min(self):
        return self.queue.get_nowait()[::-1]


class PeeksAtStale(Rich):
    def peek_min(self):
        return self.heap[0][::-1] if self.heap else None


class PeekRemoves(Rich):
    def peek_min(self):
        return self.extract_min()


class EmptyByEntries(Rich):
    def is_empty(self):
        return not self.heap


class LenByEntries(Rich):
    def __len__(self):
        return len(self.heap)


class ContainsStale(Rich):
    def __contains__(self, key):
        return any(key == other for _, other in self.heap)


class NeverRaises(Rich):
    def set_priority(self, key, priority):
        self.update(key, priority)


class LastOfABatchWins(Rich):
    def update_many(self, keys, priorities):
        for key, priority in dict(zip(keys, priorities, strict=True)).items():
            self.update(key, priority)


class ExtractsBackwards(Rich):
    def extract_many(self, count):
        return super().extract_many(count)[::-1]


class ExtractsOneMore(Rich):
    def extract_many(self, count):
        return super().extract_many(count + 1)


class FiltersTheHeap(Rich):
    def delete_many(self, keys):
        super().delete_many(keys)
        self.heap = [entry for entry in self.heap if entry[1] in self.items]


class MeldsByJoining(Rich):
    def meld(self, other):
        self.items.update(other.items)
        self.heap += other.heap


class ClearsOnlyTheHeap(Rich):
    def clear(self):
        self.heap, self.items = [], getattr(self, "items", {})


class DropsAnEntry(Rich):
    """It gives itself away only to its own check: the answers come from the dictionary."""

    def delete(self, key):
        super().delete(key)
        self.heap = self.heap[1:]

    def least(self):
        return min(self.items.items(), key=lambda pair: pair[::-1], default=None)


class Tolerant(Rich):
    def update(self, key, priority):
        if not math.isclose(priority, self.items.get(key, math.nan)):
            super().update(key, priority)


class InfinityMeansAbsent(Rich):
    def update(self, key, priority):
        if priority < self.items.get(key, math.inf):
            self.put(key, priority)


class MinusZeroIsLess(Rich):
    def least(self):
        def place(pair):
            return pair[1], math.copysign(1, pair[1]), pair[0]

        return min(self.items.items(), key=place, default=None)


class SingleFloats(Rich):
    def put(self, key, priority):
        if abs(priority) < 1e38:
            [priority] = struct.unpack("f", struct.pack("f", priority))
        super().put(key, priority)


class Loses(Rich):
    def put(self, key, priority):
        if len(self.items) != 90:
            super().put(key, priority)


def answer(held, name, numbers):
    match name:
        case "len":
            return len(held)
        case "contains":
            return int(numbers[0] in held)
        case "is_empty":
            return held.is_empty()
        case "check":
            try:
                return held.check() or "ok"
            except AssertionError as error:
                return error
        case "update_many":
            return held.update_many(numbers[::2], numbers[1::2])
        case "delete_many":
            return held.delete_many(numbers)
        case "meld":
            other = Rich()
            other.sign = held.sign
            other.update_many(numbers[::2], numbers[1::2])
            return held.meld(other)
        case "extract_many":
            return " ".join(f"{key} {p}" for key, p in held.extract_many(*numbers)) or "empty"
        case "extract_min" | "peek_min":
            return " ".join(map(str, getattr(held, name)() or ["empty"]))
    return getattr(held, name)(*numbers)


if __name__ == "__main__":
    for name, *words in map(str.split, sys.stdin):
        numbers = [int(word) if word.lstrip("-").isdigit() else float(word) for word in words]
        if name == "reset":
            held = globals()[sys.argv[1]]()
        elif (line := answer(held, name, numbers)) is not None:
            print(line, flush=True)
