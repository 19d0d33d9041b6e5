"""The audit of one run: it passes what is right, and fails each kind of fault where it happens."""

import math
import random

import pytest

from xtreap.memory.simulated import Cache
from xtreap.structure.events import Event
from xtreap.structure.geometry import Geometry
from xtreap.structure.level import Level
from xtreap.structure.queue import Queue
from xtreap_audit.costs.ledger import SPACE
from xtreap_audit.queue import inspection
from xtreap_audit.queue.analysis.bounds import out_of_range
from xtreap_audit.queue.parameters import Parameters, Wishes
from xtreap_audit.queue.run import audit_queue
from xtreap_audit.run import schedule
from xtreap_audit.run.findings import worst
from xtreap_audit.run.schedule import Schedule
from xtreap_audit.suite import UPDATES
from xtreap_audit.workloads.catalog import AUDITED
from xtreap_audit.workloads.traces import Trace
from xtreap_spec.operations import ExtractMin, SetPriority, Update

DEFAULTS = Wishes().choose(1)


def audit(operations, parameters=DEFAULTS, priority_type=int, **options):
    trace = Trace(list(operations), priority_type)
    return audit_queue("test", trace, parameters, **{"allowance": 2**13} | options)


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
    queue = run.subject
    assert (run.verdict, run.snapshots, str(run.schedule)) == ("pass", 301, "after every operation")
    assert (queue.answers, queue.extractions) == (151, 150)
    assert queue.priority_sum == sum(update.priority for update in filling(150, 0))
    assert set(queue.checks) <= set(inspection.STATEMENTS)
    assert queue.checks["represents_spec"] == queue.checks["no_space_leaks"] == 301


@pytest.mark.parametrize("name", AUDITED)
def test_each_default_workload_passes_with_little_slack_and_its_books_balance(name):
    workload = AUDITED[name](UPDATES, 1, DEFAULTS.geometry)
    run = audit(workload, reinsert=AUDITED[name].reinsert, every=4000)
    queue, history = run.subject, run.ledger.history
    kinds, series, total = history.by_kind(), history.series(), queue.transfers.total
    assert run.verdict == "pass", run.reason
    assert 1 < queue.step_slack < history.slack <= 50
    assert queue.costed.space_allowed <= 6 * queue.peak_space
    assert sum(costs.transfers for costs in kinds.values()) == total == series.measured[-1]
    assert sum(queue.transfers_by_level.values()) == sum(queue.transfers_by_step.values()) == total
    assert series.amortized - series.measured == pytest.approx(sum(series.terms.values()))
    assert max(costs.worst_to_bound for costs in kinds.values()) == series.worst.max() <= 1


def test_a_key_returns_only_with_reinsert():
    operations = [Update(7, 4), ExtractMin(), Update(7, 5), ExtractMin()]
    assert audit(operations).subject.priority_sum == 4
    run = audit([*operations, Update(7, 1), SetPriority(7, 90), ExtractMin()], reinsert=True)
    assert (run.verdict, run.subject.priority_sum) == ("pass", 99)
    assert run.ledger.history.by_kind()["set_priority"].bound > 0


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
    assert (run.verdict, run.subject.priority_sum) == ("pass", -5.25)


@pytest.mark.parametrize("priorities", [(math.inf, 1.0), (math.inf, -math.inf), (1e308, 1e308)])
def test_a_sum_that_is_no_number_is_left_out(priorities):
    run = audit([*map(Update, (1, 2), priorities), *[ExtractMin()] * 2], priority_type=float)
    assert (run.verdict, run.subject.extractions, run.subject.priority_sum) == ("pass", 2, None)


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
    assert run.ledger.history.by_kind()["update"].bound is None
    monkeypatch.setattr(Queue, "extract_min", lambda queue: None)
    assert audit(filling(100), outside, every=10).verdict == "fail"


def test_a_wrong_answer_fails_at_its_operation(monkeypatch):
    monkeypatch.setattr(Queue, "extract_min", lambda queue: (5, 9))
    (failure,) = audit([Update(9, 4), ExtractMin(), Update(1, 1)]).failures
    assert (failure.category, failure.number, failure.operation) == ("answer", 2, "extract_min")
    assert failure.message.endswith("key 9 at priority 5, and the spec's is key 9 at priority 4")


def test_a_violation_between_snapshots_is_traced_to_its_operation(monkeypatch):
    def miscount(queue):
        queue.spine.top.level.elements += 1

    after_update_of(monkeypatch, 700, miscount)
    run = audit(filling(1200), every=351)
    failure = run.failures[0]
    assert (failure.check, failure.number, failure.since) == ("counters_exact", 701, 700)
    assert failure.buffer == "spine > level 0"


def test_a_wrong_answer_is_traced_to_the_operation_that_lost_the_element(monkeypatch):
    def lose(queue):
        queue.head.elements.length -= 1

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
    real = Level.report

    def report(level, event, amount):
        real(level, event, amount)
        if event is Event.DISTRIBUTE:
            level.memory.get(0, 2 * DEFAULTS.cache.memory)

    monkeypatch.setattr(Level, "report", report)
    run = audit(filling(200, 5), every=40)
    failure = run.failures[0]
    assert (failure.check, failure.buffer) == ("step: distribute", "spine > level 0")
    assert f"operation {failure.number} (update " in run.reason and failure.buffer in run.reason
    assert (len(run.ledger.history), run.subject.sketch.number) == (205, failure.number)


def test_wasted_space_fails(monkeypatch):
    after_update_of(monkeypatch, 3, lambda queue: queue.space.free(queue.space.allocate(10**4)))
    (failure,) = audit(filling(10)).failures
    assert (failure.check, failure.number) == (SPACE, 4)


def test_the_papers_potential_is_no_part_of_the_verdict():
    run = audit(filling(1000, 100), every=500)
    assert run.subject.paper_failures
    assert run.verdict == "pass"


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
    assert out_of_range(geometry, cache) is None
