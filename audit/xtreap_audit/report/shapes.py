"""The figure of Theorem 2: cost against height, and the trade between Update and ExtractMin."""

from collections.abc import Sequence
from itertools import cycle
from typing import Final

from matplotlib.figure import Figure

from xtreap_audit.compare.shapes import OPERATIONS, Curve
from xtreap_audit.report import svg

COLOURS: Final = (svg.BLUE, svg.ORANGE, svg.GREEN, svg.PINK, svg.SKY, svg.RED, svg.MUTED)
MARKERS: Final = "os^Dv"


def shapes_svg(curves: Sequence[Curve], workload: str) -> str:
    """An SVG file's text."""

    def draw(figure: Figure) -> None:
        *by_height, trade = figure.subplots(1, 3)
        for curve, colour, marker in zip(curves, cycle(COLOURS), cycle(MARKERS), strict=False):
            slopes = []
            for axes, operation in zip(by_height, OPERATIONS, strict=True):
                axes.plot(curve.heights, curve.cells[operation], marker, color=colour, ms=4)
                if fit := curve.fit(operation):
                    ends = curve.heights[0], curve.heights[-1]
                    axes.plot(ends, [fit[0] * h + fit[1] for h in ends], color=colour, lw=1)
                    slopes.append(f"{fit[0]:.1f}")
            text = f"{curve}; slopes {' and '.join(slopes)}" if slopes else str(curve)
            last = (curve.cells[operation][-1] for operation in OPERATIONS)
            trade.plot(*last, marker, color=colour, ms=7, label=text)
        for axes, name in zip(by_height, OPERATIONS.values(), strict=True):
            axes.set_ylim(bottom=0)
            svg.label(axes, f"Per {name}", "h = log(N/B) ÷ log(λ/B)", "transfers × B")
        trade.set(xlim=(0, 1.1 * trade.get_xlim()[1]), ylim=(0, 1.1 * trade.get_ylim()[1]))
        svg.label(trade, "The trade, at the largest N", "per Update", "per ExtractMin")
        figure.legend(handles=list(trade.lines), loc="outside lower center", ncols=2)
        figure.suptitle(f"The x-treap on the workload {workload}, with fitted lines", fontsize=10)

    return svg.standalone(draw, 3.6 + 0.1 * len(curves))
