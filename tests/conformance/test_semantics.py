import math
from random import Random

import pytest

from xtreap_spec import queue as model
from xtreap_spec.operations import Delete, ExtractMin, Update, step
from xtreap_stateful import Contract, Spec
from xtreap_stateful.conformance.generate import Generator, Plan
from xtreap_stateful.conformance.judge import Judge
from xtreap_stateful.conformance.subject import TargetSubject
from xtreap_stateful.conformance.target import PythonTarget
from xtreap_stateful.core.failure import failure_of

FEW_KEYS = ["--min-key", 0, "--max-key", 11]


def random_operations(random, count):
    for _ in range(count):
        key = random.randrange(12)
        yield random.choice([*[Update(key, random.randrange(3))] * 3, Delete(key), ExtractMin()])


def test_the_strictest_judge_is_the_spec():
    random = Random(0)
    for _ in range(100):
        judge, queue = Judge(Contract(ties="key", retired="stay")), model.Queue()
        for operation in random_operations(random, 25):
            queue, answer = step(queue, operation)
            if operation != ExtractMin():
                assert judge.admit(operation) == operation
                continue
            answers = [(), *(((key, p),) for p in range(3) for key in range(12))]
            allowed = [each for each in answers if judge.spec.objection(each, 1) is None]
            assert allowed == [((answer.key, answer.priority),) if answer else ()]
            assert judge.objection(operation, allowed[0]) is None


def test_no_trace_at_all_blames_a_right_queue(misfit):
    operations = list(random_operations(Random(0), 30))
    target = PythonTarget(misfit("Fussy")[1])
    assert failure_of(TargetSubject(target, Contract(retired="stay")), operations * 2) is not None
    for seed in range(4):
        calls = list(random_operations(Random(seed), 60))
        assert failure_of(TargetSubject(target, Contract()), calls) is None


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("Fussy", ""),
        ("Chatty", ""),
        ("Plain", "--ties key --retired return"),
        ("Fifo", "--ties fifo --retired return"),
        ("FifoInsert", "--ties fifo-insert"),
        ("Retiring", "--ties key --retired stay"),
        ("WithoutDelete", "--no-delete --retired return"),
        ("FloatPriorities", "--min-priority=-2^53 --max-priority 2^53"),
        ("ShortKeys", "--min-key 2^31-12 --max-key 2^31-1"),
        ("Plain", "--min-key 0 --max-key 0 --min-priority 7 --max-priority 7"),
    ],
)
def test_a_queue_passes_under_its_own_flags(xtreap, misfit, saved, name, flags):
    keys = [] if "--max-key" in flags else FEW_KEYS
    result = xtreap("fuzz", *misfit(name), "--runs", 1, *keys, *flags.split())
    assert result.code == 0, result.out
    assert not saved.path.parent.exists()


@pytest.mark.parametrize(
    ("name", "flags", "length"),
    [
        ("Fifo", "--ties key", 3),
        ("Plain", "--ties fifo", 3),
        ("Fifo", "--ties fifo-insert", 4),
        ("FifoInsert", "--ties fifo", 4),
        ("Retiring", "--retired return", 4),
        ("Plain", "--retired stay --no-delete", 4),
        ("FloatPriorities", "", 2),
        ("ShortKeys", "", 2),
        ("Sentinel", "", 2),
        ("Overwrites", "", 3),
        ("Overwrites", "--min-key 50 --min-priority 100", 3),
    ],
)
def test_a_fault_is_shrunk_and_replays_without_flags(xtreap, misfit, saved, name, flags, length):
    found = xtreap("fuzz", *misfit(name), "--runs", 1, *flags.split())
    assert found.code == 1
    assert len(saved.operations()) == length, found.out
    if "--min-key" in flags:
        assert all(int(word) >= 50 for line in saved.operations() for word in line.split()[1:])
    again = xtreap("replay", saved.path, *misfit(name))
    assert again.code == 1
    verdict = [line for line in found.out.splitlines() if line.startswith(("expected", "actual"))]
    assert len(verdict) == 2
    assert "\n".join(verdict) in again.err


def test_a_flag_overrides_the_saved_one(xtreap, misfit, saved):
    assert xtreap("fuzz", *misfit("Fifo"), "--ties", "key").code == 1
    assert xtreap("replay", saved.path, *misfit("Fifo"), "--ties", "any").code == 0


def drawn(contract):
    random, updates = Random(0), []
    for _ in range(300):
        spec = Spec(contract)
        for call in Generator(random, spec, Plan(20)).calls():
            assert contract.in_range(call)
            if isinstance(call, Update):
                updates.append((call, spec.priorities.get(call.key)))
                spec.update(call.key, call.priority)
            elif isinstance(call, Delete):
                spec.delete(call.key)
            else:
                spec.extract_min()
    return updates


def test_the_whole_range_and_its_edges_are_drawn():
    updates = [update for update, _ in drawn(Contract())]
    edges = {-(2**63), -(2**63) + 1, -1, 0, 2**31 - 1, 2**31, 2**32, 2**53 + 1, 2**63 - 1}
    assert edges <= {each.key for each in updates} & {each.priority for each in updates}


def test_floats_come_with_neighbours_infinities_and_both_zeros():
    updates = drawn(Contract(priorities="float"))
    assert {type(update.priority) for update, _ in updates} == {float}
    spelt = {repr(update.priority) for update, _ in updates}
    assert {"inf", "-inf", "0.0", "-0.0", "5e-324", "0.3", "0.30000000000000004"} <= spelt
    assert "nan" not in spelt
    steps = [new.priority == math.nextafter(old, -math.inf) for new, old in updates if old]
    assert sum(steps) > 100


def test_floats_keep_to_a_range_whose_ends_are_no_floats():
    contract = Contract(priorities="float", min_priority=2**53 + 1, max_priority=2**63 - 1)
    assert all(2**53 < update.priority < 2**63 for update, _ in drawn(contract))


def test_without_decrease_a_key_in_the_queue_is_never_drawn():
    assert {old for _, old in drawn(Contract(decrease=False))} == {None}
