from collections import Counter

import pytest

from xtreap.errors import InputError
from xtreap.memory.native import NativeMemory
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import Queue
from xtreap_audit.compare.measure import Script
from xtreap_audit.workloads.generated import WORKLOADS
from xtreap_spec.operations import Delete, ExtractMin, Update
from xtreap_spec.oracle import Oracle

N = 2048
GEOMETRY = Geometry(64, 1)
each_workload = pytest.mark.parametrize("name", WORKLOADS)


def updates(name):
    return [op for op in WORKLOADS[name](N, 0, GEOMETRY) if isinstance(op, Update)]


@each_workload
def test_the_seed_alone_decides_the_operations(name):
    workload = WORKLOADS[name](N, 1, GEOMETRY)
    assert list(workload) == list(workload) == list(WORKLOADS[name](N, 1, GEOMETRY))
    has_no_chance_in_it = name == "descending"
    assert (list(workload) == list(WORKLOADS[name](N, 2, GEOMETRY))) == has_no_chance_in_it
    assert len(workload) == len(list(workload))


@each_workload
def test_there_are_about_n_updates_on_few_enough_keys(name):
    made = updates(name)
    assert 0.9 * N <= len(made) <= 1.1 * N
    assert all(type(op.priority) is int and 0 <= op.key < N for op in made)


@each_workload
@pytest.mark.parametrize("n", [1, 2, 3, 17])
def test_even_the_shortest_updates_and_extracts(name, n):
    assert {Update, ExtractMin} <= set(map(type, WORKLOADS[name](n, 0)))


@each_workload
def test_only_one_workload_updates_retired_keys(name):
    assert Script(WORKLOADS[name](N, 0, GEOMETRY)).updates_retired_keys == (name == "retired")


def test_the_default_is_distinct_keys_and_then_a_sixteenth_of_them_extracted():
    operations = list(WORKLOADS["random"](N, 0))
    assert sorted(op.key for op in operations[:N]) == list(range(N))
    assert operations[N:] == [ExtractMin()] * (N // 16)


@pytest.mark.parametrize(("plural", "field"), [("keys", "key"), ("priorities", "priority")])
@pytest.mark.parametrize("order", ["ascending", "descending"])
def test_ordered_workloads_are_in_order(order, plural, field):
    values = [getattr(op, field) for op in updates(f"{order}-{plural}")]
    assert values == sorted(set(values), reverse=order == "descending")


def test_every_repeated_update_of_decrease_key_lowers_its_key():
    latest = {}
    for op in updates("decrease-key"):
        assert op.priority < latest.get(op.key, op.priority + 1)
        latest[op.key] = op.priority
    assert len(latest) == N // 16


def test_deletes_hit_keys_that_are_held():
    held, deleted = set(), 0
    for op in WORKLOADS["delete"](N, 0):
        if isinstance(op, Update):
            held.add(op.key)
        elif isinstance(op, Delete):
            held.remove(op.key)
            deleted += 1
    assert deleted > 0.7 * N


@pytest.mark.parametrize("name", ["hold", "dijkstra-dense", "dijkstra-sparse"])
def test_time_and_distance_never_run_backwards(name):
    extracted = [priority for priority, _ in Script(WORKLOADS[name](N, 0)).answers]
    assert extracted == sorted(extracted)


@pytest.mark.parametrize("lam", [64, 200])
def test_oscillation_crosses_the_geometry_s_thresholds_often(lam):
    geometry, oracle, crossings = Geometry(lam, 1), Oracle(), Counter()
    for op in WORKLOADS["oscillation"](4 * N, 0, geometry):
        if isinstance(op, Update):
            crossings[len(oracle.priorities)] += 1
            oracle.update(op.key, op.priority)
        else:
            oracle.extract_min()
    assert min(crossings[geometry.head], crossings[geometry.chain(0).capacity]) >= 20


def test_ghosts_leave_stale_copies_in_the_queue():
    queue, made = Queue(NativeMemory(), GEOMETRY), updates("ghosts")
    for op in made:
        queue.update(op.key, op.priority)
    assert queue.stored() > 1.2 * len({op.key for op in made})


@pytest.mark.parametrize(("n", "seed"), [(0, 0), (2**40, 0), (1, -1)])
def test_bad_sizes_and_seeds_are_refused(n, seed):
    with pytest.raises(InputError):
        WORKLOADS["random"](n, seed)
