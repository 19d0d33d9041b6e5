"""Every call that a machine makes, as a value, and what the spec says that it does."""

from dataclasses import dataclass
from enum import Enum

from xtreap_spec import queue, treap
from xtreap_spec.operations import Operation, Update, step
from xtreap_spec.rep import Element, Rep
from xtreap_stateful.core.calls import ExtractMany, PeekMin, Ration, UpdateMany


@dataclass(frozen=True)
class Split:
    pass


@dataclass(frozen=True)
class FlushDown:
    keep: int


Call = Operation | UpdateMany | ExtractMany | PeekMin | Split | FlushDown | Ration


class Refusal(Enum):
    """A refused call leaves the state as it was."""

    RETIRED = "a refusal of a retired key"
    FULL = "a refusal for lack of capacity"
    NO_ROOM = "a refusal for lack of space"


Answer = Rep | Refusal


def updates_of(call: Call) -> tuple[Update, ...]:
    if isinstance(call, UpdateMany):
        return call.updates
    return (call,) if isinstance(call, Update) else ()


def operations_in(call: Call) -> int:
    """A bulk call counts as the single operations that it stands for."""
    if isinstance(call, UpdateMany):
        return len(call.updates)
    if isinstance(call, ExtractMany):
        return call.count
    return 0 if isinstance(call, Ration) else 1


def specified(
    state: queue.Queue, call: Call, strict: bool = False, capacity: int | None = None
) -> tuple[queue.Queue, Answer]:
    """The spec's next state and its answer. Only a lone treap has a `capacity`."""
    if strict and not {update.key for update in updates_of(call)}.isdisjoint(state.retired):
        return state, Refusal.RETIRED
    after, answer = _unrefused(state, call)
    if capacity is not None and len(after.rep) > capacity:
        return state, Refusal.FULL
    return after, answer


def _unrefused(state: queue.Queue, call: Call) -> tuple[queue.Queue, Rep]:
    match call:
        case UpdateMany(updates):
            return queue.update_many(state, [Element(u.priority, u.key) for u in updates]), ()
        case ExtractMany(count):
            return queue.extract_many(state, count)
        case PeekMin():
            return state, as_answer(queue.peek_min(state))
        case Split():
            return _in_key_order(*treap.split(state))
        case FlushDown(keep):
            return _in_key_order(*treap.flush_down(state, keep))
        case Ration():
            return state, ()
        case _:
            after, least = step(state, call)
            return after, as_answer(least)


def as_answer(least: Element | None) -> Rep:
    return () if least is None else (least,)


def _in_key_order(state: queue.Queue, moved: Rep) -> tuple[queue.Queue, Rep]:
    return state, tuple(sorted(moved, key=lambda element: element.key))
