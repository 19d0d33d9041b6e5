"""Fills the templates. Jinja escapes every value; only Matplotlib's own SVG is let through."""

import math
from collections import Counter
from functools import partial
from importlib import metadata
from typing import Final

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from xtreap_audit.queue.inspection import STATEMENTS
from xtreap_audit.queue.subject import QueueSubject
from xtreap_audit.report import baselines, costs, drawing, svg
from xtreap_audit.report.summary import closest, search_standing
from xtreap_audit.run.runner import AnyRun
from xtreap_audit.suite import Audit

TREE_OPERATIONS: Final = ("insert", "extract")


def render(audit: Audit) -> str:
    run = _featured(audit.runs)
    events: Counter[str] = Counter()
    queues = [each.subject for each in audit.runs if isinstance(each.subject, QueueSubject)]
    for each in queues:
        events.update(each.events)
    figures = _figures(audit, run)
    page = _environment().get_template("page.html")
    return page.render(
        audit=audit,
        run=run,
        queue=run.subject if run and isinstance(run.subject, QueueSubject) else None,
        queues=queues,
        readings=closest(audit.runs),
        many=len(audit.runs) > 1,
        figures={name: Markup(svg.inline(*figures[name], name)) for name in figures},
        checks=sum((each.subject.checks for each in audit.runs), Counter[str]()),
        events=events,
        tree_wins=_tree_wins(audit),
        search_standing=search_standing,
        slacks=[slack for each in audit.runs if (slack := each.ledger.history.slack)],
        statements=STATEMENTS,
        kind_name=costs.kind_name,
        standings=baselines.standings(audit.comparisons[-1]) if audit.comparisons else [],
        version=metadata.version("xtreap"),
    ).lstrip()


def _featured(runs: list[AnyRun]) -> AnyRun | None:
    """The run that is drawn: the first that failed, or else the nearest to its bound."""
    nearest = min(runs, key=lambda run: run.ledger.history.slack or math.inf, default=None)
    return next((run for run in runs if run.failures), nearest)


def _tree_wins(audit: Audit) -> dict[str, int]:
    rows = audit.repository["rows"] if audit.repository else []
    return {
        kind: sum(row["xtreap"][kind] < row["binary_tree"][kind] for row in rows)
        for kind in TREE_OPERATIONS
    }


def _figures(audit: Audit, run: AnyRun | None) -> dict[str, tuple[svg.Draw, float]]:
    """How to draw each figure, and its height."""
    figures: dict[str, tuple[svg.Draw, float]] = {}
    queue = run.subject if run and isinstance(run.subject, QueueSubject) else None
    if run and run.ledger.history:
        series = run.ledger.history.series()
        figures["totals"] = partial(costs.draw_totals, run=run, series=series), 3.3
        if queue or run.ledger.history.bounded:
            figures["potential"] = partial(costs.draw_potentials, run=run, series=series), 3.3
        if queue:
            height = 0.9 + 0.24 * costs.share_rows(queue)
            figures["shares"] = partial(costs.draw_shares, queue=queue), height
    if audit.comparisons:
        draw = partial(baselines.draw_comparison, comparisons=audit.comparisons)
        figures["comparison"] = draw, baselines.HEIGHT
    if run and queue and queue.sketch:
        part = next(filter(None, (failure.buffer for failure in run.failures)), None)
        draw = partial(drawing.draw_structure, sketch=queue.sketch, offending=part)
        figures["structure"] = draw, drawing.height(queue.sketch)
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
    environment.filters["percent"] = "{:.0%}".format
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
