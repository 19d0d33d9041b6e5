"""The paper's five invariants. Each looks at one treap; `check` applies it at every depth.

Elements are compared by (priority, key), so none is equal to one of another key (erratum 4). The
queue's spine counts as one treap, so they hold between the queue's treaps too (erratum 13).
"""

from itertools import pairwise

from xtreap_invariants import walk
from xtreap_invariants.violation import Violation
from xtreap_spec.rep import Element
from xtreap_spec.snapshot import HIGHEST, LOWEST, Elements, Treap


def sorted_by_key(treap: Treap) -> None:
    """Invariant 1: keys ascend in each front and rear. A snapshot has no gaps to left-justify.

    In a base case, each is as many sorted runs as it records (erratum 5).
    """
    for name, buffer in walk.buffers(treap):
        runs = buffer.runs if treap.is_base_case else 1
        for side, run in (("front", buffer.front), ("rear", buffer.rear)):
            breaks = _breaks(run)
            if run and len(breaks) >= runs:
                reason = f"the {side} has {len(breaks) + 1} sorted runs, and may have {runs}"
                raise Violation("sorted_by_key", name, reason, breaks[0] if breaks else run)


def front_before_rear(treap: Treap) -> None:
    """Invariant 2: every element of a rear is larger than all of its front."""
    for name, buffer in walk.buffers(treap):
        if buffer.front and buffer.rear and min(buffer.rear) <= max(buffer.front):
            pair = max(buffer.front), min(buffer.rear)
            raise Violation("front_before_rear", name, "the rear undercuts the front", pair)


def front_before_below(treap: Treap) -> None:
    """Invariant 3: every element below a buffer is larger than all of its front."""
    for position, (name, buffer) in enumerate(walk.buffers(treap)):
        below = walk.below_buffer(treap, position) if buffer.front else []
        if below and min(below) <= max(buffer.front):
            pair = max(buffer.front), min(below)
            raise Violation("front_before_below", name, "what is below undercuts the front", pair)


def key_ranges_partition(treap: Treap) -> None:
    """Invariant 4: the key ranges of a level cover all keys, and no subtreap leaves its own.

    A range ends where the next starts, and the owner's range bounds the first and the last.
    """
    for name, level in walk.levels(treap):
        starts = level.least_keys
        if starts and starts[0] != LOWEST.key:
            raise Violation("key_ranges_partition", name, f"no range has keys below {starts[0]}")
        if any(start >= end for start, end in pairwise(starts)):
            raise Violation("key_ranges_partition", name, f"the ranges start at {starts}")
        for slot, subtreap in enumerate(level.subtreaps):
            end = starts[slot + 1] if slot + 1 < len(starts) else HIGHEST.key + 1
            held = walk.stored([subtreap])
            if strays := [element for element in held if not starts[slot] <= element.key < end]:
                reason = f"subtreap {slot} holds keys outside its range"
                raise Violation("key_ranges_partition", name, reason, strays)
            if keys := [key for key in walk.killed([subtreap]) if not starts[slot] <= key < end]:
                reason = f"subtreap {slot} holds a kill of key {keys[0]}, outside its range"
                raise Violation("key_ranges_partition", name, reason)


def level_above_nonempty_buffer(treap: Treap) -> None:
    """Invariant 5: over elements, some subtreap of a level holds an element or a kill."""
    for position, (name, level) in enumerate(walk.levels(treap)):
        if not any(b.front or b.rear or b.kills for b in walk.nested(level.subtreaps)) and (
            below := walk.from_buffer(treap, position + 1)
        ):
            reason = "all of its subtreaps are empty, over elements"
            raise Violation("level_above_nonempty_buffer", name, reason, below)


def _breaks(run: Elements) -> list[tuple[Element, Element]]:
    """The neighbours whose keys do not ascend."""
    return [(first, second) for first, second in pairwise(run) if first.key >= second.key]


# In the paper's order.
INVARIANTS = (
    sorted_by_key,
    front_before_rear,
    front_before_below,
    key_ranges_partition,
    level_above_nonempty_buffer,
)
