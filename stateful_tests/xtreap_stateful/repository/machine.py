"""The rules that drive a repository tree against the spec, over drawn geometries."""

from random import Random
from typing import Final

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from xtreap.repository.geometry import BoxGeometry
from xtreap.repository.space import FIRST_TOMBSTONE
from xtreap_stateful.core.bursts import Burst, bursts, seeds, words
from xtreap_stateful.core.calls import Ration
from xtreap_stateful.core.census import Census
from xtreap_stateful.repository.mirror import Extract, Insert, InsertMany, TreeMirror, TreeSetup
from xtreap_stateful.repository.subject import TreeSubject

# Bursts stop at this many elements, to bound the cost of a step.
MOST_HELD: Final = 900

# Only tiny base cases let a few hundred elements recurse, and only short strides make them cascade.
_geometries = st.builds(
    BoxGeometry,
    lam=st.sampled_from((4, 2, 4, 6, 9, 16, 25, 70, 70, 200)),
    alpha=st.sampled_from((1, 1, 1, 0.75, 0.5, 0.25)),
    stride=st.sampled_from((2, 2, 3, 4, 16)),
)
_batch_sizes = st.sampled_from((1, 3, 7, 20, 1000))
_ranks = st.integers(0, 1000)


class TreeMachine(RuleBasedStateMachine):
    """Starts with a filled tree. Its memory runs out at drawn requests."""

    def __init__(self, census: Census | None = None, memory: str = "plain") -> None:
        super().__init__()
        self.census = census or Census()
        self.setup = TreeSetup(BoxGeometry(), memory)
        self.mirror: TreeMirror
        self._clock = 0

    @property
    def subject(self) -> TreeSubject:
        return TreeSubject(self.setup)

    @initialize(geometry=_geometries, burst=bursts(0, 30, 150, 300, 300, 450), size=_batch_sizes)
    def start(self, geometry: BoxGeometry, burst: Burst, size: int) -> None:
        self.setup = TreeSetup(geometry, self.setup.memory)
        self.mirror = TreeMirror(self.setup, self.census)
        self.insert_in_batches(burst, max(size, 3), one_value=False)

    @invariant()
    def check(self) -> None:
        self.mirror.check()

    def teardown(self) -> None:
        if hasattr(self, "mirror"):
            self.mirror.close()

    def has_room(self) -> bool:
        return len(self.mirror.state) < MOST_HELD

    def held_key(self, rank: int) -> int:
        held = self.mirror.state
        return held[rank % len(held)][0] if held else rank

    @rule(key=words, value=words)
    def insert(self, key: int, value: int) -> None:
        self.mirror.apply(Insert(key, value))

    @precondition(has_room)
    @rule(burst=bursts(0, 5, 20, 60, 130, 260), size=_batch_sizes, one_value=st.booleans())
    def insert_in_batches(self, burst: Burst, size: int, one_value: bool) -> None:
        pairs = burst.pairs(self._clock)
        self._clock += burst.size
        for start in range(0, max(1, len(pairs)), size):
            batch = pairs[start : start + size]
            if one_value:
                batch = [(key, batch[0][1]) for key, _ in batch]
            self.mirror.apply(Insert(*batch[0]) if len(batch) == 1 else InsertMany(tuple(batch)))

    @precondition(has_room)
    @rule(rank=_ranks, count=st.sampled_from((3, 20, 80)), again=st.booleans())
    def insert_one_key_often(self, rank: int, count: int, again: bool) -> None:
        """With `again` it is extracted half way, so that new elements meet dead ones."""
        key = self.held_key(rank)
        for value in range(0, count, 4):
            if again and value == count // 8 * 4:
                self.mirror.apply(Extract(key))
            self.mirror.apply(InsertMany(((key, value), (key, value), (key, -value), (key, 1))))

    @rule(rank=_ranks)
    def insert_the_tombstone(self, rank: int) -> None:
        """The first one only: the next is drawn afresh in each run, so no trace could name it."""
        self.mirror.apply(Insert(self.held_key(rank), FIRST_TOMBSTONE))

    @rule(key=words)
    def extract(self, key: int) -> None:
        self.mirror.apply(Extract(key))

    @rule(share=st.sampled_from((0.0, 0.03, 0.03, 0.1, 0.1, 0.4, 1.0)), seed=seeds)
    def extract_held_keys(self, share: float, seed: int) -> None:
        """Some are extracted twice: the second time must give nothing."""
        chance = Random(seed)
        for _ in range(1 + int(share * len({key for key, _ in self.mirror.state}))):
            call = Extract(self.held_key(chance.getrandbits(30)))
            for _ in range(chance.choice((1, 1, 2))):
                self.mirror.apply(call)

    @rule(
        granted=st.integers(0, 12) | st.integers(0, 300),
        refused=st.sampled_from((1, 1, 2, 7)),
        burst=bursts(5, 20),
        seed=seeds,
    )
    def run_out(self, granted: int, refused: int, burst: Burst, seed: int) -> None:
        self.mirror.apply(Ration(granted, refused))
        self.insert_in_batches(burst, 7, one_value=False)
        self.extract_held_keys(0.02, seed)
