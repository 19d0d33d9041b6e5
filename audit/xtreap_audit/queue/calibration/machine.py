"""A state machine that hunts for a run in which a lemma fails on the queue as it is."""

from collections import Counter
from dataclasses import dataclass, field
from random import Random
from typing import Final

import hypothesis
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from xtreap.memory.simulated import Cache
from xtreap.structure.geometry import Geometry
from xtreap_audit.queue.analysis import bounds
from xtreap_audit.queue.costed import CostedQueue
from xtreap_audit.queue.parameters import Parameters

# Small and large λ for their cache, odd block sizes, and several α.
PARAMETERS: Final = [
    parameters
    for block, memory in ((4, 256), (1, 32), (1, 100), (2, 128), (3, 200), (8, 512), (4, 1024))
    for cache in [Cache(block, memory)]
    for lam in sorted({bounds.geometry_for(cache).lam, max(16, memory // 16), memory // 4})
    for alpha in (1, 0.75, 0.5)
    if not bounds.out_of_range(*(parameters := Parameters(Geometry(lam, alpha), cache)))
]
ORDERS: Final = st.sampled_from(["random", "ascending", "descending", "few", "some", "clustered"])
COUNTS: Final = st.sampled_from([400, 1, 7, 60, 150, 1500])
FILLS: Final = st.sampled_from([5000, 0, 700])
SHARES: Final = st.sampled_from([0, 0, 0.02, 0.3, 1])
SEEDS: Final = st.integers(0, 2**32)


@dataclass
class Tally:
    """Of a campaign: its events by name, and the most that each lemma used of its limit."""

    runs: int = 0
    operations: int = 0
    depth: int = 0
    events: Counter[str] = field(default_factory=Counter)
    closest: dict[str, float] = field(default_factory=dict)


class CostMachine(RuleBasedStateMachine):
    def __init__(self, tally: Tally) -> None:
        super().__init__()
        self.tally = tally
        self.keys = [0]
        self.started: list[CostedQueue] = []

    @initialize(
        parameters=st.sampled_from(PARAMETERS), reinsert=st.booleans(), filled=FILLS, keys=ORDERS
    )
    def start(self, parameters: Parameters, reinsert: bool, filled: int, keys: str) -> None:
        self.queue = CostedQueue(*parameters, reinsert)
        self.started.append(self.queue)
        self.update(filled, keys, "random", 0, 0, filled)

    @rule(
        count=COUNTS, keys=ORDERS, priorities=ORDERS, extracting=SHARES, killing=SHARES, seed=SEEDS
    )
    def update(
        self, count: int, keys: str, priorities: str, extracting: float, killing: float, seed: int
    ) -> None:
        chance, queue = Random(seed), self.queue
        for _ in range(count):
            self.keys.append(self._value(keys, chance))
            queue.update(self.keys[-1], self._value(priorities, chance))
            if chance.random() < extracting:
                queue.extract_min()
            if chance.random() < killing:
                key = chance.choice(self.keys)
                if queue.reinsert and chance.random() < 0.5:
                    queue.set_priority(key, self._value(priorities, chance))
                else:
                    queue.delete(key)
        self._check()

    @rule(count=COUNTS)
    def extract(self, count: int) -> None:
        for _ in range(count):
            self.queue.extract_min()
        self._check()

    @rule(count=COUNTS, known=st.booleans(), seed=SEEDS)
    def delete(self, count: int, known: bool, seed: int) -> None:
        for key in Random(seed).choices(self.keys if known else range(10**6), k=count):
            self.queue.delete(key)
        self._check()

    def teardown(self) -> None:
        tally = self.tally
        for queue in self.started:
            tally.runs += 1
            tally.operations += len(queue.ledger.history)
            for (place, event), count in queue.meter.events.items():
                tally.events[event.value] += count
                tally.depth = max(tally.depth, len(place) - 1)
            for each in queue.ledger.readings():
                name = each["name"]
                tally.closest[name] = max(tally.closest.get(name, 0), each["closest"])
            hypothesis.target(-(queue.ledger.history.slack or 10**6), label="tightness")
            queue.meter.memory.close()

    def _check(self) -> None:
        assert not self.queue.ledger.breaches, self.queue.ledger.breaches[0]

    def _value(self, order: str, chance: Random) -> int:
        clock = len(self.queue.ledger.history)
        if order in ("ascending", "descending"):
            return clock if order == "ascending" else -clock
        if order == "clustered":
            return chance.randrange(16) * 10**5 + clock
        return chance.randrange({"few": 40, "some": 1000}.get(order, 10**6))


def campaign(runs: int, seed: int, steps: int = 12) -> Tally:
    """Raises AssertionError at a false alarm, with the rules that led to it."""
    tally = Tally()
    settings = hypothesis.settings(
        max_examples=runs,
        stateful_step_count=steps,
        deadline=None,
        database=None,
        derandomize=False,
        report_multiple_bugs=False,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.target),
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    seeded = hypothesis.seed(seed)(lambda: CostMachine(tally))
    run_state_machine_as_test(seeded, settings=settings)  # type: ignore[arg-type]  # A factory will do.
    return tally
