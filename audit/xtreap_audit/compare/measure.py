"""Runs a workload on one queue, checks every answer and counts transfers by kind of operation."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Final, NamedTuple

import numpy as np

from xtreap.kernels.cells import Cell
from xtreap.memory.simulated import SimulatedMemory
from xtreap.structure.queue import Queue
from xtreap_audit.compare.baselines.base import Baseline
from xtreap_audit.compare.baselines.merge_sort import MergeSort
from xtreap_audit.workloads.generated import DELETE, EXTRACT_MIN, UPDATE, Workload
from xtreap_spec.oracle import Oracle

KIND_NAMES: Final = {UPDATE: "update", DELETE: "delete", EXTRACT_MIN: "extract_min"}


class WrongAnswer(Exception):
    """A queue's answer differs from the oracle's."""


class Cost(NamedTuple):
    """Both by the name of the operation. A kind that never ran is in neither."""

    transfers: dict[str, int]
    operations: dict[str, int]

    @property
    def total(self) -> int:
        return sum(self.transfers.values())

    @property
    def per_operation(self) -> dict[str, float]:
        return {kind: self.transfers[kind] / count for kind, count in self.operations.items()}


class Script:
    """A workload with the oracle's answers, and what a baseline must know of it beforehand."""

    def __init__(self, workload: Workload) -> None:
        self.workload = workload
        self.kinds = np.frombuffer(workload.kinds, dtype=np.int8)
        self.keys = np.frombuffer(workload.keys, dtype=np.int64)
        self.priorities = np.frombuffer(workload.priorities, dtype=np.int64)
        self.key_range = range(int(self.keys.min()), int(self.keys.max()) + 1)
        self.updates_retired_keys = False
        self.answers: list[Cell | None] = []
        oracle = Oracle()
        rows = zip(workload.kinds, workload.keys, workload.priorities, strict=True)
        for kind, key, priority in rows:
            if kind == UPDATE:
                self.updates_retired_keys |= key in oracle.retired
                oracle.update(key, priority)
            elif kind == DELETE:
                oracle.delete(key)
            else:
                least = oracle.extract_min()
                self.answers.append(least and (int(least.priority), least.key))

    def stretches(self) -> Iterator[tuple[int, int, int]]:
        """The kind, start and end of each longest stretch of operations of one kind."""
        changes = np.flatnonzero(np.diff(self.kinds)) + 1
        for start, end in pairwise([0, *changes.tolist(), len(self.kinds)]):
            yield self.workload.kinds[start], start, end


class Meter:
    """A write is charged to the operation that makes a block dirty, not to the one that evicts it.

    So blocks that are still dirty at the end are paid for, by every structure alike.
    """

    def __init__(self, memory: SimulatedMemory) -> None:
        self.memory = memory
        self.operations = [0] * len(KIND_NAMES)
        self.transfers = [[0] * len(KIND_NAMES) for _ in memory.caches]

    def charge(self, kind: int, operations: int) -> None:
        """Put down everything since the last charge to so many operations of one kind."""
        self.operations[kind] += operations
        for cache, transfers in enumerate(self.transfers):
            transfers[kind] += sum(self.memory.transfers(cache)) - sum(transfers)

    def costs(self) -> list[Cost]:
        def named(counts: list[int]) -> dict[str, int]:
            return {name: counts[k] for k, name in KIND_NAMES.items() if self.operations[k]}

        return [Cost(named(transfers), named(self.operations)) for transfers in self.transfers]


def measure(queue: Queue | Baseline, memory: SimulatedMemory, script: Script) -> list[Cost]:
    """The cost in each of the memory's caches. Raises `WrongAnswer` at the first one."""
    meter, answers = Meter(memory), iter(script.answers)
    keys, priorities = script.workload.keys, script.workload.priorities
    for kind, start, end in script.stretches():
        if kind == EXTRACT_MIN:
            for position in range(start, end):
                _check(f"operation {position + 1}", queue.extract_min(), next(answers))
        elif kind == DELETE:
            for key in keys[start:end]:
                queue.delete(key)
        elif isinstance(queue, Baseline) and end - start > 1:
            # Only faster: a baseline's batch costs what its single updates do.
            queue.update_many(script.keys[start:end], script.priorities[start:end])
        else:
            for position in range(start, end):
                queue.update(keys[position], priorities[position])
        meter.charge(kind, end - start)
    return meter.costs()


def measure_sort(sorter: MergeSort, memory: SimulatedMemory, script: Script) -> list[Cost]:
    """Sort all of the updates, then read as many of the least as there are extractions."""
    meter, updates = Meter(memory), script.kinds == UPDATE
    keys, priorities = script.keys[updates], script.priorities[updates]
    sorter.update_many(keys, priorities)
    sorter.sort()
    meter.charge(UPDATE, len(keys))
    order = np.lexsort((keys, priorities))[: len(script.answers)]
    expected = zip(priorities[order].tolist(), keys[order].tolist(), strict=True)
    for rank, element in enumerate(expected, 1):
        _check(f"rank {rank}", sorter.extract_min(), element)
    meter.charge(EXTRACT_MIN, len(order))
    return meter.costs()


def _check(place: str, given: Cell | None, expected: Cell | None) -> None:
    if given != expected:
        raise WrongAnswer(f"at {place} it gave {_show(given)}, not {_show(expected)}")


def _show(element: Cell | None) -> str:
    return "empty" if element is None else f"key {element[1]} with priority {element[0]}"
