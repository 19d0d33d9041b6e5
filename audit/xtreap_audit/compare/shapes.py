"""The shape of Theorem 2 in a sweep: the x-treap's transfers against the number of levels."""

import math
from collections import defaultdict
from collections.abc import Iterable
from statistics import linear_regression
from typing import NamedTuple

from xtreap.memory.simulated import Cache
from xtreap.structure.geometry import Geometry
from xtreap_audit.compare.points import XTREAP, Comparison

OPERATIONS = {"update": "Update", "extract_min": "ExtractMin"}


class Curve(NamedTuple):
    """One setting as N grows. `cells` has, by operation, its transfers times B at each height."""

    geometry: Geometry
    cache: Cache
    heights: list[float]
    cells: dict[str, list[float]]

    def fit(self, operation: str) -> tuple[float, float] | None:
        """The slope and intercept of the least-squares line, if there are two heights or more."""
        if len(set(self.heights)) < 2:
            return None
        slope, intercept = linear_regression(self.heights, self.cells[operation])
        return slope, intercept

    def __str__(self) -> str:
        return (
            f"λ = {self.geometry.lam:.15g}, α = {self.geometry.alpha:.15g}, "
            f"B = {self.cache.block}, M = {self.cache.memory}"
        )


def height(n: int, lam: float, block: int) -> float:
    """The paper's h, log to the base λ/B of N/B. The base is at least 2."""
    return math.log(max(1, n / block), max(2, lam / block))


def curves(comparisons: Iterable[Comparison]) -> list[Curve]:
    groups: defaultdict[tuple[Geometry, Cache], list[Comparison]] = defaultdict(list)
    for each in sorted(comparisons, key=lambda each: each.point.n):
        groups[each.point.geometry, each.point.cache].append(each)
    return [
        Curve(
            geometry,
            cache,
            [height(each.point.n, geometry.lam, cache.block) for each in group],
            {
                operation: [each.per_operation[XTREAP][operation] * cache.block for each in group]
                for operation in OPERATIONS
            },
        )
        for (geometry, cache), group in groups.items()
    ]


def slopes(curve: Curve) -> str:
    fits = {name: curve.fit(operation) for operation, name in OPERATIONS.items()}
    found = [f"{name} {fit[0]:.1f}/B" for name, fit in fits.items() if fit]
    return f"{curve}: " + (f"for each level, {', '.join(found)}" if found else "one height only")
