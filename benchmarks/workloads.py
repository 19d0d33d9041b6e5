"""What the queues are given, and a digest of their answers, as in drivers/workload.hpp."""

import time

import numpy as np

BATCH = 2**16
KEY_BITS = 27
KEY_MASK = 2**KEY_BITS - 1


def mix(words):
    """SplitMix64's output at these positions."""
    words = (words + 1) * 0x9E3779B97F4A7C15
    words = (words ^ words >> 30) * 0xBF58476D1CE4E5B9
    words = (words ^ words >> 27) * 0x94D049BB133111EB
    return words ^ words >> 31


def batches(workload, n):
    """N updates: `random` ones over N/4 keys, or to `distinct` keys in a scrambled order.

    A priority ends in its key, so no two keys tie.
    """
    for start in range(0, n, BATCH):
        numbers = np.arange(start, min(n, start + BATCH), dtype=np.uint64)
        if workload == "distinct":
            keys = numbers * 0x2545F49 & KEY_MASK
            keys = (keys ^ keys >> 13) * 0x5BD1E99 & KEY_MASK
        else:
            keys = mix(2 * numbers) % (n // 4)
        priorities = mix(2 * numbers + 1) >> 31 << KEY_BITS | keys
        yield keys.view(np.int64), priorities.view(np.int64)


class Score:
    """The time spent inside `with score`, and a digest of the elements extracted, in order."""

    def __init__(self):
        self.seconds = 0.0
        self.digest = self._count = 0

    def __enter__(self):
        self.seconds -= time.perf_counter()

    def __exit__(self, *_):
        self.seconds += time.perf_counter()

    def add(self, keys, priorities):
        words = (np.asarray(keys, np.int64) + np.asarray(priorities, np.int64)).view(np.uint64)
        places = np.arange(self._count, self._count + len(words), dtype=np.uint64)
        self.digest = (self.digest + int(((2 * places + 1) * mix(words)).sum())) % 2**64
        self._count += len(words)

    def add_pairs(self, pairs):
        self.add(*np.array(pairs, dtype=np.int64).reshape(-1, 2).T)
