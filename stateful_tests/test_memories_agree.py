"""The machines on all four memories in lockstep: equal answers, snapshots and space."""

from dataclasses import replace

import pytest

from xtreap.memory.base import Memory
from xtreap_stateful.core.campaign import PLAIN_RUNS
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.rationed import MEMORIES
from xtreap_stateful.core.seeded import run_seeded
from xtreap_stateful.queue.machines import QueueMachine, StarvedQueueMachine, TreapMachine
from xtreap_stateful.queue.runs import Run
from xtreap_stateful.queue.structures import Structure


class Lockstep(Structure):
    def __init__(self, setup, census):
        self.copies = [replace(setup, memory=name).open(census) for name in MEMORIES]
        first = self.copies[0]
        self.strict, self.capacity = first.strict, first.capacity
        self.priority_type = first.priority_type

    def perform(self, call):
        (answer,) = {copy.perform(call) for copy in self.copies}
        return answer

    def check(self, state):
        assert len({(copy.capture(), copy.memory.used) for copy in self.copies}) == 1
        self.copies[0].check(state)

    def close(self):
        for copy in self.copies:
            copy.close()


@pytest.mark.parametrize("kind", [QueueMachine, StarvedQueueMachine, TreapMachine])
def test_all_memories_give_the_same_snapshots(kind, monkeypatch):
    if kind is StarvedQueueMachine:
        # Runs in a file grow in smaller steps. The n-th request must be the same one everywhere.
        monkeypatch.setattr(Memory, "headroom", 0)

    class Machine(kind):
        def open(self, data):
            return Lockstep(self.draw_setup(data), self.census)

    census = Census()
    run_seeded(lambda: Machine(census), seed=1, examples=7, steps=25)
    assert census.states["recursion depth 2"] and census.states["non-empty bottom buffer"]
    assert kind is not StarvedQueueMachine or census.states["refusal for lack of space"]


@pytest.mark.parametrize("offset", range(1, len(MEMORIES)))
def test_a_long_campaign_runs_on_the_compiled_memories(offset, monkeypatch):
    name, make = list(MEMORIES.items())[offset]
    made = []
    monkeypatch.setitem(MEMORIES, name, lambda: made.append(name) or make())
    assert Run(0, PLAIN_RUNS + offset)().failure is None
    assert made
