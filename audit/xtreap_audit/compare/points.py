"""Transfers of the x-treap beside those of the baselines, at one point or over a sweep.

`compare(points)` does it all here. To spread the work, run `jobs(points)` anywhere and pass the
results to `collect`.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product
from typing import Final, NamedTuple

from xtreap.errors import InputError
from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import Queue
from xtreap_audit.compare.baselines import tuning
from xtreap_audit.compare.baselines.merge_sort import MergeSort
from xtreap_audit.compare.baselines.retiring import Retiring
from xtreap_audit.compare.baselines.tuning import Settings
from xtreap_audit.compare.measure import Cost, Script, WrongAnswer, measure, measure_sort
from xtreap_audit.queue.analysis.bounds import geometry_for
from xtreap_audit.workloads.generated import WORKLOADS, check_arguments

XTREAP: Final = "xtreap"
RIVALS: Final = ("bucket_heap", "tournament_tree", "binary_heap")
STRUCTURES: Final = (XTREAP, *RIVALS, "merge_sort")
OBLIVIOUS: Final = (XTREAP, "bucket_heap", "binary_heap")


@dataclass(frozen=True)
class Point:
    """The cache-oblivious structures run once for all of `shared`, set up for the first of them."""

    n: int
    cache: Cache
    geometry: Geometry
    shared: tuple[Cache, ...]
    workload: str
    seed: int
    tune: bool


class Result(NamedTuple):
    costs: dict[Cache, Cost]
    settings: Settings


@dataclass(frozen=True)
class Job:
    """One run of one structure. `geometry` is None where it changes nothing."""

    structure: str
    workload: str
    n: int
    seed: int
    caches: tuple[Cache, ...]
    geometry: Geometry | None
    tune: bool

    def __call__(self) -> Result:
        if self.structure == XTREAP:
            return Result(self.run({}), {})
        settings = tuning.default_settings(self.structure, self.caches[0])
        if self.tune:
            first = replace(self, caches=self.caches[:1])
            settings = tuning.search(lambda s: first.run(s)[self.caches[0]].total, settings)
        return Result(self.run(settings), settings)

    def run(self, settings: Settings) -> dict[Cache, Cost]:
        geometry = self.geometry if WORKLOADS[self.workload].uses_geometry else None
        script = _script(self.workload, self.n, self.seed, geometry)
        with closing(SimulatedMemory(*self.caches)) as memory:
            try:
                return dict(zip(self.caches, self._measure(memory, script, settings), strict=True))
            except WrongAnswer as wrong:
                raise WrongAnswer(f"{self} is wrong: {wrong}") from None

    def _measure(self, memory: SimulatedMemory, script: Script, settings: Settings) -> list[Cost]:
        if self.structure == XTREAP:
            assert self.geometry is not None
            # As the rivals do, it records the keys that have left only if one of them returns.
            ours = Queue(memory, self.geometry, reinsert=not script.updates_retired_keys)
            return measure(ours, memory, script)
        queue = tuning.build(self.structure, memory, script.key_range, settings)
        if isinstance(queue, MergeSort):
            return measure_sort(queue, memory, script)
        # The binary heap's index remembers retired keys. The others pay for a table only if needed.
        if script.updates_retired_keys and self.structure != "binary_heap":
            queue = Retiring(queue, int(geometry_for(self.caches[0]).lam))
        return measure(queue, memory, script)

    def __str__(self) -> str:
        cache = self.caches[0]
        return (
            f"{self.structure} on {self.workload} "
            f"(N = {self.n}, B = {cache.block}, M = {cache.memory}, seed {self.seed})"
        )


class Ratios(NamedTuple):
    """The numbers of updates for each extraction that lie between two ends."""

    above: float
    below: float


class Comparison(NamedTuple):
    """`costs` and `settings` are by structure."""

    point: Point
    costs: dict[str, Cost]
    settings: dict[str, Settings]

    @property
    def per_operation(self) -> dict[str, dict[str, float]]:
        return {name: cost.per_operation for name, cost in self.costs.items()}

    def xtreap_wins(self, rivals: Iterable[str] = RIVALS) -> Ratios | None:
        """Where the x-treap would cost less than each rival, at the prices measured here.

        Each extraction also bears its share of the workload's deletes.
        """
        update, removal = _prices(self.costs[XTREAP])
        above, below = 0.0, math.inf
        for rival in rivals:
            rival_update, rival_removal = _prices(self.costs[rival])
            saving, extra = rival_update - update, removal - rival_removal
            if saving > 0:
                above = max(above, extra / saving)
            elif saving < 0:
                below = min(below, extra / saving)
            elif extra >= 0:
                return None
        return Ratios(above, below) if above < below else None


def sweep(
    ns: Sequence[int],
    caches: Sequence[Cache],
    lams: Sequence[float] = (),
    alphas: Sequence[float] = (),
    *,
    workload: str = "random",
    seed: int = 0,
    one_run: bool = False,
    tune: bool = False,
) -> list[Point]:
    """Every combination. Without values, λ and α are the audit's for the cache.

    With `one_run`, each cache-oblivious structure is set up for the smallest cache, and one run of
    it is charged to all the caches. With `tune`, each baseline's parameters are searched anew.
    """
    if workload not in WORKLOADS:
        raise InputError(f"there is no workload {workload!r}; choose from {', '.join(WORKLOADS)}")
    ordered = tuple(sorted(set(caches), key=lambda cache: (cache.memory, cache.block)))
    points = []
    for n, cache in product(ns, caches):
        check_arguments(n, seed)
        shared = ordered if one_run else (cache,)
        usual = geometry_for(shared[0])
        for lam, alpha in product(lams or [usual.lam], alphas or [usual.alpha]):
            geometry = replace(usual, lam=lam, alpha=alpha)
            points.append(Point(n, cache, geometry, shared, workload, seed, tune))
    return list(dict.fromkeys(points))


def jobs(points: Iterable[Point]) -> list[Job]:
    """The runs that the points need, each once. They pickle."""
    return list(dict.fromkeys(_job(point, name) for point in points for name in STRUCTURES))


def collect(points: Iterable[Point], results: Mapping[Job, Result]) -> list[Comparison]:
    """The comparisons at those points for which every result is in."""
    comparisons = []
    for point in points:
        needed = {name: _job(point, name) for name in STRUCTURES}
        if all(job in results for job in needed.values()):
            costs = {name: results[job].costs[point.cache] for name, job in needed.items()}
            settings = {name: results[job].settings for name, job in needed.items()}
            comparisons.append(Comparison(point, costs, settings))
    return comparisons


def compare(
    points: Sequence[Point], report: Callable[[int, int], None] = lambda done, total: None
) -> list[Comparison]:
    """Run everything in this process. Raises `WrongAnswer` if any structure gives one."""
    needed, results = jobs(points), {}
    for job in needed:
        results[job] = job()
        report(len(results), len(needed))
    _script.cache_clear()
    return collect(points, results)


def _prices(cost: Cost) -> tuple[float, float]:
    removals = cost.total - cost.transfers["update"]
    return cost.per_operation["update"], removals / cost.operations["extract_min"]


def _job(point: Point, name: str) -> Job:
    caches = point.shared if name in OBLIVIOUS else (point.cache,)
    matters = name == XTREAP or WORKLOADS[point.workload].uses_geometry
    geometry = point.geometry if matters else None
    return Job(name, point.workload, point.n, point.seed, caches, geometry, point.tune)


@lru_cache(maxsize=1)
def _script(workload: str, n: int, seed: int, geometry: Geometry | None) -> Script:
    return Script(WORKLOADS[workload](n, seed, geometry))
