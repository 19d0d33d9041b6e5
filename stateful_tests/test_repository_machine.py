"""The repository tree's machine: its depth, every memory, running out of space, planted faults."""

import ast
import inspect
import pickle
import traceback
from contextlib import ExitStack, closing
from itertools import count
from random import Random

import pytest

from xtreap.errors import InputError
from xtreap.repository import base, box, buffer, chain, inbox, space, tree, xbox
from xtreap.repository.geometry import BoxGeometry
from xtreap_invariants.repository.capture import capture_tree
from xtreap_invariants.repository.check import ALL_INVARIANTS
from xtreap_stateful.core.batches import lines_of
from xtreap_stateful.core.calls import Ration
from xtreap_stateful.core.campaign import run_machine, summarize
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.rationed import MEMORIES
from xtreap_stateful.core.replay import ReplayFailure, replay
from xtreap_stateful.repository.machine import TreeMachine
from xtreap_stateful.repository.mirror import (
    DEEP_STATES,
    Extract,
    InsertMany,
    TreeMirror,
    TreeSetup,
)
from xtreap_stateful.repository.planted import TREE_FAULTS
from xtreap_stateful.repository.runs import TreeRun
from xtreap_stateful.repository.subject import read_script


def until_deep(memory):
    """At least a few runs, and then as many as it takes to reach every state."""
    total = summarize([])
    for seed in range(40):
        total.add(run_machine(TreeMachine, seed, memory))
        missed = [state for state in DEEP_STATES if not total.census.states[state]]
        if total.failure or (seed >= 3 and not missed):
            break
    return total, missed


@pytest.mark.parametrize("memory", MEMORIES)
def test_the_machine_passes_and_reaches_every_deep_state(memory):
    total, missed = until_deep(memory)
    assert total.failure is None, total.failure.trace()
    assert not missed
    assert set(total.census.checks) == {each.__name__ for each in ALL_INVARIANTS}


def first_failure():
    return summarize(run_machine(TreeMachine, seed) for seed in range(40)).failure


@pytest.mark.parametrize("name", TREE_FAULTS)
def test_a_planted_fault_is_caught(name):
    with TREE_FAULTS[name].planted():
        failure = first_failure()
    assert failure is not None
    # The calls are harmless without the fault, so it is the fault that was caught.
    assert replay_tree(comments_of(failure.trace())) == len(failure.calls)


def replay_tree(comments):
    subject, script = read_script(comments)
    assert list(replay(subject, script)) == []
    return len(script)


def comments_of(text):
    return [(at, line[1:]) for at, line in enumerate(text.splitlines(), 1) if line[0] == "#"]


def test_a_failure_is_shrunk_and_replayed():
    with TREE_FAULTS["only_the_first_hit_is_struck"].planted():
        failure = pickle.loads(pickle.dumps(first_failure()))
        shrunk = failure.shrunk(10_000)
        assert len(lines_of(shrunk.calls)) < len(lines_of(failure.calls))
        with pytest.raises(ReplayFailure, match="held_is_counted"):
            replay_tree(comments_of(shrunk.trace()))


def test_a_run_depends_on_its_seed_alone():
    assert TreeRun(3, 1)().census == pickle.loads(pickle.dumps(TreeRun(3, 1)))().census


@pytest.mark.parametrize(
    "lines",
    [
        ["extract 1"],
        ['setup {"format": 2}'],
        ['setup {"format": 1, "memory": "tape"}'],
        ['setup {"format": 1, "geometry": {"stride": 0}}'],
        ['setup {"format": 1}', "insert 1"],
        ['setup {"format": 1}', "insert_many 1 2 3"],
        ['setup {"format": 1}', f"extract {2**63}"],
    ],
)
def test_a_bad_script_names_its_line(lines):
    with pytest.raises(InputError, match=f"^line {len(lines)}: "):
        replay_tree((at, f" xtreap-tree: {line}") for at, line in enumerate(lines, 1))


def calls(seed, batches, size):
    chance = Random(seed)

    def key():
        return 7 if chance.random() < 0.3 else chance.randrange(40)

    for value in range(batches):
        yield InsertMany(tuple((key(), value) for _ in range(chance.randint(1, size))))
        if value % 3 == 0:
            yield Extract(chance.randrange(8, 40))
    yield from map(Extract, range(40))


def test_all_memories_give_the_same_snapshots():
    with ExitStack() as stack:
        setups = [TreeSetup(BoxGeometry(4, 1, 2), memory) for memory in MEMORIES]
        mirrors = [stack.enter_context(closing(TreeMirror(each, Census()))) for each in setups]
        for call in calls(0, 90, 14):
            assert all(mirror.apply(call) for mirror in mirrors)
            assert len({capture_tree(mirror.engine) for mirror in mirrors}) == 1


def allocation_points():
    """Every line of the tree's code that asks for space."""
    return {
        (module.__file__, node.lineno)
        for module in (base, box, buffer, chain, inbox, space, tree, xbox)
        for node in ast.walk(ast.parse(inspect.getsource(module)))
        if isinstance(node, ast.Call)
        and getattr(node.func, "attr", "") in ("allocate", "back", "extend")
    }


def settled(snapshot):
    return snapshot._replace(waiting=(), inbox=tuple(sorted(sum(snapshot.inbox, snapshot.waiting))))


def test_every_request_for_space_can_be_refused_and_changes_nothing(monkeypatch):
    refused_at = set()
    for geometry, batches, size in ((BoxGeometry(4, 1, 2), 26, 6), (BoxGeometry(30, 1, 2), 70, 6)):
        mirror = TreeMirror(TreeSetup(geometry), Census())
        request = mirror.memory._request

        def noted(request=request):
            try:
                request()
            except (OSError, MemoryError):
                stack = traceback.walk_stack(None)
                refused_at.update((frame.f_code.co_filename, line) for frame, line in stack)
                raise

        monkeypatch.setattr(mirror.memory, "_request", noted)
        for call in calls(1, batches, size):
            before = settled(mirror.checked())
            for granted in count():
                mirror.apply(Ration(granted, 1))
                used = mirror.memory.used
                if mirror.apply(call):
                    break
                assert (settled(capture_tree(mirror.engine)), mirror.memory.used) == (before, used)
            mirror.apply(Ration(0, 0))
        mirror.check()
    # One only gives space back.
    missed = allocation_points() - refused_at
    assert len(missed) == 1, missed


def test_a_rebuild_that_found_no_room_is_made_up_for():
    mirror = TreeMirror(TreeSetup(BoxGeometry(4, 1)), Census())
    mirror.apply(InsertMany(tuple((key % 10, key) for key in range(200))))
    for key in range(6):
        mirror.apply(Extract(key))
    real = mirror.engine._rebuild
    mirror.engine._rebuild = lambda: (mirror.memory.ration(0, 1), real())
    assert mirror.apply(Extract(6)) and mirror.checked().excused
    del mirror.engine._rebuild
    mirror.apply(InsertMany(tuple((7, key) for key in range(600))))
    for key in range(7, 10):
        mirror.apply(Extract(key))
    assert not mirror.checked().excused and mirror.memory.used < 10
