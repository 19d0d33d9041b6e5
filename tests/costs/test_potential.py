"""The repaired potential and the paper's, term by term."""

import pytest

from xtreap.kernels.cells import HIGHEST, LOWEST
from xtreap.memory.simulated import Cache
from xtreap.structure.events import Stage
from xtreap.structure.geometry import Geometry
from xtreap_audit.queue.analysis.bounds import Load
from xtreap_audit.queue.subject import Ledger
from xtreap_invariants.capture import capture_queue
from xtreap_invariants.outline import Outline
from xtreap_invariants.paper_potential import PaperPotential
from xtreap_invariants.potential import (
    BufferRates,
    LevelRates,
    TreapCounters,
    TreapRates,
    potential,
    treap_terms,
)
from xtreap_spec.operations import ExtractMin, Update


def test_the_potential_counts_both_parts_of_the_head_after_every_operation():
    operations = [Update(key, -key) if key % 5 else ExtractMin() for key in range(1, 60)]
    ledger = Ledger(Geometry(64, 1), Cache(4, 256), Load.of(operations))
    for operation in operations:
        ledger.apply(operation)
        counters = ledger.counters, ledger.tracker.treap_counters
        assert (
            potential(capture_queue(ledger.queue), ledger.bounds.rates, *counters) == ledger.terms
        )


@pytest.mark.parametrize(
    ("below", "floor", "saves"),
    [
        ((1, 0, (5, 0)), (5, 0), True),
        ((0, 0, (5, 0)), (4, 0), True),
        ((0, 1, (5, 0)), (5, 0), False),
        ((0, 1, (5, 0)), (6, 0), False),
        ((0, 1, LOWEST), (5, 0), True),
        ((0, 0, LOWEST), (5, 0), False),
    ],
)
def test_a_level_saves_for_a_refill_that_may_come(below, floor, saves):
    rates = TreapRates((), (LevelRates(descent=3, insert=10, refill=1000),), ())
    treap = Outline(9, [(0, 0, HIGHEST), below], [(7, floor)])
    assert treap_terms(treap, rates, TreapCounters(inserted=[4])) == (21, 40 + 1000 * saves, 0)


@pytest.mark.parametrize(
    ("limit", "left", "saved"),
    [(LOWEST, 3, 35), (HIGHEST, 13, 0), ((5, 0), 3, 0), ((5, 0), 6, 40), ((5, 0), 99, 135)],
)
def test_a_buffer_saves_for_its_flush_up_as_elements_leave(limit, left, saved):
    buffer = BufferRates(descent=3, due=10, flush_up=100, flush_up_each=5)
    rates = TreapRates((buffer,), (), (), roomy=4, crowding=11)
    terms = treap_terms(Outline(7, [(2, 5, limit)], []), rates, TreapCounters(left, [3]))
    assert terms == (21, 33, saved)


def test_the_papers_levels_are_numbered_from_the_top_through_every_depth():
    paper, upper, lower = PaperPotential(Geometry(16, 1), 3), Stage.UPPER, Stage.LOWER
    # The chain's treaps have 1, 5 and 13 levels, and the last one's subtreaps 5.
    places = [(1,), (1, upper), (1, lower), (2,), (2, upper), (2, lower), (2, lower, lower)]
    assert [paper._locate(place)[1] for place in places] == [2, 3, 5, 7, 8, 14, 17]


def test_the_papers_potential_at_depth_two():
    paper, levels = PaperPotential(Geometry(16, 1), 3), [(0, HIGHEST)] * 2
    empty = Outline(0, [(0, 0, HIGHEST)] * 3, levels)
    # Buffers of 256, 4096 and 65536 lie on levels 7, 13 and 19 of 19.
    assert paper.of_treap(empty, (2,)) == (0, 3 * (256 * 12 + 4096 * 6))
    assert paper.of_treap(empty, (2, Stage.UPPER)) == (0, 0)
