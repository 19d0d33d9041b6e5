"""What the state machines ask of the queue, as sequences of single calls."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

from hypothesis import strategies as st

from xtreap.structure.geometry import Geometry
from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update
from xtreap_stateful.core.calls import DeleteMany, ExtractMany, PeekMin, UpdateMany
from xtreap_stateful.core.campaign import EXAMPLES, STEPS
from xtreap_stateful.core.seeded import run_seeded
from xtreap_stateful.queue.calls import Call, updates_of
from xtreap_stateful.queue.machines import QueueMachine, ReinsertMachine
from xtreap_stateful.queue.ours import Setup

Single = Update | SetPriority | Delete | ExtractMin | PeekMin


class Sequence(NamedTuple):
    geometry: Geometry
    reinsert: bool
    calls: list[Single]


def drawn(seed: int) -> list[Sequence]:
    """An odd seed lets keys return."""
    found: list[Sequence] = []

    class Recording(QueueMachine):
        def draw_setup(self, data: st.DataObject) -> Setup:
            return replace(super().draw_setup(data), floats=False)

        def check(self) -> None:
            """The tie compares whole states, so the snapshots are not needed."""

        def teardown(self) -> None:
            super().teardown()
            if hasattr(self, "mirror"):
                calls = [single for call in self.mirror.history for single in _singles(call)]
                found.append(Sequence(self.setup.geometry, self.setup.reinsert, calls))

    class Returning(Recording, ReinsertMachine):
        pass

    run_seeded(Returning if seed % 2 else Recording, seed, EXAMPLES, STEPS)
    return found


def repeats() -> Sequence:
    """Few keys, updated so often that a full level gets its room from their stale copies."""
    chance = Random(1)
    calls: list[Single] = [Update(chance.randrange(12), chance.randrange(99)) for _ in range(400)]
    return Sequence(Geometry(16, 0.5), False, [*calls, PeekMin(), *[ExtractMin()] * 13])


def _singles(call: Call) -> Iterator[Single]:
    """The calls that are left out change no answer."""
    if isinstance(call, UpdateMany):
        yield from updates_of(call)
    elif isinstance(call, DeleteMany):
        yield from map(Delete, call.keys)
    elif isinstance(call, ExtractMany):
        yield from [ExtractMin()] * call.count
    elif isinstance(call, Single):
        yield call
