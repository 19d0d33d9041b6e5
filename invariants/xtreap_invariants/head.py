"""What the queue keeps above its spine: the head's log, and its index of the least elements."""

from itertools import pairwise

from xtreap.kernels.ready import KILLED
from xtreap.kernels.table import FREE
from xtreap_invariants import walk
from xtreap_invariants.probing import lost_key
from xtreap_invariants.violation import Violation, show
from xtreap_spec.meaning import Priorities, apply_log
from xtreap_spec.rep import Element, rep
from xtreap_spec.snapshot import Queue


def head_is_a_log(queue: Queue) -> None:
    """It has at most `size` elements and as many kills, and a later kill reaches no less far."""
    head = queue.head
    if max(len(head.elements), len(head.kills)) > head.size:
        reason = f"{len(head.elements)} elements and {len(head.kills)} kills, at size {head.size}"
        raise Violation("head_is_a_log", "head", reason)
    reaches = [0, *(kill.reach for kill in head.kills), len(head.elements)]
    if any(earlier > later for earlier, later in pairwise(reaches)):
        reason = f"its kills reach over {reaches[1:-1]} of {len(head.elements)} elements"
        raise Violation("head_is_a_log", "head", reason)


def head_limit_divides(queue: Queue) -> None:
    """Every element in the spine is larger than the head's limit, if it has one."""
    ready = queue.head.ready
    if ready is not None and (wrong := walk.up_to(ready.limit, walk.stored([queue.spine]))):
        reason = f"it lacks elements up to {show(ready.limit)}"
        raise Violation("head_limit_divides", "head", reason, wrong)


def head_index_ordered(queue: Queue) -> None:
    """Its loaded elements ascend, its heap is a heap, and a probe finds each slot of its table."""
    head, ready = queue.head, queue.head.ready
    if ready is None:
        return
    marks = 0, ready.first, ready.loaded, ready.seen, len(head.elements)
    if any(a > b for a, b in pairwise(marks)) or not 0 <= ready.kills_seen <= len(head.kills):
        reason = f"its marks are {marks[1:]}, and it has seen {ready.kills_seen} kills"
        raise Violation("head_index_ordered", "head", reason)
    for pair in pairwise(head.elements[: ready.loaded]):
        if pair[0] >= pair[1]:
            raise Violation("head_index_ordered", "head", "the loaded do not ascend", pair)
    for child in range(1, len(ready.heap)):
        if (parent := ready.heap[(child - 1) // 2]) > ready.heap[child]:
            reason = "a child in the heap is smaller than its parent"
            raise Violation("head_index_ordered", "head", reason, (parent, ready.heap[child]))
    taken = sum(state != FREE for state, _ in ready.slots)
    if ready.room <= 0 or 4 * (taken + ready.room) != 3 * len(ready.slots):
        reason = f"{taken} of {len(ready.slots)} slots are taken, with room for {ready.room} more"
        raise Violation("head_index_ordered", "head", reason)
    if (lost := lost_key(ready.slots)) is not None:
        raise Violation("head_index_ordered", "head", f"a probe misses a slot of key {lost}")


def head_index_exact(queue: Queue) -> None:
    """The index has exactly the live elements up to the limit, of the log that it has seen."""
    head, ready = queue.head, queue.head.ready
    if ready is None:
        return
    log, heap = head.elements[: ready.seen], set(ready.heap)
    killed = {key for state, key in ready.slots if state & KILLED}
    indexed = [each for each in log[ready.first : ready.loaded] if each.key not in killed]
    for state, key in ready.slots:
        if (at := state // 2 - 1) >= 0:
            if not ready.loaded <= at < len(log) or log[at].key != key or log[at] not in heap:
                reason = f"the slot of key {key} names no element of that key in the heap"
                raise Violation("head_index_exact", "head", reason)
            indexed.append(log[at])
    held: Priorities = {}
    apply_log(held, head.kills[: ready.kills_seen], log)
    due = walk.up_to(ready.limit, map(Element, held.values(), held))
    if wrong := set(rep(indexed)).symmetric_difference(due):
        raise Violation("head_index_exact", "head", "it and the log differ", sorted(wrong))


INVARIANTS = (head_is_a_log, head_limit_divides, head_index_ordered, head_index_exact)
