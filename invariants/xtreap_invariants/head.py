"""What the queue keeps above its spine: the head's log, and its index of the least elements."""

from itertools import pairwise

from xtreap_invariants import walk
from xtreap_invariants.violation import Violation, show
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
    limit = queue.head.limit
    if limit is not None and (wrong := walk.up_to(limit, walk.stored([queue.spine]))):
        reason = f"it lacks elements up to {show(limit)}"
        raise Violation("head_limit_divides", "head", reason, wrong)


INVARIANTS = (head_is_a_log, head_limit_divides)
