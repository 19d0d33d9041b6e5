"""Names the states that the events and snapshots of our queue show."""

from collections.abc import Iterable
from typing import Final

from xtreap.structure.events import Event, Part, Place
from xtreap.structure.level import Level
from xtreap.structure.parts import Treap
from xtreap_invariants import walk
from xtreap_invariants.capture import capture_treap
from xtreap_spec import snapshot
from xtreap_spec.meaning import live
from xtreap_spec.rep import Element
from xtreap_stateful.core.census import Census

_RETURNED: Final = "returned key above its stale copy"

# A campaign that misses one of these has not tested the deep parts.
DEEP_STATES: Final = (
    "recursion depth 2",
    "three levels in the spine",
    "split caused by an insert",
    "split at depth 2",
    "upper level overflow",
    "lower level overflow",
    "upper level refill",
    "lower level refill",
    "refill inside a subtreap",
    "non-empty bottom buffer",
    "kill cancels in a front at depth 2",
    "compaction",
    "ghost discarded",
    _RETURNED,
    f"{_RETURNED} in a subtreap",
    f"{_RETURNED}, across a split",
    f"{_RETURNED}, across a refill",
    "recovery after running out of space",
    "extraction with no space at all",
)

_NAMED_EVENTS: Final = {
    Event.GHOST: "ghost discarded",
    Event.COMPACT: "compaction",
    Event.FRONT_OVERFLOW: "front overflow",
    Event.RECOVER: "recovery after running out of space",
}


class Witness:
    """Counts the states of one structure.

    `stale` has the stored elements that are less than their key's live one, because the key was
    removed and came back. If one of them outlived its kill, it would come out too early.
    """

    def __init__(self, census: Census) -> None:
        self.states = census.states
        self.stale: set[Element] = set()
        self._splitting = False

    def look(self, queue: snapshot.Queue) -> None:
        held = live(queue)
        stored = walk.stored([queue.spine])
        self.stale = {each for each in stored if each.priority < held.get(each.key, each.priority)}
        if self.stale:
            self.states[_RETURNED] += 1
            subtreaps = (each for level in queue.spine.levels for each in level.subtreaps)
            self._note(" in a subtreap", subtreaps)

    def forget(self, keys: Iterable[int]) -> None:
        """These keys may have changed since the last look."""
        if self.stale:
            gone = set(keys)
            self.stale = {each for each in self.stale if each.key not in gone}

    def observe(self, event: Event, part: Part | None, amount: int) -> None:
        if event in _NAMED_EVENTS:
            self.states[_NAMED_EVENTS[event]] += 1
        if part is not None:
            self.states.update(_states(event, part.place, amount))
        # A Split begins by draining its subtreap.
        if self.stale and self._splitting and event is Event.DRAIN and isinstance(part, Treap):
            self._note(", across a split", [capture_treap(part)])
        if self.stale and event is Event.LEVEL_REFILL and isinstance(part, Level):
            self._note(", across a refill", map(capture_treap, (part.below, *part.subtreaps)))
        self._splitting = event is Event.SPLIT

    def _note(self, where: str, treaps: Iterable[snapshot.Treap]) -> None:
        if not self.stale.isdisjoint(walk.stored(treaps)):
            self.states[_RETURNED + where] += 1


def _states(event: Event, place: Place, amount: int) -> list[str]:
    depth, level = len(place) - 1, "upper" if place[-1] % 4 == 1 else "lower"
    match event:
        case Event.BATCHED_INSERT | Event.INITIALIZE if amount and depth >= 2:
            return [f"recursion depth {depth}"]
        case Event.BATCHED_INSERT if amount and depth and place[-1] == 4:
            return ["non-empty bottom buffer"]
        case Event.SPREAD if place == (5,):
            return ["three levels in the spine"]
        # The event is the level's, and its subtreaps are one deeper.
        case Event.SPLIT:
            return ["split caused by an insert", *["split at depth 2"] * (depth == 1)]
        case Event.LEVEL_OVERFLOW:
            return [f"{level} level overflow"]
        case Event.LEVEL_REFILL:
            return [f"{level} level refill", *["refill inside a subtreap"] * (depth > 0)]
        case Event.CANCEL if depth == 2:
            return ["kill cancels in a front at depth 2"]
    return []
