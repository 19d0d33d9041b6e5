"""What a repository tree tells an observer."""

from collections.abc import Callable
from enum import Enum

from xtreap.repository.geometry import BoxShape


class BoxEvent(Enum):
    """An event is reported as its step begins, and stands even if the step is taken back."""

    SPILL = "spill"  # The inbox goes to the chain.
    BATCHED_INSERT = "batched_insert"
    LEVEL_INSERT = "level_insert"  # A batch and a buffer are shared out among sub-boxes.
    KEEP = "keep"  # The buffer keeps what was too little for any.
    INITIALIZE = "initialize"
    GROUP = "group"  # A base case merges short runs into one, or a pile moves.
    SPLIT = "split"
    PILE = "pile"  # A split gives one frequent key a range of its own.
    UPPER_OVERFLOW = "upper_overflow"
    LOWER_OVERFLOW = "lower_overflow"
    CHAIN_OVERFLOW = "chain_overflow"
    REBUILD = "rebuild"
    NEW_TOMBSTONE = "new_tombstone"
    ROLLBACK = "rollback"


# The event, the shape of the box concerned (None for the whole tree), and the elements in the step.
BoxObserver = Callable[[BoxEvent, BoxShape | None, int], None]
