"""The machines on all four memories in lockstep: equal answers, snapshots and space."""

from dataclasses import replace

import pytest

from xtreap_stateful.core.campaign import PLAIN_RUNS
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.rationed import MEMORIES
from xtreap_stateful.core.seeded import run_seeded
from xtreap_stateful.queue.machines import (
    StarvedQueueMachine,
    StarvedReinsertMachine,
    TreapMachine,
)
from xtreap_stateful.queue.runs import Run
from xtreap_stateful.queue.structures import Structure


class Lockstep(Structure):
    def __init__(self, setup, census):
        self.copies = [replace(setup, memory=name).open(census) for name in MEMORIES]
        first = self.copies[0]
        self.mode, self.priority_type = first.mode, first.priority_type

    def perform(self, call):
        (answer,) = {copy.perform(call) for copy in self.copies}
        return answer

    def check(self, state):
        assert len({(copy.capture(), copy.memory.used) for copy in self.copies}) == 1
        self.copies[0].check(state)

    def close(self):
        for copy in self.copies:
            copy.close()


def in_lockstep(kind, census):
    class Machine(kind):
        def open(self, data):
            # Runs in a file grow in smaller steps. The n-th request must be the same everywhere.
            self.setup = replace(self.draw_setup(data), tight=True)
            return Lockstep(self.setup, census)

    return lambda: Machine(census)


def test_all_memories_give_the_same_snapshots():
    census = Census()
    for kind in (StarvedQueueMachine, StarvedReinsertMachine, TreapMachine):
        run_seeded(in_lockstep(kind, census), seed=1, examples=3, steps=25)
    deep = ["recursion depth 2", "non-empty bottom buffer", "refusal for lack of space"]
    assert census.missed(deep) == []


@pytest.mark.parametrize("offset", range(1, len(MEMORIES)))
def test_a_long_campaign_runs_on_the_compiled_memories(offset, monkeypatch):
    name, make = list(MEMORIES.items())[offset]
    made = []
    monkeypatch.setitem(MEMORIES, name, lambda: made.append(name) or make())
    assert Run(0, PLAIN_RUNS + offset)().failure is None
    assert made
