"""The bounds for any run: they cover the audited ones, and do not grow with depth."""

import pytest

from xtreap.memory.simulated import Cache
from xtreap.structure.geometry import Geometry
from xtreap_audit.queue.analysis import bounds
from xtreap_audit.queue.costed import CostedQueue
from xtreap_audit.workloads.catalog import AUDITED
from xtreap_invariants import paper_potential
from xtreap_stateful.queue.operations import perform

CACHE = Cache(16, 2**11)


def run(name, n, geometry, cache):
    queue = CostedQueue(geometry, cache, AUDITED[name].reinsert)
    for operation in AUDITED[name](n, 0, geometry):
        perform(queue, operation)
    assert (queue.ledger.breaches, queue.ledger.undecided) == ([], None)
    return queue


def test_the_price_of_a_level_converges_as_the_recursion_deepens():
    geometry, per_level = Geometry(1228, 1), []
    for bits in (25, 50, 100, 200, 400):  # Each adds one depth.
        price = bounds.worst_price(geometry, CACHE, 2**bits, 2**bits)
        height = bounds.height(geometry, bounds.storeys(geometry, 2**bits))
        per_level.append((price.cell / height, price.lift / height))
    for third, fourth, fifth in zip(*per_level[2:], strict=True):
        assert fifth - fourth < max(fourth - third, fifth / 50)


def test_a_larger_base_case_makes_only_a_lift_dearer():
    def price(lam):
        return bounds.worst_price(Geometry(lam, 1), Cache(16, 4 * lam), lam // 2, lam)

    small, large = price(2**14), price(2**20)
    assert large.cell < 1.2 * small.cell
    assert small.lift < large.lift <= (2**20 / 2**14) ** 0.5 * small.lift


@pytest.mark.parametrize("name", ["hold", "descending", "decrease-key"])
def test_no_run_is_charged_more_than_the_worst(name):
    geometry, cache = Geometry(64, 1), Cache(4, 256)
    queue = run(name, 2000, geometry, cache)
    kinds = queue.ledger.history.by_kind()
    updates, extractions = kinds["update"].operations, kinds["extract_min"].operations
    worst = bounds.worst_price(geometry, cache, updates, updates + extractions)
    assert all(ours <= most for ours, most in zip(queue.accounts.price[1:], worst[1:], strict=True))
    assert queue.storeys <= bounds.storeys(geometry, updates)
    total = bounds.total(geometry, cache, updates=updates, keys=updates, extractions=extractions)
    assert queue.accounts.paid <= total


@pytest.mark.parametrize(
    ("geometry", "cache"),
    [
        (bounds.geometry_for(CACHE), CACHE),
        (Geometry(256, 0.5), Cache(8, 2**13)),  # The head stays in the cache.
        (bounds.geometry_for(Cache(64, 2**14)), Cache(64, 2**14)),  # It sorts by radix.
    ],
)
def test_the_lemmas_hold_at_other_sizes(geometry, cache):
    assert run("return-reschedule", 20000, geometry, cache).meter.memory.transfers().writes


def test_a_hold_model_that_goes_on_is_allowed_no_more_space():
    queue, allowed = CostedQueue(Geometry(64, 1), Cache(4, 256), reinsert=True), []
    for key in range(6000):
        queue.update(key, key + key * 7919 % 400)
        if key >= 200:
            queue.extract_min()
        allowed.append(queue.space_allowed)
    assert queue.ledger.breaches == []
    assert allowed[-1] < 1.2 * allowed[2000]


@pytest.mark.parametrize(
    ("geometry", "cache", "words"),
    [
        (Geometry(64, 1), Cache(16, 256), "32 blocks"),
        (Geometry(200, 1), Cache(4, 256), "too large"),
        (Geometry(4, 1), Cache(4, 256), "too small"),
        (Geometry(64, 0.1), Cache(4, 256), "twice"),
        (Geometry(2**21, 1), Cache(4, 2**23), "at most"),
    ],
)
def test_outside_the_range_the_reason_is_given(geometry, cache, words):
    assert words in bounds.out_of_range(geometry, cache)


def test_the_papers_potential_as_booked_is_that_of_the_whole_queue():
    queue = run("random", 5000, Geometry(64, 1), Cache(4, 256))
    afresh = paper_potential.of_treap(queue.queue.spine.top).value(queue.geometry)
    assert queue.paper.potential == afresh != 0
    assert sum(queue.paper.changes) == pytest.approx(afresh)


@pytest.mark.parametrize(
    ("front", "rear", "twelfths"),
    [(0, 0, (0, 72)), (3, 0, (0, 0)), (4, 6, (0, 0)), (6, 0, (48, 0)), (3, 1, (-240, 0))],
)
def test_the_papers_formula_for_a_buffer_of_twelve(front, rear, twelfths):
    assert paper_potential.of_sizes(front, rear, 12, 2) == twelfths
