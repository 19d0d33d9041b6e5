"""An audit as the text that the command prints."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Final

from xtreap_audit.claims.record import record_lines
from xtreap_audit.costs.gauge import Reading
from xtreap_audit.queue.subject import QueueSubject
from xtreap_audit.run.runner import AnyRun
from xtreap_audit.searches.run import GraphAudit
from xtreap_audit.suite import Audit

SHOWN: Final = 5


def summary(audit: Audit) -> str:
    lines = [line for run in audit.runs for line in _run_lines(run, len(audit.runs) == 1)]
    lines += record_lines(audit.target) if audit.target else _lemma_lines(closest(audit.runs))
    queues = [run.subject for run in audit.runs if isinstance(run.subject, QueueSubject)]
    lines += _shares("transfers by level", (queue.transfers_by_level for queue in queues))
    lines += _shares("transfers by step", (queue.transfers_by_step for queue in queues))
    if tree := audit.repository:
        lines.append(f"repository tree: {tree['verdict']}, {len(tree['rows'])} runs")
    if search := audit.algorithm:
        lines += [
            f"the whole {search['algorithm']}: {search['verdict']}",
            f"  λ = {search['lam']:.15g}, B = {search['block']}, M = {search['memory']}",
            f"  {search_standing(search)}",
        ]
        lines.append(f"  {search['theorem']} with constants 1: {search['theorem_transfers']:,}")
    lines += [f"note: {note}" for note in audit.all_notes]
    return "\n".join([*lines, f"verdict: {audit.verdict}", *(f"  {r}" for r in audit.reasons)])


def search_standing(search: GraphAudit) -> str:
    ours, theirs = search["transfers"], search["textbook_transfers"]
    outcome = "wins" if ours < theirs else "loses" if ours > theirs else "ties"
    return (
        f"The search {outcome}, with {ours:,} transfers against {theirs:,} for "
        f"{search['textbook']} ({ours / max(1, theirs):.2f}×)."
    )


def closest(runs: Sequence[AnyRun]) -> list[Reading]:
    """Each lemma's reading in the run where it came closest, with its checks in all the runs."""
    by_name: dict[str, list[Reading]] = {}
    for run in runs:
        for reading in run.ledger.readings():
            by_name.setdefault(reading["name"], []).append(reading)
    found = []
    for name in sorted(by_name, key=lambda name: (":" in name, name.casefold())):
        reading = max(by_name[name], key=lambda each: each["closest"])
        reading["checks"] = sum(each["checks"] for each in by_name[name])
        found.append(reading)
    return found


def _run_lines(run: AnyRun, in_full: bool) -> list[str]:
    history, unit, queue = run.ledger.history, run.ledger.unit.name, run.subject
    kinds = history.by_kind()
    spent = sum(costs.transfers for costs in kinds.values())
    first = f"{run.name}: {run.verdict}, {len(history):,} operations, {spent:,.15g} {unit}"
    if history.slack:
        first += f"; allowed {history.slack:,.1f}× that"
    lines = []
    if isinstance(queue, QueueSubject):
        if queue.step_slack and queue.peak_space:
            space = queue.costed.space_allowed / queue.peak_space
            first += f", {queue.step_slack:.1f}× step by step, {space:.1f}× its space"
        geometry, cache = queue.parameters
        total = queue.priority_sum
        lines = [
            f"λ = {geometry.lam:.15g}, α = {geometry.alpha:g}, B = {cache.block}, "
            f"M = {cache.memory}; height {queue.height}, {run.snapshots:,} snapshots",
            f"extractions: {queue.extractions:,}"
            + ("" if total is None else f", whose priorities sum to {total:,}"),
        ]
    for kind, costs in kinds.items():
        bound = "" if costs.bound is None else f", against a bound of {costs.bound:,.2f}"
        lines.append(f"{kind}: {costs.mean:,.2f} {unit} on average{bound}")
    return [first, *(f"  {line}" for line in lines if in_full)]


def _lemma_lines(readings: list[Reading]) -> list[str]:
    """A lemma's name starts with its family's, before a colon."""
    families: dict[str, list[str]] = {}
    for reading in sorted(readings, key=lambda each: -each["closest"]):
        family, _, name = reading["name"].rpartition(": ")
        families.setdefault(family or "whole run", []).append(f"{name} {reading['closest']:.0%}")
    lines = [f"  {family}: {', '.join(families[family])}" for family in sorted(families)]
    return ["the most that each lemma used of its limit:", *lines] if lines else []


def _shares(title: str, parts: Iterable[dict[str, int]]) -> list[str]:
    totals: Counter[str] = Counter()
    for each in parts:
        totals.update(each)
    shown = (f"{name} {spent / totals.total():.0%}" for name, spent in totals.most_common(SHOWN))
    return [f"{title}: {', '.join(shown)}"] if totals else []
