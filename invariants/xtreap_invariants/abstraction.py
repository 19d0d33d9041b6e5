"""From a snapshot to the state of the spec that it represents."""

from collections import Counter
from collections.abc import Callable

from xtreap_invariants.violation import Violation
from xtreap_spec import queue as model
from xtreap_spec.meaning import Priorities, live, retired_keys, unkilled
from xtreap_spec.oracle import Oracle
from xtreap_spec.rep import Element, Priority, Rep
from xtreap_spec.snapshot import LoneTreap, Queue, Treap

# Gives the priority that a stored word stands for: `xtreap.values.word_float` for floats.
Decode = Callable[[int], Priority]


def treap_rep(treap: Treap) -> Rep:
    """The least element of each key that no kill cancels. Only its owner knows the retired keys."""
    return _in_order(unkilled(treap))


def abstract(snapshot: Queue | LoneTreap, decode: Decode | None = None) -> model.Queue:
    """The spec's state, with the retired keys in ascending order."""
    retired = tuple(sorted(retired_keys(snapshot.retired)))
    return model.Queue(_in_order(_decoded(snapshot, decode)), retired)


def check_represents(
    snapshot: Queue | LoneTreap,
    expected: model.Queue | Oracle,
    counts: Counter[str] | None = None,
    decode: Decode | None = None,
) -> None:
    """The snapshot has the spec's `rep` and the spec's retired keys.

    Nothing is sorted unless they differ.
    """
    if counts is not None:
        counts["represents_spec"] += 1
    if keys := retired_keys(snapshot.retired).symmetric_difference(expected.retired):
        reason = f"it and the spec disagree on whether key {min(keys)} is retired"
        raise Violation("represents_spec", "retired keys", reason)
    found = _decoded(snapshot, decode)
    if isinstance(expected, Oracle):
        wanted = expected.priorities
    else:
        wanted = {key: priority for priority, key in expected.rep}
    if found != wanted:
        if lost := _in_order(dict(wanted.items() - found.items())):
            raise Violation("represents_spec", "rep", "elements of the spec are missing", lost)
        extra = _in_order(dict(found.items() - wanted.items()))
        raise Violation("represents_spec", "rep", "elements are not in the spec", extra)


def _decoded(snapshot: Queue | LoneTreap, decode: Decode | None) -> Priorities:
    held = live(snapshot)
    return held if decode is None else {key: decode(int(word)) for key, word in held.items()}


def _in_order(held: Priorities) -> Rep:
    return tuple(sorted(Element(priority, key) for key, priority in held.items()))
