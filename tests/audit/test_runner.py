"""The audit of one run: it passes what is right, and fails each kind of fault where it happens."""

import math
import random
from collections import Counter

import pytest

from xtreap.memory.simulated import Cache
from xtreap.structure.events import Event, Stage
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import Queue
from xtreap.structure.treap import Treap
from xtreap.values import float_priority_word, word_float
from xtreap_audit.queue import inspection
from xtreap_audit.queue.analysis.bounds import Load
from xtreap_audit.queue.analysis.tracker import Tracker
from xtreap_audit.queue.books import COLUMNS
from xtreap_audit.queue.findings import Subject, worst
from xtreap_audit.queue.parameters import Parameters, Wishes
from xtreap_audit.queue.places import Part
from xtreap_audit.queue.run import audit_queue
from xtreap_audit.queue.subject import AMORTIZED, SPACE, Ledger
from xtreap_audit.run import schedule
from xtreap_audit.run.schedule import Schedule
from xtreap_audit.workloads.generated import WORKLOADS
from xtreap_audit.workloads.traces import Trace
from xtreap_invariants.abstraction import check_represents
from xtreap_invariants.capture import capture_queue
from xtreap_invariants.violation import Violation
from xtreap_spec.operations import Delete, ExtractMin, Update
from xtreap_spec.oracle import Oracle

DEFAULTS = Wishes().choose(1)


def audit(operations, parameters=DEFAULTS, priority_type=int, **options):
    subject = Subject.of("test", Trace(list(operations), priority_type))
    return audit_queue(subject, parameters, **{"allowance": 2**13} | options)


def filling(count, extractions=1):
    priorities = random.Random(0).sample(range(10 * count), count)
    return [*map(Update, range(count), priorities), *[ExtractMin()] * extractions]


def after_update_of(monkeypatch, key, action):
    real = Queue.update

    def update(queue, updated, priority):
        real(queue, updated, priority)
        if updated == key:
            action(queue)

    monkeypatch.setattr(Queue, "update", update)


def test_a_small_run_is_inspected_after_every_operation():
    run = audit(filling(150, 151))
    assert (run.verdict, run.snapshots, run.schedule) == ("pass", 301, "after every operation")
    assert (run.answers, run.extractions, run.notes) == (151, 150, [])
    assert run.priority_sum == sum(update.priority for update in filling(150, 0))
    assert set(run.checks) == set(inspection.STATEMENTS)
    assert min(run.checks.values()) == 301


@pytest.mark.parametrize("name", WORKLOADS)
def test_each_workload_passes_and_its_books_balance(name):
    run = audit(WORKLOADS[name](1100, 1, DEFAULTS.geometry))
    kinds, series = run.books.by_kind(), run.books.series()
    assert run.verdict == "pass", run.reason
    assert sum(costs.transfers for costs in kinds.values()) == run.transfers.total
    assert sum(run.transfers_by_level.values()) == run.transfers.total == series.measured[-1]
    assert series.amortized - series.measured == pytest.approx(sum(series.terms.values()))
    assert max(costs.worst_to_bound for costs in kinds.values()) == series.worst.max() <= 1


def test_the_rows_are_the_ledgers_entries():
    operations = [*filling(200, 20), Delete(7), Update(7, 1)]
    ledger, block = Ledger(*DEFAULTS, Load.of(operations)), DEFAULTS.cache.block
    rows = audit(operations, every=100).books.rows()
    for entry, row in zip(map(ledger.apply, operations), rows, strict=True):
        amounts = (entry.cost, entry.change, entry.amortized, entry.bound, entry.paper_change)
        amounts += (entry.cost + entry.paper_change,)
        assert len(row) == len(COLUMNS)
        assert row[1:] == pytest.approx((entry.kind.name.lower(), *(a / block for a in amounts)))


@pytest.mark.parametrize("operations", [2**11, 2**16, 2**20, 2**23])
@pytest.mark.parametrize("cells_after", [lambda n: n, lambda n: 2 * n, lambda n: 500])
def test_the_snapshots_read_a_linear_number_of_cells(operations, cells_after):
    plan = Schedule.of(operations, None, 2**12)
    number = read = 0
    while number < operations:
        number = plan.next_after(number, cells_after(number))
        read += cells_after(number) + schedule.OVERHEAD
    assert number == operations
    assert read <= 6 * (operations + 2**12)


def test_floats_keep_their_order_and_their_value():
    priorities = [2.5, -0.5, 1e300, -1e-300, 0.0, -7.25]
    run = audit([*map(Update, range(6), priorities), *[ExtractMin()] * 5], priority_type=float)
    assert (run.verdict, run.priority_sum) == ("pass", -5.25)


@pytest.mark.parametrize("priorities", [(math.inf, 1.0), (math.inf, -math.inf), (1e308, 1e308)])
def test_a_sum_that_is_no_number_is_left_out(priorities):
    run = audit([*map(Update, (1, 2), priorities), *[ExtractMin()] * 2], priority_type=float)
    assert (run.verdict, run.extractions, run.priority_sum) == ("pass", 2, None)


def test_nothing_checked_is_no_pass():
    assert audit([]).verdict == worst([]) == "undecided"
    assert "nothing was checked" in audit([]).reason


def test_a_pass_says_what_it_did_not_exercise():
    notes = " ".join(audit([Update(1, 1)]).notes)
    assert all(words in notes for words in ("no answer", "never grew a subtreap", "written back"))


def test_outside_the_range_only_the_cost_is_undecided(monkeypatch):
    outside = Parameters(Geometry(4, 1), Cache(4, 256))
    run = audit(filling(100, 10), outside, every=10)
    assert (run.verdict, run.snapshots) == ("undecided", 11)
    assert "λ" in run.reason
    assert run.books.by_kind()["update"].bound is None
    monkeypatch.setattr(Queue, "extract_min", lambda queue: None)
    assert audit(filling(100), outside, every=10).verdict == "fail"


def test_a_wrong_answer_fails_at_its_operation(monkeypatch):
    monkeypatch.setattr(Queue, "extract_min", lambda queue: (5, 9))
    (failure,) = audit([Update(9, 4), ExtractMin(), Update(1, 1)]).failures
    assert (failure.category, failure.number, failure.operation) == ("answer", 2, "extract_min")
    assert failure.message.endswith("key 9 at priority 5, and the spec's is key 9 at priority 4")


def test_a_violation_between_snapshots_is_traced_to_its_operation(monkeypatch):
    def miscount(queue):
        queue.chain.treaps[1].top.level.count += 1

    after_update_of(monkeypatch, 700, miscount)
    run = audit(filling(1200), every=351)
    failure = run.failures[0]
    assert (failure.check, failure.number, failure.since) == ("counters_exact", 701, 700)
    assert (failure.buffer, failure.part) == ("treap 1 > upper level", Part(1, Stage.UPPER))
    assert run.sketch.number == 701


def test_a_wrong_answer_is_traced_to_the_operation_that_lost_the_element(monkeypatch):
    def lose(queue):
        queue.head.inbox.length -= 1

    after_update_of(monkeypatch, -1, lose)
    operations = [*filling(50, 0), Update(-1, -1), *filling(50, 2)]
    found = [(each.check, each.number) for each in audit(operations, every=1000).failures]
    assert found == [("represents_spec", 51), ("the spec's answer", 102)]


def test_the_last_operation_is_always_inspected(monkeypatch):
    after_update_of(monkeypatch, 1299, lambda queue: queue.space.allocate(1))
    (failure,) = audit(filling(1300, 0), allowance=0).failures
    assert (failure.check, failure.number) == ("no_space_leaks", 1300)


def test_an_exception_is_a_failure_with_its_operation(monkeypatch):
    after_update_of(monkeypatch, 20, lambda queue: 1 // 0)
    (failure,) = audit(filling(30)).failures
    assert (failure.category, failure.number) == ("exception", 21)
    assert failure.operation.startswith("update 20 ")
    assert "ZeroDivisionError" in failure.message


def test_a_machine_without_room_decides_nothing(monkeypatch):
    def refuse(queue):
        raise MemoryError

    after_update_of(monkeypatch, 20, refuse)
    run = audit(filling(30))
    assert (run.verdict, run.failures) == ("undecided", [])
    assert "operation 21" in run.reason


def test_wasted_transfers_fail_where_they_are_spent(monkeypatch):
    real = Treap.report

    def report(treap, event, stage, amount):
        real(treap, event, stage, amount)
        if event is Event.DISTRIBUTE:
            for _ in range(2000):
                treap.space.memory.get(0, 4 * DEFAULTS.cache.memory)

    monkeypatch.setattr(Treap, "report", report)
    run = audit(filling(80, 5), every=40)
    (failure,) = run.failures
    assert (failure.check, failure.part) == (AMORTIZED, Part(1, Stage.UPPER))
    assert failure.buffer == "treap 1 > upper level, in distribute"
    assert (len(run.books), run.sketch.number) == (85, failure.number)
    assert run.books.by_kind()["update"].worst_to_bound > 1


def test_wasted_space_fails(monkeypatch):
    after_update_of(monkeypatch, 3, lambda queue: queue.space.free(queue.space.allocate(10**4)))
    (failure,) = audit(filling(10)).failures
    assert (failure.check, failure.number) == (SPACE, 4)


def test_a_potential_that_drifts_from_the_snapshot_fails(monkeypatch):
    real = Tracker.observe

    def deaf_to_subtreaps(tracker, event, treap, stage, amount):
        if treap is None or len(treap.place) == 1:
            real(tracker, event, treap, stage, amount)

    monkeypatch.setattr(Tracker, "observe", deaf_to_subtreaps)
    assert audit(filling(200)).failures[0].check == "potentials_agree"


def test_the_papers_potential_is_no_part_of_the_verdict():
    run = audit(filling(200, 201), every=100)
    assert run.paper_failures
    assert run.verdict == "pass"


@pytest.mark.parametrize("decode", [None, word_float])
def test_the_fast_abstraction_agrees_with_the_definition(decode):
    chance, outcomes = random.Random(0), Counter()
    for _ in range(150):
        ledger, oracle = Ledger(*DEFAULTS, Load(100, 100, 100)), Oracle()
        for _ in range(100):
            key, priority = chance.randrange(60), chance.randrange(-9, 9)
            deleting, word = chance.random() < 0.1, float_priority_word(priority)
            if chance.random() > 0.01:
                ledger.apply(Delete(key) if deleting else Update(key, word if decode else priority))
            if chance.random() > 0.01:
                oracle.delete(key) if deleting else oracle.update(key, priority)
        snapshot = capture_queue(ledger.queue)
        ledger.memory.close()
        fast = inspection.represents(snapshot, oracle, decode)
        outcomes[fast] += 1
        if fast:
            check_represents(snapshot, oracle.state(), decode=decode)
        else:
            with pytest.raises(Violation):
                check_represents(snapshot, oracle.state(), decode=decode)
    assert min(outcomes[True], outcomes[False]) > 10


@pytest.mark.parametrize("updates", [1, 5000, 2**17, 2**23])
@pytest.mark.parametrize(
    "given",
    [
        {},
        {"alpha": 0.5},
        {"block": 1},
        {"block": 64},
        {"memory": 2**15},
        {"lam": 4096},
        {"block": 64, "memory": 2048},
        {"lam": 256, "block": 32},
    ],
    ids=str,
)
def test_what_is_left_open_is_chosen_inside_the_range(given, updates):
    geometry, cache = Wishes(**given).choose(updates)
    assert given.items() <= (vars(geometry) | vars(cache)).items()
    assert Ledger(geometry, cache, Load(updates, 4, 0)).out_of_range is None
