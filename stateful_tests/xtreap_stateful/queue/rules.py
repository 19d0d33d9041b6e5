"""The rules that drive any priority queue against the spec. They know nothing of snapshots."""

from random import Random

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from xtreap_spec.operations import Delete, ExtractMin, Update
from xtreap_stateful.core.bursts import Burst, as_float, bursts, seeds, words
from xtreap_stateful.core.census import Census
from xtreap_stateful.queue.calls import Call
from xtreap_stateful.queue.mirror import QueueMirror
from xtreap_stateful.queue.structures import BareEngine, Engine, Structure

ranks = st.integers(0, 1000)
# Of the elements held; more than all of them too.
shares = st.sampled_from((0.02, 0.1, 0.1, 0.3, 0.3, 0.6, 1.1))


class MirrorMachine(RuleBasedStateMachine):
    """Starts with a filled structure, since rules alone leave one nearly empty.

    Every call goes through `apply`, and `check` runs after every step.
    """

    # Bursts stop at this many keys, to bound the cost of a step.
    most_keys = 500

    def __init__(self, census: Census | None = None) -> None:
        super().__init__()
        self.census = census or Census()
        self.mirror: QueueMirror
        self._clock = 0

    def open(self, data: st.DataObject) -> Structure:
        raise NotImplementedError

    def apply(self, call: Call) -> None:
        self.mirror.apply(call)

    def fill(self, burst: Burst) -> None:
        for update in self.updates(burst):
            self.apply(update)

    @initialize(data=st.data(), burst=bursts(0, 12, 60, 150, 150, 320, 320, filling=True))
    def start(self, data: st.DataObject, burst: Burst) -> None:
        self.mirror = QueueMirror(self.open(data), self.census)
        self.fill(burst)

    @invariant()
    def check(self) -> None:
        self.mirror.check()

    def teardown(self) -> None:
        if hasattr(self, "mirror"):
            self.mirror.close()

    def has_room(self) -> bool:
        return len(self.mirror.state.rep) < self.most_keys

    def share(self, share: float) -> int:
        return int(share * len(self.mirror.state.rep)) + 1

    def held_key(self, rank: int) -> int:
        held = self.mirror.state.rep
        return held[rank % len(held)].key if held else rank

    def gone_key(self, rank: int) -> int:
        """A key that was extracted or deleted. Rank 0 is the latest."""
        gone = self.mirror.gone
        return gone[-1 - rank % len(gone)] if gone else rank

    def update_of(self, key: int, word: int) -> Update:
        return Update(key, word if self.mirror.structure.priority_type is int else as_float(word))

    def updates(self, burst: Burst) -> tuple[Update, ...]:
        self._clock += burst.size
        return tuple(self.update_of(*pair) for pair in burst.pairs(self._clock - burst.size))

    def known_keys(self, burst: Burst, gone: bool = False) -> list[int]:
        chance, pick = Random(burst.seed), self.gone_key if gone else self.held_key
        return [pick(chance.getrandbits(30)) for _ in range(burst.size)]

    def updates_of_known_keys(self, burst: Burst, gone: bool = False) -> tuple[Update, ...]:
        """These leave stale copies behind, or make ghosts, or bring keys back."""
        pairs = zip(self.known_keys(burst, gone), self.updates(burst), strict=True)
        return tuple(Update(key, update.priority) for key, update in pairs)

    @rule(burst=bursts(10, 40), known=st.booleans(), width=st.integers(1, 4))
    def crowd_the_minimum(self, burst: Burst, known: bool, width: int) -> None:
        """Updates that tie with the least few elements, between extractions."""
        chance = Random(burst.seed)
        for update in self.updates_of_known_keys(burst) if known else self.updates(burst):
            least = [each.priority for each in self.mirror.state.rep[:width]]
            self.apply(Update(update.key, chance.choice(least or [update.priority])))
            if chance.random() < 0.4:
                self.apply(ExtractMin())


class QueueRules(MirrorMachine):
    """Update, Delete and ExtractMin, one call at a time."""

    @rule(key=words, word=words)
    def update(self, key: int, word: int) -> None:
        self.apply(self.update_of(key, word))

    @rule(rank=ranks, word=words, gone=st.booleans())
    def update_known_key(self, rank: int, word: int, gone: bool) -> None:
        self.apply(self.update_of((self.gone_key if gone else self.held_key)(rank), word))

    @precondition(MirrorMachine.has_room)
    @rule(burst=bursts(5, 20, 60, 130))
    def update_repeatedly(self, burst: Burst) -> None:
        self.fill(burst)

    @rule(burst=bursts(5, 20, 60), gone=st.booleans())
    def update_known_keys(self, burst: Burst, gone: bool) -> None:
        for update in self.updates_of_known_keys(burst, gone):
            self.apply(update)

    @rule(burst=bursts(5, 20, 60))
    def delete_repeatedly(self, burst: Burst) -> None:
        for key in self.known_keys(burst):
            self.apply(Delete(key))

    @rule(key=words, rank=ranks, held=st.booleans())
    def delete(self, key: int, rank: int, held: bool) -> None:
        self.apply(Delete(self.held_key(rank) if held else key))

    @rule()
    def extract_min(self) -> None:
        self.apply(ExtractMin())

    @rule(share=shares)
    def extract_repeatedly(self, share: float) -> None:
        for _ in range(self.share(share)):
            self.apply(ExtractMin())

    @rule(burst=bursts(10, 40), seed=seeds)
    def interleave(self, burst: Burst, seed: int) -> None:
        chance = Random(seed)
        for update in self.updates(burst):
            self.apply(update)
            if chance.random() < 0.6:
                self.apply(ExtractMin())
            elif chance.random() < 0.3:
                self.apply(Delete(self.held_key(chance.getrandbits(30))))


class EngineMachine(QueueRules):
    """For any engine: subclass it with `new_engine`, and run its `TestCase`."""

    def new_engine(self, data: st.DataObject) -> Engine:
        """An empty queue. Draw its parameters with `data.draw`."""
        raise NotImplementedError

    def open(self, data: st.DataObject) -> Structure:
        return BareEngine(self.new_engine(data))

    @rule()
    def drain(self) -> None:
        """Without a snapshot, only this shows that nothing was lost."""
        self.extract_repeatedly(1.0)
