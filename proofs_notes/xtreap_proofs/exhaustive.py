"""Every sequence of operations up to a length, on the real queue, against spec and invariants.

Sequences that end in equal snapshots are continued once. A snapshot holds all that the queue's
decisions depend on; it leaves out addresses.
"""

import pickle
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import product
from typing import Final, NamedTuple

from xtreap.memory.plain import PlainMemory
from xtreap.structure.events import Event, Part
from xtreap.structure.queue import Queue
from xtreap_invariants.abstraction import check_represents
from xtreap_invariants.capture import capture_queue
from xtreap_invariants.check import Passed, check_queue
from xtreap_proofs.outcome import Finding, Task, Verdict, describe
from xtreap_proofs.symbolic.structures import TINIEST
from xtreap_proofs.walks import walk
from xtreap_spec import queue as model
from xtreap_spec import snapshot
from xtreap_spec.operations import Delete, ExtractMin, Operation, Update, step
from xtreap_stateful.queue.operations import perform


class Landmark(NamedTuple):
    """An event, in a part that is nested at least `depth` deep."""

    event: Event
    depth: int = 0


LANDMARKS: Final = {
    "growth": Landmark(Event.GROWTH),
    "compaction": Landmark(Event.COMPACT),
    "level_overflow": Landmark(Event.LEVEL_OVERFLOW),
    "level_refill": Landmark(Event.LEVEL_REFILL),
    "refill_in_a_subtreap": Landmark(Event.LEVEL_REFILL, depth=1),
    "split_in_a_subtreap": Landmark(Event.SPLIT, depth=1),
}
# A deep search starts this many operations before its landmark.
LEAD: Final = 2


class _Lookout:
    def __init__(self, landmark: Landmark | None) -> None:
        self.landmark = landmark
        self.sightings = 0

    def __call__(self, event: Event, part: Part | None, amount: int) -> None:
        if self.landmark and event is self.landmark.event:
            self.sightings += (len(part.place) - 1 if part else 0) >= self.landmark.depth


class _State(NamedTuple):
    path: tuple[Operation, ...]
    queue: bytes  # Unpickling is the quickest way to a deep copy.
    expected: model.Queue


def _ignore(capacity: int) -> None:
    pass


def search(
    prefix: Sequence[Operation],
    alphabet: Sequence[Operation],
    length: int,
    landmark: Landmark | None = None,
    reinsert: bool = False,
) -> Finding:
    """Breadth first, so that no shorter continuation of the prefix fails than the one reported."""
    queue, expected = Queue(PlainMemory(), TINIEST, reinsert=reinsert), model.Queue()
    queue.head.before_growth = _ignore  # Its own hook does nothing too, but cannot be pickled.
    for operation in prefix:
        perform(queue, operation)
        expected, _ = step(expected, operation, reinsert)
    lookout, passed = _Lookout(landmark), Passed()
    layer, seen = [_State((), pickle.dumps(queue), expected)], {capture_queue(queue)}
    for remaining in reversed(range(length)):
        states, layer = layer, []
        for state, operation in product(states, alphabet):
            path, queue = (*state.path, operation), pickle.loads(state.queue)
            try:
                expected, picture = _checked_step(queue, state.expected, operation, lookout, passed)
            except Exception as error:
                trace = "; ".join(map(str, path))
                return Finding(Verdict.REFUTED, f"{describe(error)}; from its start by: {trace}")
            if picture not in seen:
                seen.add(picture)
                if remaining:
                    layer.append(_State(path, pickle.dumps(queue), expected))
    if landmark and not lookout.sightings:
        return Finding(Verdict.UNDECIDED, "no sequence reached the event that it is named for")
    return Finding(Verdict.CONFIRMED, f"{len(seen)} states")


def _checked_step(
    queue: Queue,
    state: model.Queue,
    operation: Operation,
    lookout: _Lookout,
    passed: Passed,
) -> tuple[model.Queue, snapshot.Queue]:
    state, expected = step(state, operation, queue.reinsert)
    queue.space.observer = lookout
    answer = perform(queue, operation)
    queue.space.observer = None
    if answer != expected:
        raise AssertionError(f"the answer is {answer}, and the spec's is {expected}")
    picture = capture_queue(queue)
    check_queue(picture, passed=passed)
    check_represents(picture, state)
    return state, picture


def _alphabet(keys: Iterable[int], priorities: Sequence[int]) -> list[Operation]:
    updates = [Update(*pair) for pair in product(keys, priorities)]
    return [*updates, *dict.fromkeys(Delete(each.key) for each in updates), ExtractMin()]


def from_empty(keys: int, priorities: int, length: int, reinsert: bool = False) -> Finding:
    return search([], _alphabet(range(keys), range(priorities)), length, reinsert=reinsert)


def _approach(landmark: Landmark) -> list[Operation] | None:
    """The first seeded walk to reach the landmark, up to the operation that does."""
    for seed in range(50):
        lookout = _Lookout(landmark)
        queue, operations = (
            Queue(PlainMemory(preconditions=False), TINIEST, lookout),
            list(walk(seed, 450)),
        )
        for done, operation in enumerate(operations, 1):
            perform(queue, operation)
            if lookout.sightings:
                return operations[:done]
    return None


def from_deep(landmark: Landmark, length: int) -> Finding:
    """The alphabet acts on the least and the greatest element, and has the walk's next steps."""
    operations = _approach(landmark)
    if operations is None:
        return Finding(Verdict.UNDECIDED, "no walk reached the state to start from")
    prefix, state = operations[:-LEAD], model.Queue()
    for operation in prefix:
        state, _ = step(state, operation)
    ends = state.rep[0], state.rep[-1]
    keys, priorities = [each.key for each in ends], [int(each.priority) for each in ends]
    alphabet = [*_alphabet(keys, priorities), *operations[-LEAD:]]
    alphabet = list(dict.fromkeys(alphabet))
    finding = search(prefix, alphabet, length, landmark)
    start = f"{len(state.rep)} keys at the start, {len(alphabet)} operations to choose from"
    return finding._replace(detail=f"{finding.detail}; {start}")


def tasks(deep: bool) -> list[Task]:
    claim = "Every answer and state is the spec's, and all invariants hold."
    length = 4 if deep else 3
    scopes = [(3, 2, 6), (2, 2, 7), (5, 1, 5)] if deep else [(3, 2, 4), (2, 2, 5)]
    empty = [
        Task(
            f"exhaustive.{keys}_{'returning_' * reinsert}keys_from_empty",
            claim,
            "exhaustive",
            f"all sequences of up to {most} operations on {keys} keys × {priorities} priorities",
            partial(from_empty, keys, priorities, most, reinsert),
        )
        for keys, priorities, most in scopes
        for reinsert in (False, True)
    ]
    scope = f"all sequences of up to {length} operations, from just before that event"
    return empty + [
        Task(f"exhaustive.{name}", claim, "exhaustive", scope, partial(from_deep, landmark, length))
        for name, landmark in LANDMARKS.items()
    ]
