"""The figures of costs and potentials."""

from collections.abc import Callable
from typing import Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from xtreap_audit.costs.history import Series
from xtreap_audit.queue.subject import QueueSubject
from xtreap_audit.report.svg import BLUE, GREEN, INK, MUTED, ORANGE, PINK, RED, SKY, YELLOW, label
from xtreap_audit.run.findings import Failure
from xtreap_audit.run.runner import AnyRun
from xtreap_audit.searches.run import GraphAudit

TERM_COLOURS: Final = (BLUE, SKY, GREEN, ORANGE, PINK, YELLOW, MUTED, INK)
KIND_NAMES: Final = {
    "update": "Update",
    "retired_update": "Update of a retired key",
    "extract_min": "ExtractMin",
    "delete": "Delete",
}


def kind_name(kind: str) -> str:
    return KIND_NAMES.get(kind, kind)


def draw_totals(figure: Figure, run: AnyRun, series: Series) -> None:
    numbers, dot = series.numbers, "o" if len(series.numbers) == 1 else ""
    bounded, unit = run.ledger.history.bounded, run.ledger.unit.name
    totals = figure.add_subplot(1, 1 + bounded, 1)
    if bounded:
        totals.plot(numbers, series.bound, color=INK, marker=dot, ls="--", label="bound")
        totals.plot(numbers, series.amortized, color=ORANGE, marker=dot, label="measured + Φ")
        totals.set_yscale("symlog", linthresh=1, linscale=0.8)
    totals.plot(numbers, series.measured, color=BLUE, marker=dot, lw=2, label="measured")
    totals.set_ylim(bottom=0)
    _over_time(totals, "Running totals", unit + " (log scale)" * bounded)
    _mark(totals, run.failures)
    totals.legend(loc="lower right")
    if bounded:
        worst = figure.add_subplot(1, 2, 2)
        worst.axhline(1, color=INK, ls="--")
        within = series.worst <= 1
        worst.plot(numbers[within], series.worst[within], ".", color=ORANGE, ms=4)
        worst.plot(numbers[~within], series.worst[~within], ".", color=RED, ms=7)
        worst.set_ylim(0, 1.1 * max(1, series.worst.max()))
        _over_time(worst, "The worst operation in each stretch", "(cost + ΔΦ) / bound")
        _mark(worst, run.failures)


def draw_potentials(figure: Figure, run: AnyRun, series: Series) -> None:
    """Ours if the run has bounds, and the paper's if it is the x-treap's."""
    numbers, unit, queue = np.concatenate([[0], series.numbers]), run.ledger.unit, run.subject
    widths = [3] * run.ledger.history.bounded + [2] * isinstance(queue, QueueSubject)
    panels = figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0]
    if run.ledger.history.bounded and series.terms:
        terms = [np.concatenate([[0], values]) for values in series.terms.values()]
        panels[0].stackplot(numbers, terms, labels=list(series.terms), colors=TERM_COLOURS, lw=0)
        _over_time(panels[0], "Φ, by term", unit.name)
        panels[0].legend(loc="center left", bbox_to_anchor=(1, 0.5), reverse=True)
    if isinstance(queue, QueueSubject):
        paper = np.cumsum([0, *queue.costed.paper.changes])[numbers] / unit.scale
        panels[-1].plot(numbers, paper, color=MUTED)
        _over_time(panels[-1], "The paper's Φ", unit.name)
        if queue.paper_failures:
            _mark(panels[-1], queue.paper_failures)
            panels[-1].legend()


def draw_shares(figure: Figure, queue: QueueSubject) -> None:
    steps, levels = queue.transfers_by_step, queue.transfers_by_level
    by_step, by_level = figure.subplots(1, 2)

    def share(amount: int) -> str:
        return f"{amount / max(1, queue.transfers.total):.1%}"

    _bars(by_step, "By step", steps, share_rows(queue), BLUE, share)
    _bars(by_level, "By level", levels, share_rows(queue), GREEN, share)


def share_rows(queue: QueueSubject) -> int:
    return max(1, len(queue.transfers_by_step), len(queue.transfers_by_level))


def draw_search(figure: Figure, search: GraphAudit) -> None:
    amounts = {
        "this search": search["transfers"],
        search["textbook"]: search["textbook_transfers"],
        f"{search['theorem']}, with constants 1": search["theorem_transfers"],
    }
    axes = figure.subplots()
    _bars(axes, "", amounts, len(amounts), [BLUE, PINK, MUTED], lambda amount: f"{amount:,}")


def _bars(
    axes: Axes,
    title: str,
    amounts: dict[str, int],
    rows: int,
    colour: str | list[str],
    text: Callable[[int], str],
) -> None:
    bars = axes.barh(range(len(amounts)), list(amounts.values()), 0.65, color=colour)
    axes.bar_label(bars, list(map(text, amounts.values())), padding=3)
    label(axes, title, "transfers")
    axes.set_yticks(range(len(amounts)), list(amounts), color=INK)
    axes.set(ylim=(rows - 0.5, -0.5), xlim=(0, 1.2 * max([1, *amounts.values()])))
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.grid(False, axis="y")


def _over_time(axes: Axes, title: str, unit: str) -> None:
    label(axes, title, "operation", unit)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))


def _mark(axes: Axes, failures: list[Failure]) -> None:
    if failures:
        first = min(failure.number for failure in failures)
        axes.axvline(first, color=RED, lw=1, ls=":", label="first failure")
