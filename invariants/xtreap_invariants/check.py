"""Checks all invariants of a snapshot, at every depth.

An element is read a constant number of times for each level over it and around it, and there are
O(log log N) of those. `counts` gains one under an invariant's name for each treap, queue or table
that it was checked on.

A caller that checks after every step may keep a set `passed`. It collects the treaps and tables
that were found sound, and one equal to any of those is neither checked nor counted again.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import TypeVar

from xtreap_invariants import head, kills, paper, repair, retired, walk
from xtreap_invariants.violation import Violation
from xtreap_spec.snapshot import LoneTreap, Queue, Table, Treap

Subject = TypeVar("Subject")
Passed = set[Treap | Table]

TREAP_INVARIANTS = (repair.well_formed, *paper.INVARIANTS, *repair.INVARIANTS, *kills.INVARIANTS)
# After a refused allocation these two are off, until the next step that reaches the spine.
MENDED = (repair.within_sizes, paper.level_above_nonempty_buffer)
# The first line of each function's docstring states it.
ALL_INVARIANTS = (
    *TREAP_INVARIANTS,
    *head.INVARIANTS,
    *retired.INVARIANTS,
    *retired.TABLE_INVARIANTS,
)


def check_queue(
    snapshot: Queue, counts: Counter[str] | None = None, passed: Passed | None = None
) -> None:
    """Raise `Violation` at the first invariant that fails."""
    try:
        _check_nested(snapshot.spine, counts, passed, snapshot.damaged)
    except Violation as violation:
        raise violation.within("spine") from None
    _apply(head.INVARIANTS, snapshot, counts)
    _check_retired(snapshot, counts, passed)


def check_treap(
    snapshot: Treap | LoneTreap, counts: Counter[str] | None = None, passed: Passed | None = None
) -> None:
    """The same for one treap, with its retired keys if it has them."""
    if isinstance(snapshot, LoneTreap):
        _check_nested(snapshot.treap, counts, passed, False)
        _check_retired(snapshot, counts, passed)
    else:
        _check_nested(snapshot, counts, passed, False)


def _check_nested(
    treap: Treap, counts: Counter[str] | None, passed: Passed | None, damaged: bool
) -> None:
    """Subtreaps come first, so that a failure is named at its deepest place."""
    if passed is not None and treap in passed:
        return
    for name, level in walk.levels(treap):
        for slot, subtreap in enumerate(level.subtreaps):
            try:
                _check_nested(subtreap, counts, passed, damaged)
            except Violation as violation:
                raise violation.within(f"{name}, subtreap {slot}") from None
    _apply((each for each in TREAP_INVARIANTS if not (damaged and each in MENDED)), treap, counts)
    if passed is not None and not damaged:
        passed.add(treap)


def _check_retired(
    snapshot: Queue | LoneTreap, counts: Counter[str] | None, passed: Passed | None
) -> None:
    for table in snapshot.retired.tables:
        if passed is None or table not in passed:
            _apply(retired.TABLE_INVARIANTS, table, counts)
        if passed is not None:
            passed.add(table)
    _apply(retired.INVARIANTS, snapshot, counts)


def _apply(
    invariants: Iterable[Callable[[Subject], None]], subject: Subject, counts: Counter[str] | None
) -> None:
    for invariant in invariants:
        if counts is not None:
            counts[invariant.__name__] += 1
        invariant(subject)
