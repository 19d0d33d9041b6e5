"""A state machine that holds every operation to its bound, and hunts for the closest call."""

from collections import Counter
from random import Random

import hypothesis
from hypothesis import HealthCheck, assume, settings, target
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from xtreap.memory.simulated import Cache
from xtreap.structure.events import Event
from xtreap.structure.geometry import Geometry
from xtreap_audit.queue.analysis.bounds import Load
from xtreap_audit.queue.subject import Ledger
from xtreap_spec.operations import Delete, ExtractMin, Update
from xtreap_stateful.core.seeded import without_harvested_constants

orders = st.sampled_from(["random", "ascending", "descending", "few"])
sizes = st.sampled_from([1, 7, 60, 400, 400, 1200])
seeds = st.integers(0, 2**32)


class CostMachine(RuleBasedStateMachine):
    def __init__(self, seen):
        super().__init__()
        self.seen = seen
        self.per_key = Counter()
        self.worst = 0.0

    @initialize(
        shape=st.sampled_from([(64, 1, 1), (64, 1, 4), (100, 1, 3), (256, 1, 8), (400, 0.75, 4)]),
        per_key=st.sampled_from([1, 3, 50]),
        updates=st.sampled_from([4000, 9000]),
    )
    def start(self, shape, per_key, updates):
        lam, alpha, block = shape
        self.load = Load(updates, per_key, 10**5)
        self.ledger = Ledger(Geometry(lam, alpha), Cache(block, 3 * lam), self.load)
        assume(self.ledger.bounds is not None)

    def apply(self, operation):
        entry = self.ledger.apply(operation)
        assert entry.amortized <= entry.bound
        assert self.ledger.breaches == {}
        # The deposits alone reach the bound, so the telling ratio is the cost to what may be spent.
        if entry.cost > 4 * self.ledger.cache.block:  # More than an append to the inbox.
            self.worst = max(self.worst, entry.cost / (entry.bound - entry.change))

    def value(self, order, chance):
        clock = self.ledger.operations
        if order in ("ascending", "descending"):
            return clock if order == "ascending" else -clock
        return chance.randrange(200 if order == "few" else 10**6)

    @rule(
        count=sizes,
        keys=orders,
        priorities=orders,
        seed=seeds,
        extracting=st.sampled_from([0, 0, 0.1, 1]),
    )
    def update(self, count, keys, priorities, seed, extracting):
        chance = Random(seed)
        for _ in range(count):
            key = self.value(keys, chance)
            if (
                self.ledger.updates < self.load.updates
                and self.per_key[key] < self.load.updates_per_key
            ):
                self.per_key[key] += 1
                self.apply(Update(key, self.value(priorities, chance)))
            if chance.random() < extracting:
                self.apply(ExtractMin())

    @rule(count=st.sampled_from([1, 7, 60, 400]))
    def extract(self, count):
        for _ in range(count):
            self.apply(ExtractMin())

    @rule(count=st.sampled_from([1, 60, 400]), seed=seeds)
    def delete(self, count, seed):
        for key in Random(seed).choices([0, *self.per_key], k=count):
            self.apply(Delete(key))

    def teardown(self):
        target(self.worst)
        if hasattr(self, "ledger"):
            self.seen.update({event for event, _, _ in self.ledger.events})
            self.seen["worst"] = max(self.seen["worst"], self.worst)


def test_every_operation_is_within_its_bound():
    seen = Counter()
    chosen = settings(
        max_examples=25,
        stateful_step_count=30,
        derandomize=False,
        suppress_health_check=list(HealthCheck),
    )
    with without_harvested_constants():
        run_state_machine_as_test(hypothesis.seed(1)(lambda: CostMachine(seen)), settings=chosen)
    for event in (Event.SPLIT, Event.LEVEL_OVERFLOW, Event.LEVEL_REFILL, Event.GHOST):
        assert seen[event], event
    assert 0.05 < seen["worst"] <= 1
