"""What a snapshot stands for. Each part, from the oldest to the newest, changes a dictionary.

No kill cancels an element of a front in its own part or above: those have come after it.
"""

from collections.abc import Iterable

from xtreap_spec.rep import Element, Priority
from xtreap_spec.snapshot import Elements, Kills, LoneTreap, Queue, Retired, Treap

Priorities = dict[int, Priority]


def apply_batch(held: Priorities, kills: Iterable[int], elements: Iterable[Element]) -> None:
    """Drop the killed keys. Then each key stands for its least priority."""
    for key in kills:
        held.pop(key, None)
    for priority, key in elements:
        if key not in held or priority < held[key]:
            held[key] = priority


def apply_log(held: Priorities, kills: Kills, log: Elements) -> None:
    """The same, but a kill also cancels its key in the start of the log."""
    reach = dict(sorted(kills))
    apply_batch(held, reach, (each for at, each in enumerate(log) if at >= reach.get(each.key, 0)))


def apply_treap(held: Priorities, treap: Treap) -> None:
    for position, buffer in reversed(list(enumerate(treap.buffers))):
        if position < len(treap.levels):
            for subtreap in treap.levels[position].subtreaps:
                apply_treap(held, subtreap)
        if treap.is_base_case:
            apply_log(held, buffer.kills, buffer.rear)
        else:
            apply_batch(held, (kill.key for kill in buffer.kills), buffer.rear)
        apply_batch(held, (), buffer.front)


def unkilled(snapshot: Queue | LoneTreap | Treap) -> Priorities:
    """The priority of each key that no kill has removed. Those that are retired are *ghosts*."""
    held: Priorities = dict()
    if not isinstance(snapshot, Queue):
        apply_treap(held, snapshot.treap if isinstance(snapshot, LoneTreap) else snapshot)
        return held
    apply_treap(held, snapshot.spine)
    apply_log(held, snapshot.head.kills, snapshot.head.elements)
    for elements, deletes in snapshot.backlog:
        if deletes:
            apply_batch(held, (key for _, key in elements), ())
        else:
            apply_batch(held, (), elements)
    return held


def retired_keys(retired: Retired) -> set[int]:
    return {*retired.logged, *(key for t in retired.tables for state, key in t.slots if state)}


def live(snapshot: Queue | LoneTreap) -> Priorities:
    held = unkilled(snapshot)
    apply_batch(held, retired_keys(snapshot.retired), ())
    return held
