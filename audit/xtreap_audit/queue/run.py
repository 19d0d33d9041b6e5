"""The audit of one sequence of operations on the queue."""

from xtreap_audit.queue.parameters import Parameters
from xtreap_audit.queue.subject import QueueSubject
from xtreap_audit.run.runner import Operations, Progress, Run, audit, no_progress
from xtreap_audit.run.schedule import ALLOWANCE
from xtreap_audit.workloads.traces import Trace

QueueRun = Run[QueueSubject]


def audit_queue(
    name: str,
    source: Trace | Operations,
    parameters: Parameters,
    *,
    reinsert: bool = False,
    every: int | None = None,
    allowance: int = ALLOWANCE,
    progress: Progress = no_progress,
) -> QueueRun:
    trace = source if isinstance(source, Trace) else Trace()
    run = audit(
        name,
        lambda: QueueSubject(parameters, trace, reinsert),
        source.operations if isinstance(source, Trace) else source,
        lines=trace.lines,
        every=every,
        allowance=allowance,
        progress=progress,
    )
    run.notes = _notes(run, trace)
    return run


def _notes(run: QueueRun, trace: Trace) -> list[str]:
    """What a reader might take to have been checked, and was not."""
    queue, finished = run.subject, len(run.ledger.history) == run.schedule.last > 0
    conditions = {
        "There was no ExtractMin, so no answer was compared.": finished and not queue.answers,
        "The queue never grew a subtreap, so the recursion was not exercised. A smaller λ or a "
        "longer run would change that.": finished and not queue.depth,
        "No block was written back: the run fits in the cache, and says little about "
        "transfers.": finished and not queue.transfers.writes,
        f"The trace's fmn commands ({len(trace.peeks):,}) change nothing, and were not "
        "run.": trace.peeks,
        "The trace's '# xtreap:' comments were ignored; xtreap replay follows them.": any(
            comment.startswith("xtreap:") for comment in trace.comments
        ),
    }
    return [note for note, holds in conditions.items() if holds]
