"""Fills the templates. Jinja escapes every value; only Matplotlib's own SVG is let through."""

from collections import Counter
from functools import partial
from importlib import metadata
from typing import Final

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from xtreap_audit.queue.findings import Run
from xtreap_audit.queue.inspection import STATEMENTS
from xtreap_audit.report import baselines, costs, drawing, svg
from xtreap_audit.report.data import search_standing
from xtreap_audit.suite import Audit

TREE_OPERATIONS: Final = ("insert", "extract")


def render(audit: Audit) -> str:
    run = _featured(audit.runs)
    events: Counter[str] = Counter()
    for each in audit.runs:
        events.update(each.events)
    figures = _figures(audit, run)
    page = _environment().get_template("page.html")
    return page.render(
        audit=audit,
        run=run,
        many=len(audit.runs) > 1,
        figures={name: Markup(svg.inline(*figures[name], name)) for name in figures},
        checks=sum((each.checks for each in audit.runs), Counter[str]()),
        events=events,
        tree_wins=_tree_wins(audit),
        search_standing=search_standing,
        loose=_shares_of_bound(run) if run and audit.verdict == "pass" else {},
        statements=STATEMENTS,
        kind_names=costs.KIND_NAMES,
        standings=baselines.standings(audit.comparisons[-1]) if audit.comparisons else [],
        version=metadata.version("xtreap"),
    ).lstrip()


def _featured(runs: list[Run]) -> Run | None:
    """The run that is drawn: the first that failed, or else the nearest to its bound."""

    def tightness(run: Run) -> float:
        update = run.books.by_kind().get("update")
        return (update and update.mean_to_bound) or 0

    return next((run for run in runs if run.failures), max(runs, key=tightness, default=None))


def _shares_of_bound(run: Run) -> dict[str, float]:
    return {
        f"an {costs.KIND_NAMES[kind]}": each.mean_to_bound
        for kind, each in run.books.by_kind().items()
        if kind in ("update", "extract_min") and each.mean_to_bound
    }


def _tree_wins(audit: Audit) -> dict[str, int]:
    rows = audit.repository["rows"] if audit.repository else []
    return {
        kind: sum(row["xtreap"][kind] < row["binary_tree"][kind] for row in rows)
        for kind in TREE_OPERATIONS
    }


def _figures(audit: Audit, run: Run | None) -> dict[str, tuple[svg.Draw, float]]:
    """How to draw each figure, and its height."""
    figures: dict[str, tuple[svg.Draw, float]] = {}
    if run and run.books:
        series = run.books.series()
        rows = max(len(run.transfers_by_level), len(run.books.by_kind()))
        figures["totals"] = partial(costs.draw_totals, run=run, series=series), 3.3
        figures["potential"] = partial(costs.draw_potentials, run=run, series=series), 3.3
        figures["shares"] = partial(costs.draw_shares, run=run), 0.9 + 0.27 * rows
    if audit.comparisons:
        draw = partial(baselines.draw_comparison, comparisons=audit.comparisons)
        figures["comparison"] = draw, baselines.HEIGHT
    if run and run.sketch:
        there = (each.part for each in run.failures if each.number == run.sketch.number)
        part = next(filter(None, there), None)
        draw = partial(drawing.draw_structure, sketch=run.sketch, offending=part)
        figures["structure"] = draw, drawing.height(run.sketch)
    if audit.algorithm:
        figures["search"] = partial(costs.draw_search, search=audit.algorithm), 1.6
    return figures


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("xtreap_audit.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"count": _count, "amount": _amount, "share": _share, "slack": _slack}
    return environment


def _count(value: float | None) -> str:
    return "–" if value is None else f"{value:,}".removesuffix(".0")


def _amount(value: float | None) -> str:
    if value is None:
        return "–"
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:#.3g}"


def _share(value: float | None) -> str:
    return "–" if value is None else f"{value:,.4f}"


def _slack(share: float | None) -> str:
    """How many times larger the bound is than a cost that is this share of it."""
    return f"{_amount(1 / share)}×" if share else "–"
