"""The figures of costs and potentials."""

from collections.abc import Callable
from typing import Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from xtreap_audit.queue.books import Series
from xtreap_audit.queue.findings import Failure, Run
from xtreap_audit.report.svg import BLUE, GREEN, INK, MUTED, ORANGE, PINK, RED, SKY, YELLOW, label
from xtreap_audit.searches.run import GraphAudit

TERM_COLOURS: Final = (BLUE, SKY, GREEN, ORANGE, PINK, YELLOW, MUTED, INK)
KIND_NAMES: Final = {
    "update": "Update",
    "retired_update": "Update of a retired key",
    "extract_min": "ExtractMin",
    "delete": "Delete",
}


def draw_totals(figure: Figure, run: Run, series: Series) -> None:
    numbers, dot = series.numbers, "o" if len(series.numbers) == 1 else ""
    totals = figure.add_subplot(1, 1 + run.books.bounded, 1)
    if run.books.bounded:
        totals.plot(numbers, series.bound, color=INK, marker=dot, ls="--", label="bound")
        totals.plot(numbers, series.amortized, color=ORANGE, marker=dot, label="measured + Φ")
        totals.set_yscale("symlog", linthresh=1, linscale=0.8)
    totals.plot(numbers, series.measured, color=BLUE, marker=dot, lw=2, label="measured")
    totals.set_ylim(bottom=0)
    _over_time(totals, "Running totals", "transfers" + " (log scale)" * run.books.bounded)
    _mark(totals, run.failures)
    totals.legend(loc="lower right")
    if run.books.bounded:
        worst = figure.add_subplot(1, 2, 2)
        worst.axhline(1, color=INK, ls="--")
        within = series.worst <= 1
        worst.plot(numbers[within], series.worst[within], ".", color=ORANGE, ms=4)
        worst.plot(numbers[~within], series.worst[~within], ".", color=RED, ms=7)
        worst.set_ylim(0, 1.1 * max(1, series.worst.max()))
        _over_time(worst, "The worst operation in each stretch", "(cost + ΔΦ) / bound")
        _mark(worst, run.failures)


def draw_potentials(figure: Figure, run: Run, series: Series) -> None:
    numbers = np.concatenate([[0], series.numbers])
    if run.books.bounded:
        repaired, paper = figure.subplots(1, 2, width_ratios=(3, 2))
        terms = [np.concatenate([[0], values]) for values in series.terms.values()]
        repaired.stackplot(numbers, terms, labels=list(series.terms), colors=TERM_COLOURS, lw=0)
        _over_time(repaired, "The repaired Φ, by term", "transfers")
        repaired.legend(loc="center left", bbox_to_anchor=(1, 0.5), reverse=True)
    else:
        paper = figure.subplots()
    paper.plot(numbers, np.concatenate([[0], series.paper]), color=MUTED)
    _over_time(paper, "The paper's Φ", "transfers")
    if run.paper_failures:
        _mark(paper, run.paper_failures)
        paper.legend()


def draw_shares(figure: Figure, run: Run) -> None:
    by_kind, by_level = figure.subplots(1, 2)
    kinds = {KIND_NAMES[kind]: costs.transfers for kind, costs in run.books.by_kind().items()}
    rows = max(len(kinds), len(run.transfers_by_level))

    def share(amount: int) -> str:
        return f"{amount / max(1, run.transfers.total):.1%}"

    _bars(by_kind, "By operation", kinds, rows, BLUE, share)
    _bars(by_level, "By level", run.transfers_by_level, rows, GREEN, share)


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
