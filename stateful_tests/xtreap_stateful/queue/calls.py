"""Every call that a machine makes, as a value, and what the spec says that it does."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from xtreap_spec import queue, returning, treap
from xtreap_spec.operations import Delete, Operation, SetPriority, Update, step
from xtreap_spec.rep import Element, Rep
from xtreap_stateful.core.calls import DeleteMany, ExtractMany, PeekMin, Ration, UpdateMany


@dataclass(frozen=True)
class Split:
    pass


@dataclass(frozen=True)
class FlushDown:
    keep: int


@dataclass(frozen=True)
class Count:
    pass


@dataclass(frozen=True)
class Reload:
    """Save the queue, and go on with one that is loaded from that."""


@dataclass(frozen=True)
class PutBack:
    """Extract so many elements and undo that, as Ctrl-C makes the queue do."""

    count: int


Directive = PeekMin | Count | Reload | PutBack | Split | FlushDown | Ration
Call = Operation | UpdateMany | DeleteMany | ExtractMany | Directive


class Refusal(Enum):
    """A refused call leaves the state as it was."""

    RETIRED = "a refusal of a retired key"
    FULL = "a refusal for lack of capacity"
    NO_ROOM = "a refusal for lack of space"


Answer = Rep | int | Refusal


def updates_of(call: Call) -> tuple[Update, ...]:
    if isinstance(call, UpdateMany):
        return call.updates
    return (call,) if isinstance(call, Update) else ()


def keys_of(call: Call) -> Sequence[int]:
    if isinstance(call, DeleteMany):
        return call.keys
    if isinstance(call, Delete | SetPriority):
        return [call.key]
    return [update.key for update in updates_of(call)]


def operations_in(call: Call) -> int:
    """A bulk call counts as the single operations that it stands for."""
    if isinstance(call, UpdateMany | DeleteMany):
        return len(keys_of(call))
    if isinstance(call, ExtractMany):
        return call.count
    return 0 if isinstance(call, Ration) else 1


class Mode(NamedTuple):
    """What the spec needs to know of a structure. Only a lone treap has a `capacity`."""

    strict: bool = False
    reinsert: bool = False
    capacity: int | None = None


def specified(state: queue.Queue, call: Call, mode: Mode) -> tuple[queue.Queue, Answer]:
    """The spec's next state and its answer."""
    if mode.strict and not {update.key for update in updates_of(call)}.isdisjoint(state.retired):
        return state, Refusal.RETIRED
    after, answer = _unrefused(state, call, mode.reinsert)
    if mode.capacity is not None and len(after.rep) > mode.capacity:
        return state, Refusal.FULL
    return returning.forget(after) if mode.reinsert else after, answer


def _unrefused(state: queue.Queue, call: Call, reinsert: bool) -> tuple[queue.Queue, Answer]:
    match call:
        case UpdateMany(updates):
            return queue.update_many(state, [Element(u.priority, u.key) for u in updates]), ()
        case DeleteMany(keys):
            return queue.delete_many(state, keys), ()
        case ExtractMany(count):
            return queue.extract_many(state, count)
        case PeekMin():
            return state, as_answer(queue.peek_min(state))
        case Count():
            return state, queue.count(state)
        case Split():
            return _in_key_order(*treap.split(state))
        case FlushDown(keep):
            return _in_key_order(*treap.flush_down(state, keep))
        case Ration() | Reload() | PutBack():
            return state, ()
        case _:
            after, least = step(state, call, reinsert)
            return after, as_answer(least)


def as_answer(least: Element | None) -> Rep:
    return () if least is None else (least,)


def _in_key_order(state: queue.Queue, moved: Rep) -> tuple[queue.Queue, Rep]:
    return state, tuple(sorted(moved, key=lambda element: element.key))
