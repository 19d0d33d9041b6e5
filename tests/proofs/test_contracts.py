"""Contracts refute wrong code, and never confirm what was not shown."""

from itertools import product

import pytest

from xtreap.kernels import heap, order, runs, table
from xtreap.structure.base_case import BaseCase
from xtreap.structure.buffer import Buffer
from xtreap.structure.log import Log
from xtreap_proofs.outcome import Verdict
from xtreap_proofs.symbolic import explore, logic
from xtreap_proofs.symbolic.contract import Contract, all_contracts, ensure
from xtreap_proofs.symbolic.inputs import OrderedCell
from xtreap_spec import queue, rep

FAULTS = [
    ("runs.merge", runs.merge, "min(", "max("),
    ("runs.partition", runs.partition, "<= limit", "< limit"),
    ("runs.drop_duplicates", runs.drop_duplicates, ">= kept", "<= kept"),
    ("runs.fill", runs.fill, "range(start, end)", "range(start, end + 1)"),
    ("order.sort", order.join, "first[KEY] <= second", "first[KEY] < second"),
    ("order.select", order.gather, "element <= bound", "element < bound"),
    ("heap.push", heap.push, "parent <= element", "parent[0] <= element[0]"),
    ("heap.pop", heap.pop, "child + 1 < size", "child + 2 < size"),
    ("table.look_up", table.probe, " % (1 << bits)", ""),
    ("table.rehash", table.rehash, "== RETIRED", ">= FREE"),
    ("spec.rep", rep.rep, "element.key not in least", "True"),
    ("spec.delete", queue.delete, "(*queue.retired, key)", "queue.retired"),
    ("structure.resolve", Log.resolve, "self.space.sort(self.elements)", "pass"),
    ("structure.base_case_insert", BaseCase._append, "cancel(space, front, kills)", "0"),
    ("structure.base_case_flush_up", BaseCase.flush_up, "self.limit = limit", "pass"),
    ("structure.batched_insert", Buffer.accept, "space.merge(self.kills, batch.kills)", "Run()"),
    ("structure.drain", Buffer.drain, "self.level.drain()", "Batch(Run(), Run())"),
]


def named(name):
    (found,) = [each for each in all_contracts() if each.name == name]
    return found


def check(body, *subjects, sizes=((),), search=None, **options):
    return explore.check(Contract(body, subjects, sizes, (), "", search), **options)


@pytest.mark.parametrize(("name", "function", "old", "new"), FAULTS, ids=[f[0] for f in FAULTS])
def test_a_planted_fault_is_refuted(plant, name, function, old, new):
    plant(function, old, new)
    finding = explore.check(named(name))
    assert finding.verdict is Verdict.REFUTED
    assert "inputs [" in finding.detail


def test_shipped_code_is_confirmed():
    assert explore.check(named("order.sort")) == (Verdict.CONFIRMED, "34 paths")


def test_one_bad_value_among_all_integers_is_found():
    finding = check(lambda given: ensure(given.integer() != 2**100 + 7, "not that one"))
    assert finding.verdict is Verdict.REFUTED
    assert str(2**100 + 7) in finding.detail


def test_a_vacuous_precondition_is_undecided_even_at_one_size():
    def body(given, most):
        given.assume(given.between(1, 5) <= most)

    assert check(body, sizes=((1,),)).verdict is Verdict.CONFIRMED
    finding = check(body, sizes=((1,), (0,)))
    assert finding == (Verdict.UNDECIDED, "no input met the precondition at (0,)")


def test_running_out_of_paths_is_undecided():
    assert explore.check(named("order.sort"), max_paths=5).verdict is Verdict.UNDECIDED


@pytest.mark.parametrize(
    ("budget", "value"),
    [("CPU_SECONDS", (1e-4, 1e-4)), ("PATH_CPU_SECONDS", 1e-9), ("SOLVER_STEPS", 1)],
)
def test_a_time_out_is_undecided(monkeypatch, budget, value):
    monkeypatch.setattr(explore, budget, value)
    contract = named("order.sort")._replace(sizes=((4,),))
    assert explore.check(contract).verdict is Verdict.UNDECIDED


def test_a_value_made_concrete_is_never_exhausted():
    finding = check(lambda given: dict.fromkeys([given.integer()]), max_paths=30)
    assert finding.verdict is Verdict.UNDECIDED


def test_a_contract_that_never_calls_its_subject_is_undecided():
    assert check(lambda given: None, runs.merge) == (Verdict.UNDECIDED, "never ran merge")


def test_a_search_is_not_a_confirmation():
    assert check(lambda given: given.choice(9), search=(3, 3)) == (Verdict.SEARCHED, "3 paths")


def test_the_replay_on_plain_integers_has_the_last_word():
    assert check(lambda given: ensure(not given.concrete, "")).verdict is Verdict.REFUTED
    assert check(lambda given: ensure(given.concrete, "")).verdict is Verdict.UNDECIDED


def test_the_conditions_mean_what_python_means():
    cells = [(priority + 1000, key + 1000) for priority in range(2) for key in range(2)]
    for first, second in product(cells, repeat=2):
        for name in ("__lt__", "__le__", "__gt__", "__ge__"):
            assert getattr(OrderedCell(first), name)(second) == getattr(first, name)(second)
    lists = [list(each) for length in range(4) for each in product(cells, repeat=length)]
    for first, second in product(lists, repeat=2):
        assert logic.same_list(first, second) == (first == second)
        assert logic.same_bag(first, second) == (sorted(first) == sorted(second))
        by_key = sorted(rep.rep(rep.Element(*each) for each in second), key=lambda each: each.key)
        assert logic.is_sorted_rep(first, second) == (first == by_key)
        chosen = [key == 1000 for _, key in second]
        expected = [each for each in second if each[1] == 1000]
        assert logic.is_selection(first, second, chosen) == (first == expected)
