"""The comparison with the baselines as N grows, as a figure and in words."""

from collections.abc import Sequence
from functools import partial
from typing import Final

from matplotlib.figure import Figure

from xtreap_audit.compare.points import RIVALS, XTREAP, Comparison
from xtreap_audit.report import svg

HEIGHT: Final = 3.4
# The name, colour and marker of each structure.
LOOKS: Final = {
    XTREAP: ("x-treap", svg.BLUE, "o"),
    "bucket_heap": ("bucket heap", svg.ORANGE, "s"),
    "tournament_tree": ("tournament tree", svg.GREEN, "^"),
    "binary_heap": ("binary heap", svg.PINK, "D"),
    "merge_sort": ("merge sort (no queue)", svg.MUTED, "x"),
}
MEASURES: Final = {
    "update": "Per Update",
    "extract_min": "Per ExtractMin",
    "all": "In all, divided by N",
}


def comparison_svg(comparisons: Sequence[Comparison]) -> str:
    """An SVG file's text. The comparisons must differ in N alone."""

    def draw(figure: Figure) -> None:
        draw_comparison(figure, comparisons)
        point = comparisons[0].point
        figure.suptitle(
            f"Block transfers on the workload {point.workload}, at B = {point.cache.block}, "
            f"M = {point.cache.memory}, λ = {point.geometry.lam:.15g} and "
            f"α = {point.geometry.alpha:.15g}. Lower is better.",
            fontsize=10,
        )

    return svg.standalone(draw, HEIGHT + 0.3)


def draw_comparison(figure: Figure, comparisons: Sequence[Comparison]) -> None:
    points = [each.point for each in comparisons]
    if len({(point.cache, point.geometry, point.workload) for point in points}) != 1:
        raise ValueError("the figure needs one or more comparisons that differ in N alone")
    ordered = sorted(comparisons, key=lambda each: each.point.n)
    ns = [each.point.n for each in ordered]
    for axes, (measure, title) in zip(figure.subplots(1, 3), MEASURES.items(), strict=True):
        for name in ordered[0].costs:
            text, colour, marker = LOOKS[name]
            prices = [price(each, name, measure) for each in ordered]
            width, layer = (2.4, 3) if name == XTREAP else (1.2, 2)
            axes.plot(ns, prices, color=colour, marker=marker, ms=4, lw=width, zorder=layer)
            axes.lines[-1].set_label(text)
        axes.set_xscale("log", base=2)
        axes.set_ylim(bottom=0)
        svg.label(axes, title, "N", "transfers" if measure == "update" else "")
        ticks = ns[:: -(-len(ns) // 7)]
        axes.set_xticks(ticks, list(map(_power, ticks)))
    figure.legend(handles=list(axes.lines), loc="outside lower center", ncols=len(LOOKS))


def price(comparison: Comparison, name: str, measure: str) -> float:
    cost = comparison.costs[name]
    return (
        cost.total / cost.operations["update"] if measure == "all" else cost.per_operation[measure]
    )


def standings(comparison: Comparison) -> list[tuple[bool, str]]:
    """For each measure, whether the x-treap beats the best other queue, and by how much."""
    found = []
    for measure, title in MEASURES.items():
        cost = partial(price, comparison, measure=measure)
        best = min(RIVALS, key=cost)
        ours, theirs = cost(XTREAP), cost(best)
        outcome = "wins" if ours < theirs else "loses" if ours > theirs else "ties"
        factor = f" ({ours / theirs:.2f}×)" if theirs else ""
        text = (
            f"{title}, the x-treap {outcome}: {ours:.3g} transfers against {theirs:.3g} for the "
            f"{LOOKS[best][0]}{factor}."
        )
        found.append((ours < theirs, text))
    return found


def _power(n: int) -> str:
    raised = str(n.bit_length() - 1).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return svg.short(n) if n & (n - 1) else f"2{raised}"
