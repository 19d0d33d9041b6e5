"""The most cells that the queue may hold at any moment, temporary ones included."""

from xtreap.structure.geometry import Geometry, LevelSizes
from xtreap_audit.queue.analysis.contracts import head_slots
from xtreap_audit.queue.analysis.reach import Reach


def stored_bound(geometry: Geometry, reach: Reach, storeys: int, keys: int, lives: int) -> int:
    """The elements in a spine of that many levels. At most `keys` were live at one time, and
    `lives` came to life since it was last compacted."""
    elements = 0
    for storey in range(storeys + 1):
        buffer, level = geometry.storey(storey)
        front = max(buffer.front, reach.size((2 * storey,), "front") + 2 * geometry.head)
        elements += min(keys, front) + min(keys, buffer.rear)
        if storey < storeys:
            place = (2 * storey + 1,)
            capacity = max(level.capacity, 2 * reach.size(place, "refilled"))
            full = reach.size(place, "subtreaps") * level.sub.capacity
            elements += min(capacity, full, lives * _copies(level) + level.sub.capacity)
    return elements


def space_bound(geometry: Geometry, stored: int, keys: int, kills: int) -> int:
    """`stored` elements and `kills` kills are in the spine at most.

    A step copies before it clears. Its copies are sorted, so they hold each key once, and one
    element has at most three: a drain, a merge, and the part below.
    """
    head = 3 * geometry.head + head_slots(geometry.head)
    sorting = 2 * geometry.shape(geometry.base_x).capacity
    return stored + kills + 3 * min(stored + kills, 2 * keys) + head + min(sorting, 2 * stored)


def record_bound(geometry: Geometry, retired: int, indexed: bool) -> int:
    """A log has room for as many again. A table has 1.5 slots for a key, with an eighth for its
    screen, and is built beside those that it replaces."""
    log = retired + min(retired, int(geometry.lam)) + 8 * bool(retired)
    return log + (4 * retired + min(int(geometry.lam), 4 * retired) + 8) * indexed


def _copies(level: LevelSizes) -> int:
    """A new base case has `least` / 2 cells, two for a key at most, and is split when full."""
    inner = level.sub.levels
    return 9 + sum(map(_copies, inner)) if inner else 4 * level.sub.capacity // level.least
