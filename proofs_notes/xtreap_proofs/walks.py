"""Seeded operations that take a tiny queue through its deep states."""

import random
from collections.abc import Iterator
from typing import Final

from xtreap.kernels.cells import INT_MAX, INT_MIN
from xtreap_spec.operations import Delete, ExtractMin, Operation, Update

_PHASE: Final = 150


def walk(seed: int, length: int) -> Iterator[Operation]:
    """Phases that fill, churn and drain. Each has its own spread of keys and of priorities."""
    rng = random.Random(seed)
    for phase in range(0, length, _PHASE):
        updates = (0.97, 0.75, 0.3)[phase // _PHASE % 3]
        # Narrow spreads make stale copies and ties; a drift makes subtreaps split.
        keys, drift = rng.choice([(60, 0), (400, 0), (400, 0), (8, 1), (8, -1)])
        least, priorities = rng.choice([(0, 4), (0, 1000), (INT_MIN, 2), (INT_MAX - 1, 2)])
        for step in range(phase, min(length, phase + _PHASE)):
            key = phase + drift * step + rng.randrange(keys)
            if rng.random() < 0.02:
                key = rng.choice([INT_MIN, INT_MAX])
            if rng.random() < updates:
                yield Update(key, least + rng.randrange(priorities))
            else:
                yield Delete(key) if rng.random() < 0.15 else ExtractMin()
