"""The shipped code on the same inputs, interpreted, with every memory access guarded.

A picture is loaded into a real treap. All its invariants are checked before the step and after it,
and so is `rep`.
"""

from collections.abc import Callable, Sequence
from functools import wraps

from xtreap.kernels.cells import LOWEST
from xtreap.memory.base import Words
from xtreap.memory.plain import PlainMemory
from xtreap.structure.base_case import BaseCase
from xtreap.structure.batch import elements_only
from xtreap.structure.geometry import Geometry
from xtreap.structure.lone import LoneTreap
from xtreap.structure.queue import Queue
from xtreap_invariants.capture import capture_queue, capture_treap
from xtreap_invariants.check import check_queue, check_treap
from xtreap_proofs.errata.judges import nothing_is_lost
from xtreap_proofs.errata.loading import column, draw, give, load, new_run
from xtreap_proofs.errata.picture import Buffer, Picture, by_key
from xtreap_spec.operations import ExtractMin, Update
from xtreap_spec.rep import Element
from xtreap_spec.snapshot import Elements


def _step(act: Callable[[LoneTreap, Elements], Elements | None]) -> Callable[[Picture], Picture]:
    """Make a step on pictures of one that gets a real treap and the array, and may return one."""

    @wraps(act)
    def step(before: Picture) -> Picture:
        lone = load(before)
        if draw(lone.treap, before.x) != before._replace(array=Buffer()):
            raise AssertionError("the treap is not the one in the picture")
        # Our Invariant 5 is stricter: the upper level is occupied even over an empty middle buffer.
        if not before.upper and before.stored(2):
            lone.treap.mend()
        check_treap(capture_treap(lone.treap))
        returned = act(lone, by_key(before.array.elements))
        check_treap(capture_treap(lone.treap))
        after = draw(lone.treap, before.x)._replace(array=Buffer(returned or ()))
        if fault := nothing_is_lost(before, after):
            raise AssertionError(fault)
        return after

    return step


@_step
def insert(lone: LoneTreap, array: Elements) -> None:
    give(lone.treap, array)


@_step
def insert_and_resolve(lone: LoneTreap, array: Elements) -> None:
    give(lone.treap, array)
    assert isinstance(lone.treap, BaseCase)
    lone.treap.resolve()


@_step
def insert_and_extract(lone: LoneTreap, array: Elements) -> Elements:
    give(lone.treap, array)
    return _extract(lone)


@_step
def insert_into_level(lone: LoneTreap, array: Elements) -> None:
    run = new_run(lone.space, array)
    column(lone.treap)[1][0].insert(elements_only(run).borrowed())
    lone.space.free(run)


@_step
def initialize(lone: LoneTreap, array: Elements) -> None:
    run = new_run(lone.space, array)
    lone.treap.initialize(elements_only(run).borrowed())
    lone.space.free(run)


@_step
def extract(lone: LoneTreap, _: Elements) -> Elements:
    return _extract(lone)


def flush_up(before: Picture) -> Picture:
    """Ours fills only an empty front. So x/4 elements are extracted, and drawn in the front."""
    after = extract(before)
    front = by_key(after.array.elements + after.top.front)
    return after._replace(top=Buffer(front, after.top.rear), array=Buffer())


@_step
def extract_twice(lone: LoneTreap, _: Elements) -> Elements:
    return _extract(lone) + _extract(lone)


@_step
def split(lone: LoneTreap, _: Elements) -> Elements:
    return _elements(*lone.split())


@_step
def flush_down(lone: LoneTreap, _: Elements) -> Elements:
    return _elements(*lone.flush_down(lone.shape.capacity // 3))


@_step
def hand_on(lone: LoneTreap, _: Elements) -> Elements:
    """Flush down at least as many as in print, and return what the next treap then holds."""
    x = lone.shape.capacity
    following = load(Picture(x)).treap
    give(following, _elements(*lone.flush_down(x // 6)))
    check_treap(capture_treap(following))
    return draw(following, x).stored()


@_step
def hand_back(lone: LoneTreap, array: Elements) -> None:
    """In our queue the bottom buffer is the next treap's top, and a Flush-Up fetches from it."""
    buffers, levels = column(lone.treap)
    for buffer, level in zip(buffers, levels, strict=False):
        buffer.limit = level.floor = LOWEST
    give(buffers[-1], array)
    lone.treap.flush_up()


def answers(operations: Sequence[Update | ExtractMin]) -> Elements:
    """With λ = 4 the first treap has x = 2, as the paper's does."""
    queue = Queue(PlainMemory(), Geometry(4, 1).with_paper_fractions())
    returned = []
    for operation in operations:
        if isinstance(operation, Update):
            queue.update(operation.key, int(operation.priority))
        elif (least := queue.extract_min()) is not None:
            returned.append(Element(*least))
        check_queue(capture_queue(queue))
    return tuple(returned)


def _extract(lone: LoneTreap) -> Elements:
    return _elements(*lone.batched_extract_min(lone.shape.x // 4))


def _elements(keys: Words, priorities: Words) -> Elements:
    return tuple(map(Element, priorities.tolist(), keys.tolist()))
