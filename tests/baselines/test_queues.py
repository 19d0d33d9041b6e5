"""The baselines against the state machine, and their costs against what theory says."""

import math

import numpy as np
import pytest
from hypothesis import strategies as st

from xtreap.kernels.cells import INT_MAX, INT_MIN
from xtreap.memory.plain import PlainMemory
from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap_audit.compare.baselines import root, tuning
from xtreap_audit.compare.baselines.binary_heap import BinaryHeap
from xtreap_audit.compare.baselines.bucket_heap import BucketHeap
from xtreap_audit.compare.baselines.merge_sort import MergeSort
from xtreap_audit.compare.baselines.retiring import Retiring
from xtreap_audit.compare.baselines.tournament_tree import TournamentTree
from xtreap_audit.compare.points import Job
from xtreap_stateful.core.seeded import run_seeded
from xtreap_stateful.queue.rules import EngineMachine

ALL_KEYS = range(INT_MIN, INT_MAX + 1)
sizes = st.integers(1, 6)


def bucket_heap(draw):
    settings = map(draw, (sizes, sizes, sizes, st.integers(2, 4), st.booleans()))
    return BucketHeap(PlainMemory(), *settings)


def tournament_tree(draw):
    settings = map(draw, (st.integers(1, 12), sizes, sizes, st.booleans()))
    return TournamentTree(PlainMemory(), ALL_KEYS, *settings)


class RetiredKeysWithheld:
    """Keeps updates to retired keys from a queue but, unlike `Retiring`, hides no wrong answer."""

    def __init__(self, queue):
        self.queue = queue
        self.retired = set()

    def update(self, key, priority):
        if key not in self.retired:
            self.queue.update(key, priority)

    def delete(self, key):
        self.retired.add(key)
        self.queue.delete(key)

    def extract_min(self):
        least = self.queue.extract_min()
        if least is not None:
            self.retired.add(least[1])
        return least


ENGINES = {
    "bucket heap": lambda draw: RetiredKeysWithheld(bucket_heap(draw)),
    "bucket heap, retiring": lambda draw: Retiring(bucket_heap(draw)),
    "tournament tree": lambda draw: RetiredKeysWithheld(tournament_tree(draw)),
    "tournament tree, retiring": lambda draw: Retiring(tournament_tree(draw)),
    "binary heap": lambda draw: BinaryHeap(PlainMemory(), draw(st.integers(1, 300))),
    "merge sort, retiring": lambda draw: Retiring(
        MergeSort(PlainMemory(), draw(sizes), draw(st.integers(2, 5)))
    ),
}


def run_machine(name):
    class Machine(EngineMachine):
        def new_engine(self, data):
            return ENGINES[name](data.draw)

    run_seeded(Machine, seed=0, examples=6, steps=25)


@pytest.mark.parametrize("name", ENGINES)
def test_each_baseline_passes_the_state_machine(name):
    run_machine(name)


@pytest.mark.parametrize("name", ["bucket heap", "tournament tree"])
def test_the_machine_catches_lost_delete_signals(name, monkeypatch):
    monkeypatch.setattr(root, "log_delete", lambda cells, top, key: top)
    with pytest.raises(AssertionError, match="the answer is"):
        run_machine(name)


@pytest.mark.parametrize("name", ["bucket heap", "tournament tree"])
def test_levels_in_front_of_a_long_root_pass_the_machine(name, monkeypatch):
    monkeypatch.setattr(root, "LONGEST_SCAN", 2)
    run_machine(name)


def small(name, memory):
    settings = tuning.default_settings(name, Cache(2, 64))
    return tuning.build(name, memory, range(300), settings)


@pytest.mark.parametrize("name", ["bucket_heap", "tournament_tree"])
def test_a_key_that_left_comes_back_as_in_the_originals(name):
    queue, keys = small(name, PlainMemory()), np.arange(300)
    queue.update_many(keys, keys)
    assert queue.extract_min() == (0, 0)
    queue.delete(200)
    queue.update(0, 500)
    queue.update(200, 400)
    assert queue.extract_many(1000)[0].tolist() == [*range(1, 200), *range(201, 300), 200, 0]


def test_the_tournament_tree_refuses_a_key_outside_its_range():
    queue = small("tournament_tree", PlainMemory())
    with pytest.raises(ValueError, match="from 0 to 299"):
        queue.update_many(np.array([1, 300]), np.array([0, 0]))
    assert queue.extract_min() is None


@pytest.mark.parametrize("name", ["bucket_heap", "tournament_tree"])
def test_a_batch_costs_what_its_single_updates_do(name):
    keys, priorities = np.random.default_rng(0).integers(300, size=(2, 2000))
    batched, single = (small(name, SimulatedMemory(Cache(2, 64))) for _ in range(2))
    batched.update_many(keys, priorities)
    for key, priority in zip(keys.tolist(), priorities.tolist(), strict=True):
        single.update(key, priority)
    assert batched.memory.transfers() == single.memory.transfers()
    assert single.memory.transfers().total > 0


def cost(name, workload, n, cache):
    return Job(name, workload, n, 0, (cache,), None, False)().costs[cache]


@pytest.mark.parametrize("name", ["bucket_heap", "tournament_tree"])
@pytest.mark.parametrize("workload", ["random", "descending-priorities", "hold", "ghosts"])
def test_signal_queues_cost_a_few_scans_for_each_doubling(name, workload):
    n, cache = 2**13, Cache(8, 512)
    measured = cost(name, workload, n, cache)
    scans = measured.total * cache.block / sum(measured.operations.values())
    assert 1 < scans / math.log2(n / cache.memory) < 30


def test_one_merge_pass_costs_five_transfers_a_block():
    """Writing the runs and the output each read a block and write it; merging reads the runs."""
    n, cache = 2**13, Cache(8, 1024)
    assert cost("merge_sort", "random", n, cache).transfers["update"] == pytest.approx(
        5 * n / cache.block, rel=0.03
    )


def test_the_search_finds_the_bottom_of_a_bowl():
    def bowl(settings):
        distance = abs(math.log2(settings["size"] / 96)) + abs(settings["growth"] - 1)
        return 1 + distance + settings["in_place"]

    found = tuning.search(bowl, {"size": 4, "growth": 16, "in_place": 1})
    assert found == {"size": 96, "growth": 2, "in_place": 0}
