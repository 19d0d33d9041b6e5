"""The machines for our queue and our lone treap, over drawn geometries."""

from dataclasses import replace
from random import Random

from hypothesis import strategies as st
from hypothesis.stateful import precondition, rule

from xtreap.structure.events import Observer
from xtreap.structure.geometry import Geometry
from xtreap_spec.operations import ExtractMin, SetPriority
from xtreap_stateful.core.bursts import Burst, bursts, seeds, words
from xtreap_stateful.core.calls import DeleteMany, ExtractMany, PeekMin, Ration, UpdateMany
from xtreap_stateful.core.census import Census
from xtreap_stateful.queue.calls import Call, Count, FlushDown, PutBack, Reload, Split
from xtreap_stateful.queue.ours import Setup
from xtreap_stateful.queue.rules import MirrorMachine, QueueRules, ranks, shares
from xtreap_stateful.queue.structures import Structure
from xtreap_stateful.queue.subject import QueueSubject

# Only tiny base cases let a few hundred elements recurse.
_lams = st.sampled_from((2, 2, 3, 4, 4, 6, 9, 16)) | st.sampled_from((2, 4)) | st.floats(2, 40)
_alphas = st.sampled_from((1, 0.5, 1, 0.75, 0.25)) | st.sampled_from((1, 0.5)) | st.floats(0.01, 1)
_defaults = st.builds(Geometry, _lams, _alphas)
_drawn_fractions = st.builds(
    Geometry,
    _lams,
    _alphas,
    fill=st.sampled_from((1 / 8, 1 / 32, 1 / 4, 1 / 2)),
    base_fill=st.sampled_from((3, 1 / 2, 1 / 8, 1)),
    rear=st.sampled_from((1 / 4, 1 / 32, 1 / 2)),
    level=st.sampled_from((1 / 4, 1 / 16, 1 / 2, 1)),
    load=st.sampled_from((2 / 3, 1 / 3, 0.95)),
    least=st.sampled_from((1 / 8, 1 / 2, 1)),
    log=st.sampled_from((3 / 4, 1 / 4, 4)),
    garbage=st.sampled_from((2 / 3, 1 / 8, 100)),
)
geometries = _defaults | _defaults.map(Geometry.with_paper_fractions) | _drawn_fractions


class OurMachine(MirrorMachine):
    """It checks `rep`, every invariant and the space held. A subclass may set `observer`."""

    observer: Observer | None = None

    def __init__(self, census: Census | None = None, memory: str = "plain") -> None:
        super().__init__(census)
        self.setup = Setup(memory=memory)

    @property
    def subject(self) -> QueueSubject:
        return QueueSubject(self.setup)

    def draw_setup(self, data: st.DataObject) -> Setup:
        geometry, floats, tight = data.draw(st.tuples(geometries, st.booleans(), st.booleans()))
        return replace(self.setup, geometry=geometry, floats=floats, tight=tight)

    def open(self, data: st.DataObject) -> Structure:
        self.setup = self.draw_setup(data)
        return self.setup.open(self.census, self.observer)

    @precondition(MirrorMachine.has_room)
    @rule(burst=bursts(0, 1, 3, 8, 20, 60, 130))
    def update_many(self, burst: Burst) -> None:
        self.apply(UpdateMany(self.updates(burst)))

    @rule(burst=bursts(1, 5, 20, 60), gone=st.booleans())
    def update_many_known_keys(self, burst: Burst, gone: bool) -> None:
        self.apply(UpdateMany(self.updates_of_known_keys(burst, gone)))

    @rule(key=words, rank=ranks, word=words)
    def update_many_odd_keys(self, key: int, rank: int, word: int) -> None:
        keys = key, self.gone_key(rank)
        self.apply(UpdateMany(tuple(self.update_of(key, word) for key in keys)))

    @rule(share=shares, few=st.none() | st.integers(0, 4))
    def extract_many(self, share: float, few: int | None) -> None:
        self.apply(ExtractMany(self.share(share) if few is None else few))


class QueueMachine(OurMachine, QueueRules):
    """Keys stay retired."""

    def draw_setup(self, data: st.DataObject) -> Setup:
        strict = not self.setup.reinsert and data.draw(st.sampled_from((False, False, False, True)))
        return replace(super().draw_setup(data), strict=strict)

    @rule(burst=bursts(0, 1, 5, 20, 60), held=st.booleans())
    def delete_many(self, burst: Burst, held: bool) -> None:
        keys = self.known_keys(burst) if held else [update.key for update in self.updates(burst)]
        self.apply(DeleteMany(tuple(keys)))

    @rule(call=st.sampled_from((PeekMin(), Count(), PeekMin(), Reload(), PutBack(1), PutBack(9))))
    def change_nothing(self, call: PeekMin | Count | Reload | PutBack) -> None:
        # Only the drainable queue promises that it can put back, however little space there is.
        if self.setup.drainable or not isinstance(call, PutBack):
            self.apply(call)


class ReinsertMachine(QueueMachine):
    """Keys return, and priorities rise."""

    def __init__(self, census: Census | None = None, memory: str = "plain") -> None:
        super().__init__(census, memory)
        self.setup = replace(self.setup, reinsert=True)

    @rule(key=words, rank=ranks, word=words, held=st.booleans())
    def set_priority(self, key: int, rank: int, word: int, held: bool) -> None:
        update = self.update_of(self.held_key(rank) if held else key, word)
        self.apply(SetPriority(update.key, update.priority))

    @rule(burst=bursts(5, 20, 60, 130))
    def set_priorities(self, burst: Burst) -> None:
        for update in self.updates_of_known_keys(burst):
            self.apply(SetPriority(update.key, update.priority))

    @rule(burst=bursts(10, 40))
    def hold(self, burst: Burst) -> None:
        """Each key that is extracted comes back at once."""
        for update in self.updates(burst):
            self.apply(ExtractMin())
            self.apply(replace(update, key=self.gone_key(0)))


class StarvedQueueMachine(QueueMachine):
    """Its memory runs out at drawn requests. A call may fail only if one of them was its own."""

    def draw_setup(self, data: st.DataObject) -> Setup:
        return replace(super().draw_setup(data), drainable=data.draw(st.booleans()))

    @rule(
        granted=st.integers(0, 12) | st.integers(0, 400),
        refused=st.sampled_from((1, 1, 2, 7, 60)),
        burst=bursts(1, 5, 20),
        count=st.integers(0, 30),
        in_bulk=st.booleans(),
    )
    def run_out(self, granted: int, refused: int, burst: Burst, count: int, in_bulk: bool) -> None:
        self.apply(Ration(granted, refused))
        if in_bulk:
            self.apply(ExtractMany(count))
            self.apply(UpdateMany(self.updates(burst)))
        else:
            self.interleave(burst, count)

    @rule(burst=bursts(4, 12), granted=st.integers(0, 60), seed=seeds)
    def stumble(self, burst: Burst, granted: int, seed: int) -> None:
        """Each call meets a refusal of its own, perhaps while it mends the last one's."""
        chance, keys = Random(seed), self.known_keys(burst)
        for update in self.updates_of_known_keys(burst, chance.random() < 0.5):
            self.apply(Ration(chance.randint(0, granted), chance.choice((1, 1, 1000))))
            some = tuple(chance.sample(keys, chance.randrange(5)))
            calls: list[Call] = [update, UpdateMany((update,) * 5), DeleteMany(some), Count()]
            calls += [ExtractMin(), ExtractMany(chance.randrange(9))]
            calls += [PutBack(chance.randrange(5))] * self.setup.drainable
            self.apply(chance.choice(calls))
            self.check()
        self.apply(Ration(0, 0))


class StarvedReinsertMachine(StarvedQueueMachine, ReinsertMachine):
    pass


class TreapMachine(OurMachine):
    def draw_setup(self, data: st.DataObject) -> Setup:
        x = data.draw(st.sampled_from((16, 20, 30, 50, 100, 256)) | st.integers(1, 70))
        return replace(super().draw_setup(data), x=x)

    def fill(self, burst: Burst) -> None:
        """In many batches, since one large batch would take the shortest way down."""
        updates, size = self.updates(burst), 1 + burst.seed % 12
        for start in range(0, len(updates), size):
            self.apply(UpdateMany(updates[start : start + size]))

    @precondition(MirrorMachine.has_room)
    @rule(burst=bursts(20, 60, 130))
    def insert_repeatedly(self, burst: Burst) -> None:
        self.fill(burst)

    @rule()
    def split(self) -> None:
        self.apply(Split())

    @rule(share=st.sampled_from((0.9, 0.9, 0.7, 0.5, 1.0, 0.0)), fewer=st.integers(0, 2))
    def flush_down(self, share: float, fewer: int) -> None:
        self.apply(FlushDown(max(0, self.share(share) - fewer)))
