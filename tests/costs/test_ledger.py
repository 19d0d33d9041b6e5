from collections import Counter

import pytest

from xtreap.memory.simulated import Cache
from xtreap.structure.events import Event, Stage
from xtreap.structure.geometry import Geometry
from xtreap_audit.queue import subject as books
from xtreap_audit.queue.analysis.bounds import Load, chain_for, derive, geometry_for
from xtreap_audit.queue.analysis.prices import OutOfRangeError
from xtreap_audit.queue.subject import Kind, Ledger
from xtreap_audit.workloads.generated import WORKLOADS
from xtreap_invariants.capture import capture_queue
from xtreap_invariants.outline import Outline
from xtreap_invariants.paper_potential import PaperPotential, levels
from xtreap_invariants.potential import potential
from xtreap_spec.operations import Delete, ExtractMin, Update

SMALL = Geometry(64, 1), Cache(4, 256)


def ledger_for(operations, geometry, cache):
    return Ledger(geometry, cache, Load.of(operations))


@pytest.mark.parametrize("name", WORKLOADS)
def test_obligations_hold_and_incremental_potentials_equal_recomputed_ones(name):
    operations = list(WORKLOADS[name](5000, 1, SMALL[0]))
    ledger = ledger_for(operations, *SMALL)
    tracker = ledger.tracker
    for number, operation in enumerate(operations):
        ledger.apply(operation)
        if number % 293 == 0:
            state = capture_queue(ledger.queue)
            afresh = potential(state, ledger.bounds.rates, ledger.counters, tracker.treap_counters)
            assert afresh == ledger.terms
            assert tracker.paper.of_queue(state) == tracker.paper_potential
    assert ledger.breaches == {}


def test_obligations_hold_at_depth_two():
    operations = [*WORKLOADS["random"](40000, 2), *[ExtractMin()] * 3000]
    ledger = ledger_for(operations, *SMALL)
    for operation in operations:
        ledger.apply(operation)
    assert any(event is Event.FLUSH_UP and len(place) == 3 for event, place, _ in ledger.events)
    assert ledger.breaches == {}


def test_the_books_balance_and_the_potential_starts_and_ends_without_structure_terms():
    operations = [*WORKLOADS["ghosts"](3000, 0), ExtractMin()]
    ledger = ledger_for(operations, *SMALL)
    assert sum(ledger.tracker.terms(ledger.queue, ledger.counters)) == 0
    entries = [ledger.apply(operation) for operation in operations]
    transfers = ledger.memory.transfers().total
    assert sum(entry.cost for entry in entries) == transfers * ledger.cache.block > 0
    assert ledger.transfers.total() == transfers
    assert sum(entry.change for entry in entries) == sum(ledger.terms)
    assert ledger.terms[:5] == (0, 0, 0, 0, 0)


def test_operations_are_booked_by_kind():
    operations = [Update(1, 5), ExtractMin(), Update(1, 4), Delete(2), Update(2, 1), ExtractMin()]
    ledger = ledger_for(operations, *SMALL)
    entries = [ledger.apply(operation) for operation in operations]
    assert [entry.kind for entry in entries] == [
        Kind.UPDATE,
        Kind.EXTRACT_MIN,
        Kind.RETIRED_UPDATE,
        Kind.DELETE,
        Kind.RETIRED_UPDATE,
        Kind.EXTRACT_MIN,
    ]
    assert [entry.answer for entry in entries if entry.answer] == [(5, 1)]


@pytest.mark.parametrize(
    ("workload", "kind"), [("descending", Kind.UPDATE), ("descending-keys", Kind.EXTRACT_MIN)]
)
def test_the_bound_is_within_twenty_times_of_the_measured_mean(workload, kind):
    operations = WORKLOADS[workload](90000, 0)
    ledger = ledger_for(operations, Geometry(5000, 1), Cache(4, 8192))
    totals = Counter()
    for operation in operations:
        entry = ledger.apply(operation)
        if entry.kind is kind:
            totals.update(cost=entry.cost, bound=entry.bound)
    assert ledger.breaches == {}
    assert totals["cost"] < totals["bound"] <= 20 * totals["cost"]


@pytest.mark.parametrize(
    ("geometry", "cache", "reason"),
    [
        (Geometry(2, 1), Cache(16, 2048), "too small"),
        (Geometry(2048, 1), Cache(16, 2048), "too large"),
        (Geometry(1024, 0.1), Cache(16, 8192), "too small"),
        (Geometry(64, 1), Cache(16, 256), "32 blocks"),
        (Geometry(1024, 1).with_paper_fractions(), Cache(16, 2048), "Flush-Down"),
    ],
)
def test_outside_the_range_there_is_a_reason_and_no_bound(geometry, cache, reason):
    ledger = Ledger(geometry, cache, Load(10**5, 1, 0))
    assert reason in ledger.out_of_range
    assert ledger.apply(Update(1, 1)).bound is None
    with pytest.raises(OutOfRangeError):
        derive(geometry, cache, Load(10**5, 1, 0))


def test_the_update_bound_for_each_level_grows_only_with_the_depth_of_recursion():
    cache = Cache(16, 2048)
    geometry = geometry_for(cache)
    for depth, bits in enumerate((20, 40, 80, 160), 1):
        height = sum(map(levels, chain_for(geometry, 2**bits)))
        assert derive(geometry, cache, Load(2**bits, 1, 0)).update < (150 + 75 * depth) * height


def test_the_papers_potential_on_a_treap_worked_by_hand():
    # λ = 16 and α = 1 give λ^ε = 4, and buffers of 16, 64 and 256 on levels 2, 4 and 6 of 6.
    paper = PaperPotential(Geometry(16, 1), 2)
    buffers = [(1, 2, (0, 0)), (30, 0, (0, 0)), (0, 9, (0, 0))]
    share = paper.of_treap(Outline(42, buffers, [(0, (0, 0))] * 2), (1,))
    top = (4 * (4 - 1) + 2 * (2 - 8)) * 4
    assert paper.value(share) * 3 == 3 * top + (3 * 30 - 64) * 2
    assert paper.of_treap(Outline(1, [(1, 0, (0, 0))], []), (1, Stage.UPPER)) == (0, 0)


def test_the_papers_potential_fails_when_the_second_treap_is_made():
    operations = [*WORKLOADS["random"](3000, 0), *[ExtractMin()] * 3000]
    ledger = ledger_for(operations, Geometry(1024, 1), Cache(16, 2048))
    for operation in operations:
        ledger.apply(operation)
    assert ledger.paper_breaches[books.AMORTIZED].number == 1025 + ledger.queue.head.size
    assert books.ZERO_WHEN_EMPTY in ledger.paper_breaches
    assert ledger.breaches == {}
