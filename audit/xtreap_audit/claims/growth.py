"""How a method's mean cost grows with N. It is a description of some runs, and no verdict."""

import math
from collections.abc import Callable, Mapping
from typing import Final

import numpy as np

from xtreap_audit.claims.record import Growth
from xtreap_audit.costs.history import KindCosts

_SHAPES: Final[dict[str, Callable[[int], float]]] = {
    "log N": math.log2,
    "log² N": lambda n: math.log2(n) ** 2,
    "√N": math.sqrt,
    "N": float,
    "N log N": lambda n: n * math.log2(n),
}
# A mean that rises by less than this share, over the upper half of the sizes, counts as constant.
_FLAT: Final = 0.15
# A shape must fit this many times better than a slower one, to be preferred.
_CLEARLY: Final = 2
_SIZES: Final = 4


def sizes_up_to(n: int) -> list[int]:
    """Powers of two, each four times the one before. The last is at least 8n."""
    most = max(2 ** (8 * n - 1).bit_length(), 4**_SIZES * 4)
    return [most // 4**step for step in reversed(range(_SIZES))]


def growth(costs: Mapping[int, Mapping[str, KindCosts]]) -> list[Growth]:
    """From each size's costs, for the methods that ran at every size."""
    sizes, rows = list(costs), []
    for method in costs[sizes[0]]:
        if method != "left out" and all(method in each for each in costs.values()):
            means = [each[method].mean for each in costs.values()]
            rows.append(Growth(method=method, sizes=sizes, means=means, like=_like(sizes, means)))
    return rows


def _like(sizes: list[int], means: list[float]) -> str:
    if means[-1] <= (1 + _FLAT) * max(means[: len(means) // 2]):
        return "1"
    best, least = "", math.inf
    for name, shape in _SHAPES.items():
        # The best a + b · shape, by relative errors.
        weights = 1 / np.maximum(means, max(means) / 1000)
        terms = np.array([[1, shape(size)] for size in sizes]) * weights[:, None]
        fit = np.linalg.lstsq(terms, means * weights)[0]
        error = float(np.linalg.norm(terms @ fit - means * weights))
        if error * _CLEARLY < least:
            best, least = name, error
    return best
