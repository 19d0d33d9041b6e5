"""Workloads for a queue with `reinsert=True`, in which a key that has left may come back."""

from typing import Final

import numpy as np

from xtreap.structure.geometry import Geometry
from xtreap_audit.workloads.generated import (
    DELETE,
    EXTRACT_MIN,
    SET_PRIORITY,
    SPAN,
    UPDATE,
    Random,
    Recipe,
    Workload,
)
from xtreap_spec.oracle import Oracle


def _simulate(out: Workload, n: int, random: Random, moves: int) -> None:
    """Each event that is extracted comes back later, and then `moves` others are moved."""
    keys, oracle = max(1, n // 8), Oracle(reinsert=True)
    delays = iter(random.exponential(SPAN, n + keys + moves).astype(np.int64).tolist())

    def schedule(kind: int, key: int, time: int) -> None:
        out.append(kind, key, time)
        oracle.set_priority(key, time)

    for key in range(keys):
        schedule(UPDATE, key, next(delays))
    for _ in range(max(1, (n - keys) // (1 + moves))):
        least = oracle.extract_min()
        assert least is not None
        out.append(EXTRACT_MIN)
        schedule(UPDATE, least.key, int(least.priority) + next(delays))
        for key in random.integers(keys, size=moves).tolist():
            schedule(SET_PRIORITY, key, int(least.priority) + next(delays))


def _hold(out: Workload, n: int, random: Random, _: Geometry) -> None:
    _simulate(out, n, random, 0)


def _reschedule(out: Workload, n: int, random: Random, _: Geometry) -> None:
    _simulate(out, n, random, 3)


def _churn(out: Workload, n: int, random: Random, _: Geometry) -> None:
    keys = max(1, n // 4)
    for rounds in range(4):
        # Each round's priorities lie above the stale copies of the one before.
        priorities = rounds * SPAN + random.integers(SPAN, size=keys)
        out.extend(UPDATE, random.permutation(keys), priorities)
        out.extract(max(1, keys // 16))
        out.extend(DELETE, random.permutation(keys)[: 3 * keys // 4])


RETURNING: Final = {
    "return-hold": Recipe("N/8 events; each one extracted comes back later", _hold, reinsert=True),
    "return-reschedule": Recipe(
        "as return-hold, and set_priority moves three events each time", _reschedule, reinsert=True
    ),
    "return-churn": Recipe(
        "N/4 keys, mostly deleted and then updated again, four times", _churn, reinsert=True
    ),
}
