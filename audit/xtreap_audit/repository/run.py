"""The whole audit of the repository tree, as results that are ready for JSON."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from typing import Final, TypedDict

import numpy as np

from xtreap.errors import InputError
from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap.repository.geometry import BoxGeometry
from xtreap_audit.costs.gauge import Reading
from xtreap_audit.repository.binary_tree import BinaryRepositoryTree
from xtreap_audit.repository.bounds import TreeBounds, out_of_range
from xtreap_audit.repository.meter import charged
from xtreap_audit.repository.subject import TreeSubject
from xtreap_audit.repository.workloads import WORKLOADS, Batch, Workload, answers, workload
from xtreap_audit.run.findings import Verdict, worst
from xtreap_audit.run.runner import audit

FORMAT: Final = 1
CHECKS: Final = ("insert", "extract", "space", "peak space")
INSERTS: Final = 2**17
# The first has two boxes in its chain at the default size. The second has the larger fan-out.
SETTINGS: Final = (
    (Cache(16, 2**11), BoxGeometry(2**10, 0.5)),
    (Cache(32, 2**13), BoxGeometry(2**12, 1)),
)


class Check(TypedDict):
    """The step, counted from 1, at which the measure was largest in relation to its bound."""

    name: str
    step: int
    measured: int
    bound: float
    holds: bool


class Costs(TypedDict):
    """Mean transfers for an inserted element and for a call of Extract."""

    insert: float
    extract: float


class Row(TypedDict):
    workload: str
    inserts: int
    block: int
    memory: int
    lam: float
    alpha: float
    verdict: Verdict
    reason: str | None
    checks: list[Check]  # empty outside the range of the bounds
    bound: Costs | None
    xtreap: Costs
    binary_tree: Costs
    events: dict[str, int]
    lemmas: list[Reading]
    slack: float | None  # how many times its transfers the run was allowed


class RepositoryAudit(TypedDict):
    format: int
    verdict: Verdict
    rows: list[Row]


def audit_repository(
    settings: Iterable[tuple[Cache, BoxGeometry]] = SETTINGS,
    inserts: int = INSERTS,
    names: Sequence[str] = tuple(WORKLOADS),
    seed: int = 0,
    progress: Callable[[int], object] | None = None,
) -> RepositoryAudit:
    """A row for each setting and workload. `progress` is called with 1 after each."""
    if inserts < 1:
        raise InputError(f"the audit needs at least one insert, not {inserts}")
    if unknown := sorted(set(names) - set(WORKLOADS)):
        raise InputError(f"there is no workload {unknown[0]}; there are {', '.join(WORKLOADS)}")
    rows = []
    for cache, geometry in settings:
        for name in names:
            rows.append(audit_workload(workload(name, inserts, seed), cache, geometry))
            if progress is not None:
                progress(1)
    return {"format": FORMAT, "verdict": worst(row["verdict"] for row in rows), "rows": rows}


def audit_workload(work: Workload, cache: Cache, geometry: BoxGeometry) -> Row:
    """A wrong answer fails anywhere. Outside the bounds' range, right ones leave it undecided."""
    bounds, outside = TreeBounds(geometry, cache, work.inserts), out_of_range(geometry, cache)
    run = audit(work.name, lambda: TreeSubject(work, bounds, not outside), work.steps)
    lemmas, costs = run.ledger.readings(), run.subject.costs
    return {
        "workload": work.name,
        "inserts": work.inserts,
        "block": cache.block,
        "memory": cache.memory,
        "lam": geometry.lam,
        "alpha": geometry.alpha,
        "verdict": "undecided" if outside and not run.failures else run.verdict,
        "reason": run.reason or outside,
        "checks": [_check(each) for each in lemmas if each["name"] in CHECKS],
        "bound": None if outside else _mean_bounds(work, bounds),
        "xtreap": _means(work, costs),
        "binary_tree": _binary_tree_costs(work, cache),
        "events": {event.value: count for event, count in run.subject.events.items()},
        "lemmas": lemmas,
        "slack": run.ledger.history.slack,
    }


def _binary_tree_costs(work: Workload, cache: Cache) -> Costs:
    due, costs = answers(work), Counter[str]()
    with closing(SimulatedMemory(cache)) as memory:
        tree = BinaryRepositoryTree(memory, cache.block, work.keys, work.inserts)
        for step in work.steps:
            before = charged(memory)
            if isinstance(step, Batch):
                tree.insert_many(*step)
            elif not np.array_equal(tree.extract(step), next(due)):
                raise AssertionError(f"the binary repository tree is wrong on the key {step}")
            costs["insert" if isinstance(step, Batch) else "extract"] += charged(memory) - before
    return _means(work, costs)


def _means(work: Workload, costs: Counter[str]) -> Costs:
    return {"insert": costs["insert"] / work.inserts, "extract": costs["extract"] / _extracts(work)}


def _check(reading: Reading) -> Check:
    return {
        "name": reading["name"],
        "step": reading["operation"],
        "measured": round(reading["used"]),
        "bound": round(reading["allowed"], 1),
        "holds": reading["holds"],
    }


def _mean_bounds(work: Workload, bounds: TreeBounds) -> Costs:
    """Every element is extracted in the end."""
    extracts, block = _extracts(work), bounds.cache.block
    calls = sum(isinstance(step, Batch) for step in work.steps)
    inserting = bounds.total(calls, 0, 0)
    extracting = bounds.total(calls, extracts, work.inserts) - inserting
    return {
        "insert": float(inserting / work.inserts / block),
        "extract": float(extracting / extracts / block),
    }


def _extracts(work: Workload) -> int:
    return max(1, sum(not isinstance(step, Batch) for step in work.steps))
