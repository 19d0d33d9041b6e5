"""The machines for our queue and our lone treap, over drawn geometries."""

from dataclasses import replace

from hypothesis import strategies as st
from hypothesis.stateful import precondition, rule

from xtreap.structure.events import Observer
from xtreap.structure.geometry import Geometry
from xtreap_stateful.core.bursts import Burst, bursts, words
from xtreap_stateful.core.calls import ExtractMany, PeekMin, Ration, UpdateMany
from xtreap_stateful.core.census import Census
from xtreap_stateful.queue.calls import FlushDown, Split
from xtreap_stateful.queue.rules import MirrorMachine, QueueRules, ranks, shares
from xtreap_stateful.queue.structures import Setup, Structure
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
    base_fill=st.sampled_from((1 / 2, 1 / 8, 1)),
    rear=st.sampled_from((1 / 4, 1 / 32, 1 / 2)),
    level=st.sampled_from((1 / 4, 1 / 16, 1 / 2, 1)),
    load=st.sampled_from((2 / 3, 1 / 3, 0.95)),
    keep=st.sampled_from((0, 1 / 8, 1 / 3, 1 / 2)),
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
        geometry, floats = data.draw(geometries), data.draw(st.booleans())
        return replace(self.setup, geometry=geometry, floats=floats)

    def open(self, data: st.DataObject) -> Structure:
        self.setup = self.draw_setup(data)
        return self.setup.open(self.census, self.observer)

    @precondition(MirrorMachine.has_room)
    @rule(burst=bursts(0, 1, 3, 8, 20, 60, 130))
    def update_many(self, burst: Burst) -> None:
        self.apply(UpdateMany(self.updates(burst)))

    @rule(burst=bursts(1, 5, 20, 60))
    def update_many_held_keys(self, burst: Burst) -> None:
        self.apply(UpdateMany(self.updates_of_held_keys(burst)))

    @rule(key=words, rank=ranks, word=words)
    def update_many_odd_keys(self, key: int, rank: int, word: int) -> None:
        keys = key, self.retired_key(rank)
        self.apply(UpdateMany(tuple(self.update_of(key, word) for key in keys)))

    @rule(share=shares, few=st.none() | st.integers(0, 4))
    def extract_many(self, share: float, few: int | None) -> None:
        self.apply(ExtractMany(self.share(share) if few is None else few))


class QueueMachine(OurMachine, QueueRules):
    def draw_setup(self, data: st.DataObject) -> Setup:
        strict = data.draw(st.sampled_from((False, False, False, True)))
        return replace(super().draw_setup(data), strict=strict)

    @rule()
    def peek_min(self) -> None:
        self.apply(PeekMin())


class StarvedQueueMachine(QueueMachine):
    """Its memory runs out at drawn requests. A call may fail only if one of them was its own."""

    # Each failure makes the queue insert everything again.
    most_keys = 200

    @rule(
        granted=st.integers(0, 12) | st.integers(0, 400),
        refused=st.sampled_from((1, 1, 2, 7)),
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
