"""An immutable picture of a concrete x-treap or queue: what the invariants are stated over.

Priorities are the stored 64-bit words, which are in the same order as the values they stand for.
"""

from typing import NamedTuple

from xtreap_spec.rep import Element

Elements = tuple[Element, ...]
Cells = tuple[tuple[int, int], ...]

LOWEST = Element(-(2**63), -(2**63))
HIGHEST = Element(2**63 - 1, 2**63 - 1)
EVERYWHERE = 2**63
BUFFER_NAMES = ("top", "middle", "bottom")
LEVEL_NAMES = ("upper", "lower")


class Kill(NamedTuple):
    """It cancels its key in the parts below its own, and in `reach` elements of its own log.

    A base case's rear is a log, and so is the head. In a batch or a buffer the reach is
    `EVERYWHERE`, and the elements beside the kill have come after it.
    """

    key: int
    reach: int


Kills = tuple[Kill, ...]


class Buffer(NamedTuple):
    front: Elements
    rear: Elements
    kills: Kills
    limit: Element  # The front is at most this; the rear and all below are larger.
    last: bool  # No older copy of a key lies outside the treap, so it may forget kills.
    runs: int  # Front and rear are each at most this many sorted runs: 1, except in a base case.
    size: int  # the paper's |b|
    front_capacity: int
    rear_capacity: int  # with the kills


class Level(NamedTuple):
    subtreaps: "tuple[Treap, ...]"
    # From the index: where each subtreap's key range starts (it ends at the next), and its counter.
    least_keys: tuple[int, ...]
    counters: tuple[int, ...]
    kills: int
    elements: int
    greatest: int  # No key in the subtreaps is larger.
    floor: Element  # All in and under the next buffer are larger.
    capacity: int
    max_subtreaps: int


class Treap(NamedTuple):
    """Level i lies between buffers i and i + 1. An x-treap has two levels, and a base case none.

    The queue's spine is a treap too, with any number of levels and no capacity.
    """

    buffers: tuple[Buffer, ...]
    levels: tuple[Level, ...]
    capacity: int | None

    @property
    def is_base_case(self) -> bool:
        return not self.levels and self.capacity is not None


class Index(NamedTuple):
    """The head's elements up to `limit`, as `xtreap.kernels.ready` keeps them."""

    limit: Element  # All in the spine are larger.
    loaded: int  # The log starts with so many elements in ascending order,
    first: int  # of which so many are dead.
    seen: int  # It knows of so many elements,
    kills_seen: int  # and of so many kills.
    heap: Elements
    slots: Cells
    room: int


class Head(NamedTuple):
    elements: Elements
    kills: Kills
    size: int
    ready: Index | None


class Waiting(NamedTuple):
    """A batch that was accepted, but not sorted in for lack of space."""

    elements: Elements
    deletes: bool


class Table(NamedTuple):
    """A hash table of retired keys. A slot is (state, key): 0 is free, and 1 retired."""

    slots: Cells
    screen: Cells  # its Bloom filter, if it has one


class Retired(NamedTuple):
    logged: tuple[int, ...]
    tables: tuple[Table, ...]
    highest: int
    stale: bool  # A ghost's key may be among the logged ones.
    haunted: bool  # One may be in a table.


class Queue(NamedTuple):
    """Newest first, its parts are the backlog from its end, the head and the spine."""

    backlog: tuple[Waiting, ...]
    head: Head
    spine: Treap
    retired: Retired
    reinsert: bool
    damaged: bool  # An allocation was refused, and the sizes and Invariant 5 are not yet restored.


class LoneTreap(NamedTuple):
    treap: Treap
    retired: Retired
