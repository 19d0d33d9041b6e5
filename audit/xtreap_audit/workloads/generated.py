"""Seeded sequences of queue operations, each with about `n` updates.

`WORKLOADS[name](n, seed, geometry)` builds one. Keys count from 0 without large gaps, which the
tournament tree and the indexed heap need. Only `retired` updates a key after it has left.
"""

import heapq
import math
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Final

import numpy as np

from xtreap.errors import InputError
from xtreap.memory.base import Words
from xtreap.structure.geometry import Geometry
from xtreap_spec.operations import Delete, ExtractMin, Operation, SetPriority, Update
from xtreap_spec.oracle import Oracle

UPDATE: Final = 0
DELETE: Final = 1
EXTRACT_MIN: Final = 2
SET_PRIORITY: Final = 3

MAX_UPDATES: Final = 2**28
SPAN: Final = 2**32  # Random priorities lie below this.
UPDATES_PER_EXTRACTION: Final = 16
SPARSE_DEGREE: Final = 8
ROWS_AT_ONCE: Final = 2**14

Random = np.random.Generator


class Workload:
    """Operations in 17 bytes each. Iterating yields the spec's operations, as often as asked."""

    def __init__(self) -> None:
        self.kinds = array("b")
        self.keys = array("q")
        self.priorities = array("q")

    def __len__(self) -> int:
        return len(self.kinds)

    def __iter__(self) -> Iterator[Operation]:
        extraction = ExtractMin()
        for kind, key, priority in zip(self.kinds, self.keys, self.priorities, strict=True):
            if kind == UPDATE:
                yield Update(key, priority)
            elif kind == SET_PRIORITY:
                yield SetPriority(key, priority)
            else:
                yield Delete(key) if kind == DELETE else extraction

    def append(self, kind: int, key: int = 0, priority: int = 0) -> None:
        self.kinds.append(kind)
        self.keys.append(key)
        self.priorities.append(priority)

    def extend(self, kinds: Words | int, keys: Words, priorities: Words | int = 0) -> None:
        for column, values in zip(
            (self.kinds, self.keys, self.priorities),
            np.broadcast_arrays(kinds, keys, priorities),
            strict=True,
        ):
            column.frombytes(values.astype(column.typecode).tobytes())

    def extract(self, count: int) -> None:
        self.extend(EXTRACT_MIN, np.zeros(count, dtype=np.int64))


Writer = Callable[[Workload, int, Random, Geometry], None]


@dataclass(frozen=True)
class Recipe:
    summary: str
    write: Writer
    uses_geometry: bool = False
    reinsert: bool = False

    def __call__(self, n: int, seed: int = 0, geometry: Geometry | None = None) -> Workload:
        check_arguments(n, seed)
        workload = Workload()
        self.write(workload, n, np.random.default_rng(seed), geometry or Geometry())
        return workload


def check_arguments(n: int, seed: int) -> None:
    if not 1 <= n <= MAX_UPDATES:
        raise InputError(f"a workload has from 1 to 2^28 updates, not {n}")
    if seed < 0:
        raise InputError(f"a seed cannot be negative, but is {seed}")


def _fill(out: Workload, keys: Words, priorities: Words) -> None:
    out.extend(UPDATE, keys, priorities)
    out.extract(max(1, len(keys) // UPDATES_PER_EXTRACTION))


def _random(out: Workload, n: int, random: Random, _: Geometry) -> None:
    _fill(out, random.permutation(n), random.integers(SPAN, size=n))


def _ascending_keys(out: Workload, n: int, random: Random, _: Geometry) -> None:
    _fill(out, np.arange(n), random.integers(SPAN, size=n))


def _descending_keys(out: Workload, n: int, random: Random, _: Geometry) -> None:
    _fill(out, np.arange(n)[::-1], random.integers(SPAN, size=n))


def _ascending_priorities(out: Workload, n: int, random: Random, _: Geometry) -> None:
    _fill(out, random.permutation(n), np.arange(n))


def _descending_priorities(out: Workload, n: int, random: Random, _: Geometry) -> None:
    _fill(out, random.permutation(n), np.arange(n)[::-1])


def _descending(out: Workload, n: int, random: Random, _: Geometry) -> None:
    _fill(out, np.arange(n)[::-1], np.arange(n)[::-1])


def _decrease_key(out: Workload, n: int, random: Random, _: Geometry) -> None:
    keys = max(1, n // UPDATES_PER_EXTRACTION)
    priorities = random.integers(SPAN, size=keys)
    for _round in range(n // keys):
        order = random.permutation(keys)
        out.extend(UPDATE, order, priorities[order])
        priorities -= random.integers(1, SPAN // UPDATES_PER_EXTRACTION, size=keys)
    out.extract(keys)


def _delete(out: Workload, n: int, random: Random, _: Geometry) -> None:
    keys = random.permutation(n)
    doomed = np.flatnonzero(random.random(n) < 3 / 4)
    # Each deletion comes at a random time after its key's update.
    times = np.concatenate([np.arange(n), random.uniform(doomed, n)])
    order = np.argsort(times, kind="stable")
    kinds = np.repeat([UPDATE, DELETE], [n, len(doomed)])[order]
    priorities = np.where(kinds == UPDATE, random.integers(SPAN, size=len(kinds)), 0)
    out.extend(kinds, np.concatenate([keys, keys[doomed]])[order], priorities)
    out.extract(max(1, n // UPDATES_PER_EXTRACTION))


def _hold(out: Workload, n: int, random: Random, _: Geometry) -> None:
    events: list[tuple[int, int]] = []
    size, now = max(1, n // 4), 0
    for key, delay in enumerate(_each(random.exponential(SPAN, max(2, n)).astype(np.int64))):
        if key >= size:
            out.append(EXTRACT_MIN)
            now = heapq.heappop(events)[0]
        out.append(UPDATE, key, now + delay)
        heapq.heappush(events, (now + delay, key))


def _oscillation(out: Workload, n: int, random: Random, geometry: Geometry) -> None:
    keys = random.permutation(n)
    thresholds = _thresholds(geometry, n // 2) or [n // 2]
    share = (n - thresholds[-1]) // len(thresholds)
    used = size = 0
    for threshold in thresholds:
        growth = threshold - size
        out.extend(UPDATE, keys[used : used + growth], random.integers(SPAN, size=growth))
        used, size = used + growth, threshold
        stop = used + share
        while used < stop:
            swing = min(stop - used, 1 + int(random.choice([0, geometry.head])))
            # A swing lands before everything, among everything or after everything.
            offset = int(random.integers(-1, 2)) * (1 + used) * SPAN
            out.extend(
                UPDATE, keys[used : used + swing], offset + random.integers(SPAN, size=swing)
            )
            out.extract(swing)
            used += swing


def _thresholds(geometry: Geometry, most: int) -> list[int]:
    """The sizes up to `most` at which the head, a treap of the chain or a part of one is full."""
    sizes = {geometry.head}
    position = 0
    while (shape := geometry.chain(position)).x <= most:
        sizes |= {shape.capacity, *(level.capacity for level in shape.levels)}
        sizes |= {size for buffer in shape.buffers for size in (buffer.front, buffer.rear)}
        position += 1
    return sorted(size for size in sizes if size <= most)


def _ghosts(out: Workload, n: int, random: Random, _: Geometry) -> None:
    # Each round lowers half the keys of the one before, so its copies do not sink as deep.
    keys = random.permutation((n + 1) // 2)
    for halvings in range(len(keys).bit_length()):
        lowered = random.permutation(keys[: len(keys) >> halvings])
        out.extend(UPDATE, lowered, random.integers(SPAN, size=len(lowered)) - halvings * SPAN)
    deleted = random.permutation(keys)[: len(keys) // 2]
    out.extend(DELETE, deleted)
    out.extract(len(keys) - len(deleted) + 1)


def _retired(out: Workload, n: int, random: Random, _: Geometry) -> None:
    count = max(2, n // 8)
    keys, priorities = random.permutation(count), np.sort(random.integers(SPAN, size=count))
    order = random.permutation(count)
    out.extend(UPDATE, keys[order], priorities[order])
    gone = keys[: count // 2]
    out.extend(DELETE, random.permutation(gone[1::2]))
    out.extract(len(gone[::2]))
    late = max(1, n - count)
    out.extend(UPDATE, random.choice(gone, late), random.integers(SPAN, size=late))
    out.extract(count - len(gone) + 1)


def _dijkstra_dense(out: Workload, n: int, random: Random, _: Geometry) -> None:
    vertices = np.arange(math.isqrt(2 * n) + 1)
    _dijkstra(out, len(vertices), random, lambda: vertices)


def _dijkstra_sparse(out: Workload, n: int, random: Random, _: Geometry) -> None:
    # Half the arcs lead to a settled vertex.
    vertices = max(2, 2 * n // SPARSE_DEGREE)
    _dijkstra(out, vertices, random, lambda: random.integers(vertices, size=SPARSE_DEGREE))


def _dijkstra(out: Workload, vertices: int, random: Random, heads: Callable[[], Words]) -> None:
    """Every arc to an unsettled vertex is an update: only the queue knows tentative distances."""
    oracle = Oracle()
    source = int(random.integers(vertices))
    out.append(UPDATE, source, 0)
    oracle.update(source, 0)
    while (least := oracle.extract_min()) is not None:
        out.append(EXTRACT_MIN)
        distance = int(least.priority)
        targets = heads().tolist()
        lengths = random.integers(SPAN, size=len(targets)).tolist()
        for target, length in zip(targets, lengths, strict=True):
            if target not in oracle.retired:
                out.append(UPDATE, target, distance + length)
                oracle.update(target, distance + length)


def _each(words: Words) -> Iterator[int]:
    for start in range(0, len(words), ROWS_AT_ONCE):
        yield from words[start : start + ROWS_AT_ONCE].tolist()


WORKLOADS: Final = {
    "random": Recipe("N random updates on distinct keys, then N/16 extractions", _random),
    "ascending-keys": Recipe("as random, with ascending keys", _ascending_keys),
    "descending-keys": Recipe("as random, with descending keys", _descending_keys),
    "ascending-priorities": Recipe("as random, with ascending priorities", _ascending_priorities),
    "descending-priorities": Recipe(
        "as random, with descending priorities", _descending_priorities
    ),
    "descending": Recipe("as random, with keys and priorities descending together", _descending),
    "decrease-key": Recipe("N/16 keys, each lowered 15 times, then extracted", _decrease_key),
    "delete": Recipe("as random, and three keys in four are deleted on the way", _delete),
    "hold": Recipe("N/4 events; each one extracted schedules another after a random delay", _hold),
    "oscillation": Recipe(
        "the size swings across each threshold of the geometry", _oscillation, uses_geometry=True
    ),
    "ghosts": Recipe("stale copies on every level, then all keys deleted or extracted", _ghosts),
    "retired": Recipe("most updates go to keys that were extracted or deleted", _retired),
    "dijkstra-dense": Recipe("Dijkstra on a complete graph", _dijkstra_dense),
    "dijkstra-sparse": Recipe("Dijkstra on a random graph of degree 8", _dijkstra_sparse),
}
