"""Work and space that the design promises to save. No answer and no invariant shows their loss."""

from collections import Counter
from random import Random

import numpy as np
import pytest

from xtreap.memory.native import NativeMemory
from xtreap.structure import buffer
from xtreap.structure.events import Event
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import Queue
from xtreap_invariants.abstraction import check_represents
from xtreap_invariants.capture import capture_queue
from xtreap_invariants.check import check_queue
from xtreap_invariants.space import check_space
from xtreap_spec.oracle import Oracle


class Watched(Queue):
    """`cells` adds up the amounts of each event, and `times` counts them."""

    def __init__(self, geometry, reinsert=False):
        self.cells, self.times = Counter(), Counter()
        super().__init__(NativeMemory(), geometry, self.observe, reinsert)

    def observe(self, event, part, amount):
        self.cells[event] += amount
        self.times[event] += 1

    def feed(self, keys, seed=0):
        keys = np.array(keys)
        self.update_many(keys, np.random.default_rng(seed).integers(0, 10**9, len(keys)))
        return self


def shuffled(count):
    return np.random.default_rng(1).permutation(count)


# The first level holds 3,686 cells, and a base case 256.
GEOMETRY = Geometry(256, 1)


def test_ascending_keys_fill_one_subtreap_after_another():
    queue = Watched(GEOMETRY).feed(shuffled(3000)[:1])
    for key in range(3000, 40_000):
        queue.update(key, -key % 977)
    assert queue.times[Event.SPLIT] == 0 < queue.times[Event.LEVEL_OVERFLOW]


def test_a_level_is_spread_a_few_times_each_time_that_it_fills():
    queue = Watched(GEOMETRY).feed(shuffled(40_000))
    assert queue.times[Event.SPREAD] <= 5 * (queue.times[Event.LEVEL_OVERFLOW] + 1)
    assert queue.cells[Event.SPLIT] < 40_000 // 2
    assert queue.cells[Event.LEVEL_OVERFLOW] > 2800 * queue.times[Event.LEVEL_OVERFLOW]


def test_a_level_full_of_stale_copies_shrinks_rather_than_overflow():
    few, distinct = (Watched(GEOMETRY).feed(shuffled(40_000) % keys) for keys in (500, 40_000))
    assert 5 * few.times[Event.LEVEL_OVERFLOW] < distinct.times[Event.LEVEL_OVERFLOW]


def test_updates_alone_lift_nothing():
    queue = Watched(GEOMETRY).feed(shuffled(10_000))
    assert queue.times[Event.FLUSH_UP] == 0 == queue.spine.top.front.length
    assert queue.cells[Event.SPILL] == GEOMETRY.head // 3 * queue.times[Event.SPILL]


def test_a_first_extraction_lifts_little():
    queue = Watched(GEOMETRY).feed(shuffled(3000))
    queue.extract_min()
    assert 0 < queue.cells[Event.PULL] <= GEOMETRY.storey(0)[0].fill
    assert queue.cells[Event.RESOLVE] < 3000 // 2


def test_a_drain_lifts_each_element_a_few_times_and_loads_the_head_in_large_pieces():
    queue = Watched(GEOMETRY).feed(shuffled(10_000))
    while queue.extract_min():
        pass
    assert queue.times[Event.LOAD] < 10_000 // 64
    assert queue.cells[Event.TAKE] < 6 * 10_000
    assert queue.times[Event.REHASH] == 0 and queue.stored() <= GEOMETRY.head


@pytest.mark.parametrize("geometry", [GEOMETRY, Geometry(9, 1), Geometry(16, 1, load=0.1)])
def test_a_pull_brings_what_is_wanted_and_not_much_more(geometry, monkeypatch):
    def checked(level, wanted, out):
        bound = real(level, wanted, out)
        fronts = [0, *(each.front.length for each in level.subtreaps)]
        most = 3 * wanted + max(*fronts, level.sizes.sub.buffers[0].front)
        moved = level.memory.inspect(out.start, out.end)
        pulls.append(len(level.subtreaps))
        assert len(moved) <= most and max(moved, default=bound) <= bound <= level.floor
        assert bound == level.floor or moved
        return bound

    real, pulls = buffer.pull, []
    monkeypatch.setattr(buffer, "pull", checked)
    queue = Watched(geometry).feed(shuffled(2500))
    keys, _ = queue.extract_many(2500)
    assert len(pulls) > 20 and sorted(keys) == list(range(2500))


@pytest.mark.parametrize("move", ["hold", "set_priority", "delete"])
def test_with_reinsert_space_follows_the_live_keys(move):
    queue, chance, held = Watched(Geometry(64, 1), reinsert=True).feed(shuffled(500)), Random(0), []
    for step in range(12_000):
        if move == "hold":
            priority, key = queue.extract_min()
            queue.update(key, priority + chance.randrange(10**9))
        elif move == "set_priority":
            queue.set_priority(chance.randrange(500), step)
        else:
            queue.delete(step)
            queue.update(500 + step, step)
        held.append(sum(queue.spine.top.counts()))
    assert max(held) < 6 * 500 and queue.count() == 500
    assert queue.cells[Event.COMPACT] < 2 * 12_000


@pytest.mark.parametrize("geometry", [Geometry(2**13, 0.1), Geometry(100, 1, load=0.1)])
def test_radix_sorts_and_levels_of_many_subtreaps_keep_every_invariant(geometry):
    queue, oracle, chance = Watched(geometry, reinsert=True), Oracle(True), Random(0)
    for _ in range(2):
        keys = [chance.randrange(30_000) for _ in range(3 * geometry.head + 6000)]
        priorities = [chance.randrange(10**6) for _ in keys]
        queue.update_many(np.array(keys), np.array(priorities))
        for key, priority in zip(keys, priorities, strict=True):
            oracle.update(key, priority)
        queue.delete_many(np.array(keys[::5]))
        for key in keys[::5]:
            oracle.delete(key)
        for count in (1, 40, 3500):
            taken = zip(*(column.tolist() for column in queue.extract_many(count)), strict=True)
            assert all((priority, key) == oracle.extract_min() for key, priority in taken)
    check_queue(picture := capture_queue(queue))
    check_represents(picture, oracle)
    check_space(queue)


def test_the_logs_of_retired_keys_double_up_to_lam():
    queue = Watched(GEOMETRY)
    for key in range(1000):
        queue.delete(key)
    assert [log.length for log in queue.retired.sealed] == [8, 16, 32, 64, 128, 256, 256]


@pytest.mark.parametrize(("keys", "depth"), [(2, 0), (100, 1), (5000, 2)])
def test_the_depth_is_that_of_the_deepest_level(keys, depth):
    assert Watched(Geometry(16, 1)).feed(shuffled(keys)).spine.depth() == depth
