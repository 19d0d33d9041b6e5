"""Each baseline's free parameters: the measured best, and the search that finds them."""

from collections.abc import Callable, Iterator, Mapping
from typing import Final

from xtreap.memory.base import Memory
from xtreap.memory.simulated import Cache
from xtreap_audit.compare.baselines.base import Baseline
from xtreap_audit.compare.baselines.binary_heap import BinaryHeap
from xtreap_audit.compare.baselines.bucket_heap import BucketHeap
from xtreap_audit.compare.baselines.merge_sort import MergeSort
from xtreap_audit.compare.baselines.tournament_tree import TournamentTree

Settings = Mapping[str, int]

LEAST: Final = {"growth": 2, "fan_in": 2}
# A move must save this share of the cost, so that the search does not drift along a plateau.
GAIN: Final = 0.002


def default_settings(name: str, cache: Cache) -> Settings:
    """The best found for the default workload at B = 16, M = 2^11, N = 2^20, scaled to M."""

    def scaled(**sizes: int) -> dict[str, int]:
        return {part: max(1, size * cache.memory // 2**11) for part, size in sizes.items()}

    lines = cache.memory // cache.block
    table: dict[str, Settings] = {
        "bucket_heap": {**scaled(size=144, signals=4608, log=1024), "growth": 3, "in_place": 1},
        "tournament_tree": {**scaled(size=24, signals=288, log=384), "in_place": 0},
        "binary_heap": {},
        "merge_sort": {**scaled(run=2048), "fan_in": max(2, lines // 2)},
    }
    return table[name]


def build(name: str, memory: Memory, keys: range, settings: Settings) -> Baseline:
    if name == "binary_heap":
        return BinaryHeap(memory, keys.stop if keys.start == 0 else 1)
    if name == "merge_sort":
        return MergeSort(memory, settings["run"], settings["fan_in"])
    sizes = (settings["size"], settings["log"], settings["signals"])
    if name == "bucket_heap":
        return BucketHeap(memory, *sizes, settings["growth"], bool(settings["in_place"]))
    return TournamentTree(memory, keys, *sizes, bool(settings["in_place"]))


def search(cost: Callable[[Settings], float], start: Settings) -> Settings:
    """Change one parameter at a time for as long as that lowers the cost: a local minimum."""
    known: dict[tuple[int, ...], float] = {}

    def cached(settings: Settings) -> float:
        values = tuple(settings.values())
        if values not in known:
            known[values] = cost(settings)
        return known[values]

    best, before = start, None
    while best != before:
        before = best
        for part in start:
            for value in _neighbours(part, best[part]):
                trial = {**best, part: value}
                if cached(trial) < (1 - GAIN) * cached(best):
                    best = trial
                    break
    return best


def _neighbours(part: str, value: int) -> Iterator[int]:
    if part == "in_place":
        yield 1 - value
        return
    for nearby in (2 * value, value // 2, 3 * value // 2, 3 * value // 4):
        yield max(LEAST.get(part, 1), nearby)
