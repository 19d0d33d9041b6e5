"""Comparisons as text and as JSON data."""

import math
from collections.abc import Iterable
from typing import Final

from xtreap_audit.compare.points import RIVALS, XTREAP, Comparison, Ratios

FORMAT: Final = 1


def table(comparison: Comparison) -> str:
    point, prices = comparison.point, comparison.per_operation
    kinds = list(prices[XTREAP])
    rows = [["transfers per", *kinds, "in all", "the x-treap wins at"]]
    for name, cost in comparison.costs.items():
        figures = [f"{prices[name][kind]:.4f}" if kind in prices[name] else "-" for kind in kinds]
        wins = _phrase(comparison.xtreap_wins([name])) if name in RIVALS else ""
        rows.append([name, *figures, f"{cost.total:,}", wins])
    counts = comparison.costs[XTREAP].operations
    lines = [
        f"{point.workload}: N = {point.n}, B = {point.cache.block}, M = {point.cache.memory}, "
        f"λ = {point.geometry.lam:.15g}, α = {point.geometry.alpha:.15g}",
        *_align(rows),
        f"Updates per extraction: {counts['update'] / counts['extract_min']:.1f} here; "
        f"against all three queues the x-treap wins at {_phrase(comparison.xtreap_wins())}.",
    ]
    if len(point.shared) > 1:
        lines.append(f"Each cache-oblivious row is one run, charged to {len(point.shared)} caches.")
    for name, settings in comparison.settings.items():
        if point.tune and settings:
            lines.append(f"{name}: " + ", ".join(f"{k} = {v}" for k, v in settings.items()))
    return "\n".join(lines)


def sweep_data(comparisons: Iterable[Comparison]) -> dict[str, object]:
    return {"format": FORMAT, "points": [_point_data(each) for each in comparisons]}


def _point_data(comparison: Comparison) -> dict[str, object]:
    point = comparison.point
    wins = {rival: comparison.xtreap_wins([rival]) for rival in RIVALS}
    wins["all"] = comparison.xtreap_wins()
    return {
        "workload": point.workload,
        "seed": point.seed,
        "n": point.n,
        "block": point.cache.block,
        "memory": point.cache.memory,
        "lam": point.geometry.lam,
        "alpha": point.geometry.alpha,
        "operations": comparison.costs[XTREAP].operations,
        "transfers": comparison.per_operation,
        "xtreap_wins": {name: _ratios_data(ratios) for name, ratios in wins.items()},
        "settings": comparison.settings,
    }


def _ratios_data(ratios: Ratios | None) -> dict[str, float | None] | None:
    if ratios is None:
        return None
    return {"above": ratios.above, "below": None if ratios.below == math.inf else ratios.below}


def _phrase(ratios: Ratios | None) -> str:
    if ratios is None:
        return "no ratio"
    ends = [f"above {ratios.above:.1f}"] if ratios.above else []
    ends += [f"below {ratios.below:.1f}"] if ratios.below < math.inf else []
    return f"ratios {' and '.join(ends)}" if ends else "any ratio"


def _align(rows: list[list[str]]) -> list[str]:
    """Names to the left, figures to the right, and the last column as it comes."""
    first, *widths, _ = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "  ".join([name.ljust(first), *map(str.rjust, figures, widths), last]).rstrip()
        for name, *figures, last in rows
    ]
