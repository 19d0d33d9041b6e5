"""What the structure tells an observer."""

from collections.abc import Callable
from enum import Enum
from typing import Protocol

# The way to a part. Each number is a position from the top, where buffers are even and levels odd:
# first in the queue's spine, and then in a subtreap of the level that the number before names.
Place = tuple[int, ...]


class Part(Protocol):
    """A buffer, a base case or a level."""

    place: Place


class Event(Enum):
    """An event is reported as its step begins. Its amount counts the cells in the step.

    The step lasts until the function that reported it returns.
    """

    # On a buffer or a base case.
    BATCHED_INSERT = "batched_insert"
    INITIALIZE = "initialize"
    DRAIN = "drain"
    RESOLVE = "resolve"
    FLUSH_UP = "flush_up"
    FRONT_OVERFLOW = "front_overflow"
    REAR_OVERFLOW = "rear_overflow"
    TAKE = "take"  # Reported as it ends: elements have left the front for the part above.
    CANCEL = "cancel"  # Reported as it ends: kills have removed elements from the front.
    # On a level.
    DISTRIBUTE = "distribute"
    SPREAD = "spread"
    OPEN = "open"  # New subtreaps take the keys beyond all that the level has had.
    SHRINK = "shrink"
    SPLIT = "split"
    PULL = "pull"
    FLUSH_DOWN = "flush_down"
    LEVEL_OVERFLOW = "level_overflow"
    LEVEL_REFILL = "level_refill"
    # On the queue itself; there is no part.
    GROWTH = "growth"
    COMPACT = "compact"
    SPILL = "spill"
    LOAD = "load"
    GHOST = "ghost"  # Reported as it ends: this many were discarded.
    REHASH = "rehash"
    RECOVER = "recover"


Observer = Callable[[Event, Part | None, int], None]
