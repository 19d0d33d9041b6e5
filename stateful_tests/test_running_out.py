"""Refuses space at each point that asks for it, one at a time, from a saved state."""

import ast
import pickle
import sys
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

import xtreap.structure
from xtreap.structure.geometry import Geometry
from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update
from xtreap_stateful.core.calls import DeleteMany, ExtractMany, PeekMin, Ration, UpdateMany
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.rationed import RationedPlain
from xtreap_stateful.queue.calls import Count, PutBack, Refusal
from xtreap_stateful.queue.mirror import QueueMirror
from xtreap_stateful.queue.ours import Setup

STRUCTURE = Path(xtreap.structure.__file__).parent
SETUP = Setup(Geometry(2, 1), strict=True, drainable=False, tight=True)
SETUPS = {
    "strict": SETUP,
    "drainable": replace(SETUP, strict=False, drainable=True),
    "reinsert": replace(SETUP, strict=False, reinsert=True),
}


def script(rounds, setup=SETUP):
    chance = Random(0)

    def update(kind=Update):
        return kind(chance.randrange(340), chance.randrange(99))

    yield from (update(), PeekMin(), update(), PeekMin())
    for _ in range(rounds):
        yield from (update() for _ in range(9))
        yield from (UpdateMany((update(), update(), update())), ExtractMin(), PeekMin())
        yield from (Delete(update().key), ExtractMany(2), DeleteMany((update().key,)))
        yield from [ExtractMany(1), *[PutBack(2)] * setup.drainable]
        yield from (update(SetPriority) for _ in range(3 * setup.reinsert))
    yield from (Count(), ExtractMany(12 * rounds))


def callers():
    """The file and line of each frame of the structure on the stack, the innermost first."""
    frame = sys._getframe()
    while frame := frame.f_back:
        folder, _, name = frame.f_code.co_filename.rpartition("/")
        if folder == str(STRUCTURE):
            yield name, frame.f_lineno


def requests(setup, rounds, monkeypatch):
    """For each request for space: the state before its call, the call, its rank and its callers."""
    stacks, found = [], []
    mirror = QueueMirror(setup.open(Census()), Census())
    mirror.structure.engine.space.observer = None
    if not setup.drainable:
        mirror.structure.engine.head.before_growth = abs  # It does nothing, and can be pickled.
    with monkeypatch.context() as patch:
        patch.setattr(RationedPlain, "_request", lambda memory: stacks.append(tuple(callers())))
        for call in script(rounds, setup):
            saved = pickle.dumps((setup, mirror.structure.engine, mirror.state))
            stacks.clear()
            mirror.apply(call)
            found += [(saved, call, rank, stack) for rank, stack in enumerate(stacks)]
    return found


def refuse(saved, call, rank):
    """The mirror takes a refused call to change nothing, and any other to have its full effect."""
    setup, engine, state = pickle.loads(saved)
    structure = setup.open(Census())
    mirror = QueueMirror(structure, Census())
    structure.engine, structure.memory, mirror.state = engine, engine.memory, state
    structure.public._attach(structure.engine)
    mirror.apply(Ration(rank, 1))
    answer = mirror.apply(call)
    assert structure.memory.refusals == 1
    # A batch that is stored is accepted, even if it cannot be sorted in yet.
    assert answer is Refusal.NO_ROOM or isinstance(call, UpdateMany | DeleteMany) or setup.drainable
    mirror.check()
    return mirror


def assert_works_again(mirror, call):
    assert mirror.apply(call) is not Refusal.NO_ROOM
    mirror.apply(ExtractMany(len(mirror.state.rep) + 1))
    mirror.check()
    assert mirror.state.rep == ()


def _is_unbacked(call):
    """It asks only for addresses, and those that were freed are used again without a request."""
    return call.func.attr == "allocate" and ast.unparse(call.args[-1]) == "0"


def allocation_points():
    """Each line of the queue's source that may ask for space."""
    # A lone treap is closed by running out, `fit` only gives space back, and the callers of
    # `sort_tail` have got its space.
    for path in set(STRUCTURE.glob("*.py")) - {STRUCTURE / "lone.py"}:
        for function in ast.walk(ast.parse(path.read_text())):
            if isinstance(function, ast.FunctionDef) and function.name not in ("fit", "sort_tail"):
                calls = [node for node in ast.walk(function) if isinstance(node, ast.Call)]
                for call in calls:
                    if getattr(call.func, "attr", None) in (
                        "allocate",
                        "back",
                        "widen",
                    ) and not _is_unbacked(call):
                        yield path.name, call.lineno


@pytest.mark.parametrize("name", SETUPS)
def test_every_request_of_a_short_run_may_fail(name, monkeypatch):
    found = requests(SETUPS[name], 1, monkeypatch)
    assert len(found) > 150
    for saved, call, rank, _ in found:
        assert_works_again(refuse(saved, call, rank), call)


def test_every_allocation_point_may_fail_by_every_short_way_to_it(monkeypatch):
    first = {}
    for saved, call, rank, stack in (
        each for name in ("strict", "drainable") for each in requests(SETUPS[name], 14, monkeypatch)
    ):
        first.setdefault(stack[:4], (saved, call, rank))
    assert sorted(set(allocation_points()) - {place for stack in first for place in stack}) == []
    for saved, call, rank in first.values():
        assert_works_again(refuse(saved, call, rank), call)


def test_a_queue_that_stays_out_of_space_keeps_what_it_accepted():
    mirror = QueueMirror(SETUP.open(Census()), Census())
    calls = list(script(rounds=4))
    for call in [*calls[:30], Ration(5, 10**9), *calls[30:], Ration(0, 0)]:
        mirror.apply(call)
        mirror.check()
    assert mirror.census.states["refusal for lack of space"] > 10
    assert len(mirror.state.rep) > 10
    assert_works_again(mirror, ExtractMin())


def test_a_refusal_that_was_not_injected_is_no_excuse(monkeypatch):
    def full(memory):
        raise MemoryError

    monkeypatch.setattr(RationedPlain, "_request", full)
    with pytest.raises(MemoryError):
        SETUP.open(Census()).perform(Update(1, 1))
