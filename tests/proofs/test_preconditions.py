"""The interpreted memory checks preconditions, and CPython agrees with what was proved."""

import inspect
from itertools import product

import numpy as np
import pytest

from xtreap.graphs.adjacency import build
from xtreap.graphs.rules import Rule, rule_for
from xtreap.graphs.search import Search
from xtreap.kernels import heap, runs, table, visit
from xtreap.kernels.contracts import index, predicates
from xtreap.kernels.contracts.check import BrokenContract
from xtreap.kernels.contracts.contract import contract_of
from xtreap.kernels.contracts.heap import is_heap
from xtreap.kernels.contracts.table import is_table
from xtreap.memory.plain import PlainMemory
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import Queue
from xtreap_proofs.kernels.prover import all_kernels
from xtreap_proofs.kernels.trial import trial, watching
from xtreap_proofs.symbolic.structures import TINIEST
from xtreap_proofs.walks import walk
from xtreap_stateful.queue.operations import perform


def holding(*cells, room=0, **options):
    memory = PlainMemory(**options)
    assert memory.allocate(len(cells) + room).start == 0
    memory.put(0, *np.array(cells).T)
    return memory


@pytest.mark.parametrize(
    ("kernel", "arguments", "error", "message"),
    [
        (runs.merge, (0, 2, 2, 2, 2), BrokenContract, r"merge\(left=0, .*requires ascends"),
        (runs.copy, (0, 2, 1), BrokenContract, "requires out <= start or end <= out"),
        (heap.pop, (0, 2), BrokenContract, "is_heap"),
        (table.probe, (0, 1, 9), BrokenContract, "has_room"),
        (runs.fill, (0, 1, (2**63, 0)), BrokenContract, "requires 64-bit words"),
        (runs.seek, (1, 3, 0), IndexError, "may read from 1 up to 3"),
        (runs.copy, (0, 2, 3), IndexError, "may write from 3 up to 5"),
        (runs.partition, (0, 3, (0, 0), 0, 3), IndexError, "a cell that holds nothing"),
        (runs.fill, (2, 1, (0, 0)), IndexError, "may write from 2 up to 1"),
    ],
)
def test_a_call_against_the_precondition_raises_first(kernel, arguments, error, message):
    memory = holding((5, 2), (4, 1), room=2)
    with pytest.raises(error, match=message):
        memory.call(kernel, *arguments)
    assert list(memory.cells.slots.values()) == [(5, 2), (4, 1), None, None]


def test_keywords_are_checked_too_and_the_check_can_be_left_out():
    with pytest.raises(BrokenContract):
        holding((5, 2), (4, 1), room=1).call(runs.copy, 0, out=1, end=2)
    assert holding((5, 2), (4, 1), room=1, preconditions=False).call(runs.copy, 0, 2, 1) == 3


def test_every_example_meets_its_whole_contract():
    for kernel in all_kernels():
        cells, arguments = contract_of(kernel).example
        trial(kernel, contract_of(kernel), dict(enumerate(cells)), arguments)


def run_a_queue(called, steps):
    queue = Queue(PlainMemory(preconditions=False), TINIEST)
    with watching(called):
        for operation in [*walk(1, steps), *list(walk(1, 360))[-60:]]:
            perform(queue, operation)


def test_each_call_in_a_queue_does_in_cpython_what_was_proved():
    run_a_queue(called := set(), 60)
    assert sum(each.__code__ in called for each in all_kernels()) >= 20


def run_a_search(called, algorithm, lam, floats=False):
    sources, targets, weights = np.random.default_rng(lam).integers(0, 20, (3, 80))
    weights = weights.astype(float).view(np.int64) if floats else weights
    graph = build(PlainMemory(preconditions=False), [(sources, targets, weights)], 80, 20, floats)
    with watching(called):
        Search(graph, rule_for(algorithm, floats), Geometry(lam, 1)).run(int(sources[0]), 7)


@pytest.mark.parametrize("lam", [9, 40])
@pytest.mark.parametrize("algorithm", ["sssp", "floats", "bfs", "dfs"])
def test_each_call_in_a_search_does_in_cpython_what_was_proved(algorithm, lam):
    run_a_search(called := set(), algorithm.replace("floats", "sssp"), lam, algorithm == "floats")
    assert {visit.visit.__code__, visit.look_up.__code__, visit.submit.__code__} <= called


def test_a_search_is_held_to_its_kernels_precondition(monkeypatch):
    monkeypatch.setattr(Rule, "largest", 2**63 - 1)
    with pytest.raises(BrokenContract, match=r"visit.* requires may_offer"):
        run_a_search(set(), "bfs", 9)


def test_a_trial_sees_a_wrong_result(plant):
    plant(runs.merge, "first if step else second", "second if step else first")
    with pytest.raises(BrokenContract, match=r"merge.* ensures"):
        run_a_queue(set(), 60)


@pytest.mark.parametrize(
    ("predicate", "rest"),
    [
        (predicates.ascends, (4, predicates.key_of)),
        (predicates.never_descends, (4, predicates.key_of)),
        (is_heap, (4,)),
        (index.is_loaded, (4,)),
        (is_table, (2,)),
    ],
)
def test_a_quick_predicate_is_the_one_that_the_prover_reads(predicate, rest):
    stated, answers = inspect.unwrap(predicate), set()
    assert stated is not predicate
    for cells in product(product(range(2), range(4)), repeat=4):
        answers.add(answer := predicate(cells, 0, *rest))
        assert answer == stated(cells, 0, *rest)
    assert answers == {False, True}
