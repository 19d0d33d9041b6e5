"""No space leaks. Snapshots have no addresses, so this one check reads the live structure."""

from collections import Counter
from collections.abc import Iterator

from xtreap.memory.base import Run
from xtreap.structure.base_case import BaseCase
from xtreap.structure.drainable import DrainableQueue
from xtreap.structure.lone import LoneTreap
from xtreap.structure.parts import Treap
from xtreap.structure.queue import Queue
from xtreap_invariants.capture import parts
from xtreap_invariants.violation import Violation


def check_space(engine: Queue | LoneTreap, counts: Counter[str] | None = None) -> None:
    """Each run has one owner and no idle space, and the memory holds nothing else.

    The head and the retired keys have their space in advance. The engine must be its memory's only
    user.
    """
    if counts is not None:
        counts["no_space_leaks"] += 1
    needs = list(_needs(engine))
    for run, cells in needs:
        if run.backed != cells or run.length > cells:
            reason = f"a run of {run.length} elements has {run.backed} cells, and needs {cells}"
            raise Violation("no_space_leaks", "memory", reason)
    owned = Counter(run for run, _ in needs if run.capacity)
    if owned != Counter(engine.space.live.keys()):
        reason = f"{len(engine.space.live)} runs are allocated, and {owned.total()} have an owner"
        raise Violation("no_space_leaks", "memory", reason)
    needed = sum(cells for _, cells in needs) + sum(run.backed for run in engine.retired.runs())
    if engine.memory.used != needed:
        reason = f"{engine.memory.used} cells are held, and {needed} are needed"
        raise Violation("no_space_leaks", "memory", reason)


def _needs(engine: Queue | LoneTreap) -> Iterator[tuple[Run, int]]:
    """Each run of the structure, with the cells that it should have."""
    if isinstance(engine, LoneTreap):
        tight = list(_treap_runs(engine.treap))
    else:
        # A last resort's deletes lie in the head's cells.
        resort = engine.resort if isinstance(engine, DrainableQueue) else None
        waiting = (run for run, _ in engine.backlog if resort is None or run is not resort.taken)
        tight = [*_treap_runs(engine.spine.top), *waiting]
        yield from ((run, run.capacity) for run in engine.head.runs())
    yield from ((run, run.length) for run in tight)


def _treap_runs(treap: Treap) -> Iterator[Run]:
    """Found apart from the treap's own `runs`, which decides what a recovery frees."""
    if isinstance(treap, BaseCase):
        yield from (treap.front, treap.log.elements, treap.log.kills)
    buffers, levels = parts(treap)
    for buffer in buffers:
        yield from (buffer.front, buffer.rear, buffer.kills)
    for level in levels:
        yield level.index
        for subtreap in level.subtreaps:
            yield from _treap_runs(subtreap)
