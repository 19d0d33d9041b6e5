"""The most cells that the queue may hold at any moment, temporary ones included."""

from xtreap.structure.geometry import Geometry, LevelSizes
from xtreap_audit.queue.analysis.contracts import head_slots
from xtreap_audit.queue.analysis.reach import Reach


def stored_bound(geometry: Geometry, reach: Reach, storeys: int, keys: int) -> int:
    """The elements in a spine of that many levels, if at most `keys` were live at one time."""
    elements = 0
    for storey in range(storeys + 1):
        buffer, level = geometry.storey(storey)
        front = max(buffer.front, reach.size((2 * storey,), "front") + 2 * geometry.head)
        elements += min(keys, front) + min(keys, buffer.rear)
        if storey < storeys:
            place = (2 * storey + 1,)
            capacity = max(level.capacity, 2 * reach.size(place, "refilled"))
            unresolved = reach.size(place, "subtreaps") * _unresolved(level)
            elements += min(capacity, keys * _copies(level) + unresolved)
    return elements


def space_bound(geometry: Geometry, stored: int, keys: int, kills: int) -> int:
    """`stored` elements and `kills` kills are in the spine at most.

    A step copies before it clears. Its copies are sorted, so they hold each key once, and one
    element has at most three: a drain, a merge, and the part below.
    """
    head = 3 * geometry.head + head_slots(geometry.head)
    sorting = geometry.shape(geometry.base_x).capacity * 3 // 2
    return stored + kills + 3 * min(stored + kills, 2 * keys) + head + min(sorting, 2 * stored)


def record_bound(geometry: Geometry, retired: int, indexed: bool) -> int:
    """A log has room for as many again. A table has 1.5 slots for a key, with an eighth for its
    screen, and is built beside those that it replaces."""
    log = retired + min(retired, int(geometry.lam)) + 8 * bool(retired)
    return log + (4 * retired + min(int(geometry.lam), 4 * retired) + 8) * indexed


def _copies(level: LevelSizes) -> int:
    """A base case may grow `slack`-fold from a front and a rear that hold each key once."""
    inner = level.sub.levels
    return 6 + sum(map(_copies, inner)) if inner else 2 * level.sub.slack


def _unresolved(level: LevelSizes) -> int:
    """What a subtreap may hold before it has resolved anything."""
    sub = level.sub
    if not sub.levels:
        return min(sub.capacity, sub.slack * sub.buffers[0].fill)
    return sum(inner.spread * _unresolved(inner) for inner in sub.levels)
