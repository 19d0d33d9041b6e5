"""What the repaired treap keeps beside the paper's invariants. Each function looks at one treap."""

from xtreap_invariants import walk
from xtreap_invariants.violation import Violation, show
from xtreap_spec.snapshot import Treap


def well_formed(treap: Treap) -> None:
    """Buffers and levels take turns, and a level's subtreaps are smaller and each in its index."""
    buffers, levels = len(treap.buffers), len(treap.levels)
    if buffers != levels + 1 or (treap.capacity is not None and levels not in (0, 2)):
        raise Violation("well_formed", "its parts", f"it has {buffers} buffers and {levels} levels")
    for (name, level), above, below in zip(
        walk.levels(treap), treap.buffers, treap.buffers[1:], strict=False
    ):
        if not len(level.subtreaps) == len(level.least_keys) == len(level.counters):
            reason = f"the index lacks an entry for each of {len(level.subtreaps)} subtreaps"
            raise Violation("well_formed", name, reason)
        if below.size < above.size:
            raise Violation("well_formed", name, f"the buffer below is smaller than {above.size}")
        if any(
            each.capacity is None or each.buffers[0].size >= above.size for each in level.subtreaps
        ):
            raise Violation("well_formed", name, f"a subtreap's x is not below {above.size}")


def counters_exact(treap: Treap) -> None:
    """A level counts its kills and its elements, and its index has their sum for each subtreap."""
    for name, level in walk.levels(treap):
        pairs = list(map(_counts, level.subtreaps))
        if level.counters != (sums := tuple(map(sum, pairs))):
            raise Violation("counters_exact", name, f"the index has {level.counters} for {sums}")
        kills, elements = sum(pair[0] for pair in pairs), sum(pair[1] for pair in pairs)
        if (level.kills, level.elements) != (kills, elements):
            reason = (
                f"it counts {level.kills} kills for {kills}, "
                f"and {level.elements} elements for {elements}"
            )
            raise Violation("counters_exact", name, reason)


def within_sizes(treap: Treap) -> None:
    """No front, rear, level or treap holds more than its geometry allows. Kills count too."""
    amounts = []
    for name, buffer in walk.buffers(treap):
        behind = len(buffer.rear) + len(buffer.kills)
        amounts.append((name, "elements in the front", len(buffer.front), buffer.front_capacity))
        amounts.append((name, "cells behind the front", behind, buffer.rear_capacity))
    for name, level in walk.levels(treap):
        amounts.append((name, "cells", level.kills + level.elements, level.capacity))
        amounts.append((name, "subtreaps", len(level.subtreaps), level.max_subtreaps))
    if treap.capacity is not None:
        amounts.append(("its parts", "cells", sum(_counts(treap)), treap.capacity))
    for name, unit, amount, most in amounts:
        if amount > most:
            raise Violation("within_sizes", name, f"{amount} {unit}, with room for {most}")


def limits_divide(treap: Treap) -> None:
    """A buffer's front is at most its limit. Its rear and all below it are larger."""
    for position, (name, buffer) in enumerate(walk.buffers(treap)):
        if wrong := walk.above(buffer.limit, buffer.front):
            raise Violation("limits_divide", name, f"the front exceeds {show(buffer.limit)}", wrong)
        behind = (*buffer.rear, *walk.below_buffer(treap, position))
        if wrong := walk.up_to(buffer.limit, behind):
            reason = f"the front lacks elements up to {show(buffer.limit)}"
            raise Violation("limits_divide", name, reason, wrong)


def floors_bound(treap: Treap) -> None:
    """All in and under the buffer below a level are larger than the level's floor."""
    for position, (name, level) in enumerate(walk.levels(treap)):
        if wrong := walk.up_to(level.floor, walk.from_buffer(treap, position + 1)):
            reason = f"elements below it are not above {show(level.floor)}"
            raise Violation("floors_bound", name, reason, wrong)


def greatest_bounds_keys(treap: Treap) -> None:
    """No key in a level is above its `greatest`, so larger ones may open a range of their own."""
    for name, level in walk.levels(treap):
        keys = [key for _, key in walk.stored(level.subtreaps)] + walk.killed(level.subtreaps)
        if (key := max([*keys, *level.least_keys, level.greatest])) > level.greatest:
            raise Violation("greatest_bounds_keys", name, f"key {key} is above {level.greatest}")


def _counts(treap: Treap) -> tuple[int, int]:
    """Its kills and its elements, given that its levels count theirs right."""
    kills = sum(len(buffer.kills) for buffer in treap.buffers)
    elements = sum(len(buffer.front) + len(buffer.rear) for buffer in treap.buffers)
    for level in treap.levels:
        kills, elements = kills + level.kills, elements + level.elements
    return kills, elements


# `well_formed` is not listed: all other invariants assume it, so `check` runs it first.
INVARIANTS = (counters_exact, within_sizes, limits_divide, floors_bound, greatest_bounds_keys)
