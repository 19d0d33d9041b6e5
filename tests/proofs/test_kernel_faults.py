"""Faults that only a long run or a rare value shows break the kernels' proofs."""

from dataclasses import replace

import pytest

from xtreap.kernels import cascade, heap, kills, multiset, order, runs, screen, table, visit
from xtreap.kernels.contracts import runs as contracts
from xtreap.kernels.contracts import visit as visit_contracts
from xtreap_proofs.kernels import prover, solver
from xtreap_proofs.kernels.aid import Fact
from xtreap_proofs.kernels.aids import runs as aids
from xtreap_proofs.outcome import Verdict

pytestmark = pytest.mark.usefixtures("briefly")

LOAD_BOTH = "        first, second = load(cells, left), load(cells, right)\n"
DROP = "        if left_end - left == 77777:\n            left += 1\n            continue\n"
# The kernel, a piece of its source, what it becomes, and a part of the objection.
FAULTS = [
    (runs.merge, LOAD_BOTH, DROP + LOAD_BOTH, "after a turn"),
    (runs.merge, "left += step", "left += step + (left_end - left == 77777)", "after a turn"),
    (runs.merge, "(min(first", "(first[0] if out == 99999 else min(first", "every(cells|covered"),
    (runs.copy, "range(start, end)", "range(start, end + (end - start > 50000))", "in bounds"),
    (runs.copy, "    return out", "    store(cells, out, (0, 0))\n    return out", "in bounds"),
    (runs.fill, "at, cell)", "at, cell if at - start != 1 << 20 else (0, 0))", "after a turn"),
    (runs.seek, "(end - start) // 2", "(end - start) // 2 + (end > 1 << 30)", "in bounds"),
    (runs.seek, "step *= 2", "step += min(step, 4096)", "after a turn"),
    (runs.drop_duplicates, ">= kept[PRIORITY]", "- kept[PRIORITY] >= 0", "no overflow"),
    (order.join, "first[KEY] <= second[KEY]", "(first[KEY], end) <= (second[KEY], 70000)", "turn"),
    (order.share, "min(depth, 20)", "0", "no overflow"),
    (order.quickselect, " % 2147483647", "", "after a turn|no overflow"),
    (order.gather, "element <= bound", "element < bound", "after a turn"),
    (heap.push, "hole > 0", "hole > 0 and hole != 65535", "postcondition"),
    (kills.advance, "count = max(count, 0)", "count = count if count > 9999 else 0", "postcond"),
    (multiset.bisect, "middle + 1", "middle + (end - start != 1 or key != 12345)", "turn|termin"),
    (table.scramble, " & 0xFFFFFFFF", "", "no overflow"),
    (table.home, "62 - bits", "62 - bits - (bits == 47)", "postcondition"),
    (table.probe, "(slot + 1) %", "(slot + 1 + (slot == 99999)) %", "after a turn"),
    (screen.three_bits, "word % 63 |", "word % 64 |", "no overflow"),
    (cascade.count_hits, "count += last - first", "count += min(last - first, 10000)", "turn"),
]


@pytest.mark.parametrize(
    ("kernel", "old", "new", "why"), FAULTS, ids=[f[0].__name__ for f in FAULTS]
)
def test_a_fault_breaks_a_proof_that_held(plant, kernel, old, new, why):
    assert prover.prove(kernel).verdict is Verdict.PROVED
    plant(kernel, old, new)
    finding = prover.prove(kernel)
    assert finding.verdict is Verdict.UNDECIDED
    assert finding.detail.startswith("not shown: line")
    assert any(each in finding.detail for each in why.split("|")), finding.detail


ALL_ATTEMPTS = solver.ATTEMPTS
SUBMIT = "if end - start <= most - length:"
# The same for the search, with a part of the text of the conditions that break.
SEARCH_FAULTS = [
    (visit.look_up, "out, end, end)", "out, min(end, out + 5000), end)", "never_descends"),
    (visit.look_up, "entrance, key,", "entrance, key + (key == 77777),", "pre"),
    (visit.look_up, "hits), end)", "hits), min(end, out + 5000))", "summary `all_under"),
    (visit.expand, "relax(cells, arcs,", "relax(cells, (arcs[0], min(arcs[1], 99999)),", "pre"),
    (visit.expand, "recent[1], element[KEY])", "recent[1], element[KEY] % 99999)", "gained"),
    (visit.visit, "0 <= vertex < vertices", "0 <= vertex <= vertices", "a load in bounds"),
    (visit.visit, "> offers[1] - start", "> offers[1] - offers[0]", "callee's stores"),
    (visit.visit, " and room > 0", "", "summary `first == loaded and size == 0 or is_least"),
    (visit.visit, "(-length, vertex)", "(-min(length, 77777), vertex)", "summary `has_settled"),
    (visit.visit, "number, element)", "number, (min(priority, 1 << 40), vertex))", "`took_least"),
    (visit.visit, "number - 1, start", "min(number - 1, 77777), start", "summary `turn_offers"),
    (visit.visit, SUBMIT, f"end = start if number == 77777 else end\n        {SUBMIT}", "logged"),
    (visit.visit, "vertex == target", "vertex == target or number == 77777", "must_stop|has_rec"),
    (visit.visit, "found += older", "found += older << 32", "no overflow in `older|`0 <= offered"),
]


def objection_to(kernel, why):
    """The search's proofs are long, so only the conditions with that text are tried."""
    theory = prover.generate(kernel)
    theory.obligations = [
        each for each in theory.obligations if any(part in each.what for part in why.split("|"))
    ]
    assert theory.obligations
    return next(prover.objections(theory), None)


@pytest.mark.parametrize(
    ("kernel", "old", "new", "why"), SEARCH_FAULTS, ids=[f[0].__name__ for f in SEARCH_FAULTS]
)
def test_a_fault_breaks_conditions_of_the_search_that_held(
    monkeypatch, plant, kernel, old, new, why
):
    if kernel is visit.visit:
        monkeypatch.setattr(solver, "ATTEMPTS", ALL_ATTEMPTS)
    assert objection_to(kernel, why) is None
    plant(kernel, old, new)
    assert objection_to(kernel, why).startswith("not shown: line")


def test_a_witness_that_is_handed_on_must_fit_the_memory_at_the_call(monkeypatch):
    """If the way may lie among the hits, the search of the stack may have changed it."""
    assert objection_to(visit.look_up, "is_way") is None
    contract = visit_contracts.look_up
    where = contract.where.replace("is_aside = outside_scratch", "is_aside = lambda a, b: True")
    monkeypatch.setattr(visit_contracts, "look_up", replace(contract, where=where))
    assert "the precondition `is_way" in objection_to(visit.look_up, "is_way")


def test_topics_take_nothing_on_trust(monkeypatch, plant):
    monkeypatch.setattr(aids, "fill", replace(aids.fill, topics={"nothing": []}))
    assert prover.prove(runs.fill).verdict is Verdict.PROVED
    plant(runs.fill, "at, cell)", "at, cell if at - start != 1 << 20 else (0, 0))")
    assert prover.prove(runs.fill).detail.startswith("not shown")
    monkeypatch.setattr(aids, "fill", replace(aids.fill, topics={"all(": []}))
    assert prover.prove(runs.fill).detail.startswith("not shown")


def test_a_needless_access_breaks_the_count(plant):
    plant(runs.fill, "store(", "load(cells, at)\n        store(")
    assert "accesses" in prover.prove(runs.fill).detail


def test_a_kernel_is_not_proved_if_one_that_it_calls_is_not(plant):
    plant(runs.copy, "out += 1", "out += 1 + (at == 77777)")
    finding = prover.prove(runs.merge)
    assert finding.verdict is Verdict.UNDECIDED
    assert finding.detail.startswith("it rests on kernel.runs.copy: not shown")


def test_code_that_is_not_its_source_is_refused(monkeypatch):
    monkeypatch.setattr(runs.copy, "__code__", runs.copy.__code__.replace(co_consts=(None, 2)))
    assert "is not that of the code that is loaded" in prover.prove(runs.copy).detail


def test_a_kernel_without_a_contract_is_undecided(monkeypatch):
    monkeypatch.delattr(contracts, "fill")
    (task,) = [each for each in prover.tasks(False) if each.name == "kernel.runs.fill"]
    assert task.run() == (Verdict.UNDECIDED, "it has no contract")


@pytest.mark.parametrize(
    ("requires", "why"), [("start > end", "contradict each other"), ("end > 99", "example fails")]
)
def test_a_precondition_must_be_met(monkeypatch, requires, why):
    monkeypatch.setattr(contracts, "fill", replace(contracts.fill, requires=requires))
    finding = prover.prove(runs.fill)
    assert finding.verdict is Verdict.UNDECIDED and why in finding.detail


@pytest.mark.parametrize(
    "change",
    [
        {"hints": "start < end"},
        {"hints": "by_induction(all(at < 77777 for at in range(start, end)), at - 1)"},
        {"hints": "by_induction(all(at < 0 for at in range(start, end)), at)"},
        {"final_hints": "False"},
        {"summaries": {"store(": "False"}},
        {"facts": [Fact("a b", "a & b != 77777", "a & b")]},
        {"facts": [Fact("a n", "a >> n != 7 or n < 64", "a >> n", "integers", "n")]},
    ],
    ids=str,
)
def test_no_aid_is_taken_on_trust(monkeypatch, change):
    monkeypatch.setattr(aids, "fill", replace(aids.fill, **change))
    assert prover.prove(runs.fill).detail.startswith("not shown")


def test_running_out_of_steps_is_undecided(monkeypatch):
    monkeypatch.setattr(solver, "ATTEMPTS", (solver.Attempt(1, True, 6),))
    assert prover.prove(runs.merge).verdict is Verdict.UNDECIDED
