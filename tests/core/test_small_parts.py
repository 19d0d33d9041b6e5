"""What changes no answer, and so escapes the state machines."""

import importlib
import pkgutil
from collections import defaultdict
from random import Random

import pytest

from xtreap import kernels
from xtreap.kernels import cells
from xtreap.kernels.table import home
from xtreap.memory.plain import PlainMemory
from xtreap.structure.events import Event
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import Queue


@pytest.mark.parametrize("shift", [0, 16, 32, 48])
def test_multiples_of_a_power_of_two_spread_over_the_table(shift):
    assert len({home(key << shift, 12) for key in range(512)}) > 450


# Ascending keys use up a level's subtreaps, so that it overflows in the middle of a batch.
@pytest.mark.parametrize("lam", [2, 4, 9])
def test_a_level_reports_no_more_elements_than_there_are(lam):
    amounts, chance = [], Random(0)

    def observe(event, treap, stage, amount):
        if event is Event.DISTRIBUTE:
            amounts.append(amount)

    queue = Queue(PlainMemory(), Geometry(lam, 1, level=1, load=0.95), observe)
    for key in range(300):
        queue.update(key, chance.randrange(1000))
    assert 0 <= min(amounts) < max(amounts) <= 300


def events_of(geometry, updates, headroom=0):
    seen, chance, memory = defaultdict(list), Random(0), PlainMemory()
    memory.headroom = headroom
    queue = Queue(memory, geometry, lambda e, treap, stage, n: seen[e].append((n, treap, stage)))
    for key in range(updates):
        queue.update(key, chance.randrange(1000))
        queue.delete(-key - 1)
    return seen, queue


def test_events_come_when_they_are_due_with_their_amounts():
    seen, queue = events_of(Geometry(16, 1), 400)
    assert {n for n, _, _ in seen[Event.SPILL]} == {queue.head.size}
    assert max(n for n, _, _ in seen[Event.ACCEPT]) <= 400
    for amount, treap, stage in seen[Event.REAR_OVERFLOW]:
        assert treap.shape.buffers[stage // 2].rear < amount <= 400
    assert seen[Event.SPLIT] and len(seen[Event.REHASH]) <= 10


def test_a_rear_without_headroom_grows_to_fit():
    assert events_of(Geometry(400, 1), 390)[1].stored() == 390


def test_the_largest_lam_and_the_papers_flush_down():
    assert Geometry(2**40).with_paper_fractions().keep == 1 / 3


def test_every_function_among_the_kernels_is_listed_as_one():
    for found in pkgutil.iter_modules(kernels.__path__):
        module = importlib.import_module(f"{kernels.__name__}.{found.name}")
        own = [f for f in vars(module).values() if getattr(f, "__module__", "") == module.__name__]
        assert module is cells or set(own) <= set(cells.KERNELS)
