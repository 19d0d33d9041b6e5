"""Names the states that the events of our queue show."""

from typing import Final

from xtreap.structure.events import Event, Stage
from xtreap.structure.treap import Treap
from xtreap_stateful.core.census import Census

# A campaign that misses one of these has not tested the deep parts.
DEEP_STATES: Final = (
    "recursion depth 2",
    "three treaps in the chain",
    "split caused by an insert",
    "split at depth 2",
    "upper level overflow",
    "lower level overflow",
    "upper level refill",
    "lower level refill",
    "non-empty bottom buffer",
    "ghost discarded",
)

_NAMED_EVENTS: Final = {
    Event.GHOST: "ghost discarded",
    Event.CHAIN_OVERFLOW: "chain overflow",
    Event.CHAIN_REFILL: "chain refill",
    Event.FRONT_OVERFLOW: "front overflow",
    Event.SALVAGE: "salvage after running out of space",
}


def observe(census: Census, event: Event, treap: Treap | None, stage: Stage, amount: int) -> None:
    state = _NAMED_EVENTS.get(event) if treap is None else _state(event, treap, stage, amount)
    if state is not None:
        census.states[state] += 1
        if state == "split at depth 2":
            census.states["split caused by an insert"] += 1


def _state(event: Event, treap: Treap, stage: Stage, amount: int) -> str | None:
    depth = len(treap.place) - 1
    match event:
        case Event.BATCHED_INSERT | Event.INITIALIZE if amount and depth >= 2:
            return f"recursion depth {depth}"
        case Event.CHAIN_GROWTH if treap.place == (2,):
            return "three treaps in the chain"
        # Only an insert into a level splits a subtreap.
        case Event.SPLIT if depth:
            return "split at depth 2" if depth == 2 else "split caused by an insert"
        case Event.LEVEL_OVERFLOW:
            return f"{stage.name.lower()} level overflow"
        case Event.LEVEL_REFILL:
            return f"{stage.name.lower()} level refill"
        case Event.ACCEPT if amount and stage is Stage.BOTTOM:
            return "non-empty bottom buffer"
    return _NAMED_EVENTS.get(event)
