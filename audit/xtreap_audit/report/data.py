"""An audit as the data of audit.json, which docs/audit.md describes, and as a summary in text."""

from importlib import metadata
from typing import Final

from xtreap_audit.compare.tables import sweep_data
from xtreap_audit.queue.findings import Failure, Run
from xtreap_audit.queue.inspection import STATEMENTS
from xtreap_audit.searches.run import GraphAudit
from xtreap_audit.suite import Audit

FORMAT: Final = 1


def audit_data(audit: Audit) -> dict[str, object]:
    only = audit.runs[0] if len(audit.runs) == 1 else None
    return {
        "format": FORMAT,
        "verdict": audit.verdict,
        "reasons": audit.reasons,
        "notes": audit.all_notes,
        "subject": audit.subject,
        "command": audit.command,
        "xtreap": metadata.version("xtreap"),
        "extractions": only and only.extractions,
        "priority_sum": only and only.priority_sum,
        "runs": list(map(_run_data, audit.runs)),
        "repository": audit.repository,
        "algorithm": audit.algorithm,
        "comparison": sweep_data(audit.comparisons) if audit.comparisons else None,
    }


def _run_data(run: Run) -> dict[str, object]:
    geometry, cache = run.parameters
    return {
        "name": run.name,
        "verdict": run.verdict,
        "reason": run.reason,
        "lam": geometry.lam,
        "alpha": geometry.alpha,
        "block": cache.block,
        "memory": cache.memory,
        "operations": len(run.books),
        "extractions": run.extractions,
        "priority_sum": run.priority_sum,
        "failures": list(map(_failure_data, run.failures)),
        "paper_failures": list(map(_failure_data, run.paper_failures)),
        "schedule": run.schedule,
        "snapshots": run.snapshots,
        "invariants": {name: run.checks[name] for name in STATEMENTS},
        "events": run.events,
        "treaps": run.treaps,
        "depth": run.depth,
        "reads": run.transfers.reads,
        "writes": run.transfers.writes,
        "costs": {kind: costs._asdict() for kind, costs in run.books.by_kind().items()},
        "transfers_by_level": run.transfers_by_level,
        "peak_space": run.peak_space,
        "space_bound": run.space_bound,
    }


def _failure_data(failure: Failure) -> dict[str, object]:
    return {name: value for name, value in failure._asdict().items() if name != "part"}


def summary(audit: Audit) -> str:
    lines = [line for run in audit.runs for line in _run_lines(run, len(audit.runs) == 1)]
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


def _run_lines(run: Run, in_full: bool) -> list[str]:
    geometry, cache = run.parameters
    first = (
        f"{run.name}: {run.verdict}, {len(run.books):,} operations, "
        f"{run.transfers.total:,} transfers, {run.snapshots:,} snapshots"
    )
    if not in_full:
        return [first]
    total = "" if run.priority_sum is None else f", whose priorities sum to {run.priority_sum:,}"
    lines = [
        f"λ = {geometry.lam:.15g}, α = {geometry.alpha:g}, B = {cache.block}, M = {cache.memory}",
        f"extractions: {run.extractions:,}{total}",
    ]
    for kind, costs in run.books.by_kind().items():
        bound = "" if costs.bound is None else f", against a bound of {costs.bound:,.2f}"
        lines.append(f"{kind}: {costs.mean:,.2f} transfers on average{bound}")
    return [first, *(f"  {line}" for line in lines)]
