"""An audit as the data of audit.json, which docs/audit.md describes."""

from importlib import metadata
from typing import Final

from xtreap_audit.compare.tables import sweep_data
from xtreap_audit.queue.inspection import STATEMENTS
from xtreap_audit.queue.subject import QueueSubject
from xtreap_audit.run.runner import AnyRun
from xtreap_audit.suite import Audit

FORMAT: Final = 1


def audit_data(audit: Audit) -> dict[str, object]:
    runs = list(map(_run_data, audit.runs))
    only = runs[0] if len(runs) == 1 else {}
    return {
        "format": FORMAT,
        "verdict": audit.verdict,
        "reasons": audit.reasons,
        "notes": audit.all_notes,
        "subject": audit.subject,
        "command": audit.command,
        "xtreap": metadata.version("xtreap"),
        "extractions": only.get("extractions"),
        "priority_sum": only.get("priority_sum"),
        "runs": runs,
        "repository": audit.repository,
        "algorithm": audit.algorithm,
        "target": audit.target,
        "comparison": sweep_data(audit.comparisons) if audit.comparisons else None,
    }


def _run_data(run: AnyRun) -> dict[str, object]:
    history = run.ledger.history
    return {
        "name": run.name,
        "verdict": run.verdict,
        "reason": run.reason,
        "operations": len(history),
        "failures": [failure._asdict() for failure in run.failures],
        "schedule": str(run.schedule),
        "snapshots": run.snapshots,
        "invariants": dict(run.subject.checks),
        "costs": {kind: costs._asdict() for kind, costs in history.by_kind().items()},
        "slack": history.slack,
        "lemmas": run.ledger.readings(),
    } | (_queue_data(run.subject) if isinstance(run.subject, QueueSubject) else {})


def _queue_data(queue: QueueSubject) -> dict[str, object]:
    geometry, cache = queue.parameters
    return {
        "lam": geometry.lam,
        "alpha": geometry.alpha,
        "block": cache.block,
        "memory": cache.memory,
        "reinsert": queue.reinsert,
        "extractions": queue.extractions,
        "priority_sum": queue.priority_sum,
        "paper_failures": [failure._asdict() for failure in queue.paper_failures],
        "invariants": {name: queue.checks[name] for name in STATEMENTS},
        "events": queue.events,
        "treaps": queue.treaps,
        "depth": queue.depth,
        "height": queue.height,
        "keys": queue.costed.keys,
        "reads": queue.transfers.reads,
        "writes": queue.transfers.writes,
        "prices": queue.prices,
        "step_slack": queue.step_slack,
        "transfers_by_level": queue.transfers_by_level,
        "transfers_by_step": queue.transfers_by_step,
        "peak_space": queue.peak_space,
        "space_bound": queue.costed.space_allowed,
    }
