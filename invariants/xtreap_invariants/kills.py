"""What a treap keeps for its kills. Each function looks at one treap."""

from itertools import pairwise

from xtreap_invariants import walk
from xtreap_invariants.violation import Violation
from xtreap_spec.snapshot import EVERYWHERE, Treap


def kills_reach_no_front(treap: Treap) -> None:
    """A base case's kills reach over a start of its rear; a buffer's, sorted, over all below it.

    So whatever is in a front is live in its treap, and may go up unfiltered. That each kill was
    applied to the fronts that it passed is part of `represents_spec`.
    """
    for name, buffer in walk.buffers(treap):
        for key, reach in buffer.kills:
            if not (0 <= reach <= len(buffer.rear) if treap.is_base_case else reach == EVERYWHERE):
                reason = f"the kill of key {key} reaches over {reach} elements"
                raise Violation("kills_reach_no_front", name, reason)
        for first, second in pairwise(() if treap.is_base_case else buffer.kills):
            if first.key >= second.key:
                reason = f"the kill of key {first.key} comes before that of {second.key}"
                raise Violation("kills_reach_no_front", name, reason)


def last_has_nothing_below(treap: Treap) -> None:
    """A subtreap may forget kills only if its owner may, and no element lies under its level.

    The buffers of a treap agree on that, the spine may, and a last bottom buffer holds no kill.
    """
    last = treap.buffers[0].last or treap.capacity is None
    for name, buffer in walk.buffers(treap):
        if buffer.last != last:
            raise Violation("last_has_nothing_below", name, f"`last` is {buffer.last} only here")
    if last and not treap.is_base_case and treap.buffers[-1].kills:
        raise Violation("last_has_nothing_below", name, "it keeps kills, with nothing to cancel")
    for position, (name, level) in enumerate(walk.levels(treap)):
        if any(subtreap.buffers[0].last for subtreap in level.subtreaps):
            below = walk.from_buffer(treap, position + 1)
            if below or not last:
                reason = "a subtreap forgets its kills, but older copies may lie below"
                raise Violation("last_has_nothing_below", name, reason, below)


INVARIANTS = (kills_reach_no_front, last_has_nothing_below)
