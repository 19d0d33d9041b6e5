"""The seeded campaign of CI. It must pass, and it must have been deep."""

import pickle
import subprocess
import sys
from functools import cache

import pytest
from hypothesis import strategies as st

from xtreap.memory.plain import PlainMemory
from xtreap.structure.queue import Queue
from xtreap_invariants.check import ALL_INVARIANTS
from xtreap_spec.oracle import Oracle
from xtreap_stateful.core.campaign import Outcome, summarize
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.seeded import run_seeded
from xtreap_stateful.core.subject import WrongAnswer
from xtreap_stateful.queue.census import DEEP_STATES
from xtreap_stateful.queue.machines import geometries
from xtreap_stateful.queue.rules import EngineMachine
from xtreap_stateful.queue.runs import Run, runs

RUNS = range(25)


@cache
def outcome_of(index):
    return Run(0, index)()


@pytest.mark.parametrize("index", RUNS)
def test_the_seeded_campaign_passes(index):
    failure = outcome_of(index).failure
    assert failure is None, f"{failure.message}; `xtreap fuzz --seed 0` saves a short trace"


def test_the_seeded_campaign_reaches_every_deep_state():
    census = summarize(map(outcome_of, RUNS)).census
    assert census.missed(DEEP_STATES) == []
    for reason in ("of a retired key", "for lack of capacity", "for lack of space"):
        assert census.states[f"refusal {reason}"]
    assert census.operations > 20_000
    assert {invariant.__name__ for invariant in ALL_INVARIANTS} < set(census.checks)
    assert census.checks["represents_spec"] == census.checks["no_space_leaks"] == census.steps


def test_a_campaign_that_did_nothing_missed_every_deep_state():
    assert Census().missed(DEEP_STATES) == list(DEEP_STATES)


def test_a_run_has_the_same_outcome_in_another_process():
    program = (
        "import pickle, sys\n"
        "sys.stdout.buffer.write(pickle.dumps(pickle.loads(sys.stdin.buffer.read())()))"
    )
    other = subprocess.run(
        [sys.executable, "-c", program], input=pickle.dumps(Run(3, 1)), capture_output=True
    )
    assert pickle.loads(other.stdout) == Run(3, 1)() != Run(4, 1)()


def test_a_campaign_stops_at_a_number_of_operations():
    endless = (Outcome(Census(operations=40), runs=1) for _ in runs(0))
    assert summarize(endless, operations=120).runs == 3


def test_the_rules_drive_a_bare_engine():
    class Machine(EngineMachine):
        def new_engine(self, data):
            return Queue(PlainMemory(), data.draw(geometries))

    census = Census()
    run_seeded(lambda: Machine(census), seed=0, examples=4, steps=30)
    assert census.operations > 500


def test_the_rules_catch_a_bare_engine_that_loses_its_200th_key():
    class Forgetful(Oracle):
        def update(self, key, priority):
            if len(self.priorities) != 199:
                super().update(key, priority)

    class Machine(EngineMachine):
        def new_engine(self, data):
            return data.draw(st.builds(Forgetful))

    with pytest.raises(WrongAnswer):
        run_seeded(Machine, seed=0, examples=40, steps=30)
