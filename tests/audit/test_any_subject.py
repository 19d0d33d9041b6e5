"""The runner and the ledger, on the textbook's binary counter: Φ is the number of ones."""

from fractions import Fraction

import pytest

from xtreap_audit.costs.amounts import Unit
from xtreap_audit.costs.history import SAMPLES
from xtreap_audit.costs.ledger import AMORTIZED, NON_NEGATIVE, ZERO_AT_START, Ledger
from xtreap_audit.run.runner import audit
from xtreap_audit.run.subject import Subject, WrongAnswer
from xtreap_invariants.violation import Violation


class BinaryCounter(Subject):
    def __init__(self, bound=2, rate=1, start=0, broken_at=None, wrong_at=None):
        super().__init__(Ledger(Unit("flips"), {"ones": start}))
        self.bound, self.rate, self.broken_at, self.wrong_at = bound, rate, broken_at, wrong_at
        self.value = 0

    def apply(self, operation):
        flips = (self.value ^ (self.value + 1)).bit_count()
        self.value += 1
        self.ledger.gauge("carry", "A carry is short.").hold(flips, 12, f"value {self.value}")
        self.ledger.enter(operation, flips, self.bound, [self.rate * self.value.bit_count()])
        if self.value == self.wrong_at:
            raise WrongAnswer("it is wrong")

    def inspect(self):
        if self.broken_at and self.value >= self.broken_at:
            raise Violation("bits", "the counter", "it is broken")

    def size(self):
        return 5000


def count(times=100, **faults):
    return audit("counter", lambda: BinaryCounter(**faults), ["increment"] * times)


def test_a_true_claim_passes_and_says_how_close_it_came():
    run = count(2000)
    theorem, carry = run.ledger.readings()
    assert (run.verdict, theorem["closest"], theorem["checks"]) == ("pass", 1, 2000)
    assert (carry["used"], carry["operation"], carry["where"]) == (11, 1024, "value 1024")
    history = run.ledger.history
    assert history.by_kind()["increment"].transfers == 4000 - (2000).bit_count()
    series = history.series()
    assert len(series.numbers) <= SAMPLES + 1
    assert series.terms["ones"].tolist() == [int(n).bit_count() for n in series.numbers]
    assert series.amortized.tolist() == series.bound.tolist()


@pytest.mark.parametrize(
    ("faults", "check", "number"),
    [
        ({"bound": 2 - Fraction(1, 10**30)}, AMORTIZED, 1),
        ({"rate": 0}, AMORTIZED, 4),
        ({"rate": -1, "bound": 99}, NON_NEGATIVE, 1),
        ({"start": 1}, ZERO_AT_START, 1),
        ({"times": 5000}, "carry", 4096),
    ],
)
def test_each_obligation_can_fail_and_the_run_goes_on(faults, check, number):
    run = count(**faults)
    assert [(each.check, each.number) for each in run.failures] == [(check, number)]
    assert len(run.ledger.history) == faults.get("times", 100)


def test_a_wrong_answer_is_traced_to_the_operation_that_broke_the_state():
    run = count(4000, broken_at=2503, wrong_at=2505)
    found = [(each.category, each.since, each.number) for each in run.failures]
    assert found == [("invariant", 2502, 2503), ("answer", 2504, 2505)]


def test_without_a_bound_costs_are_only_recorded():
    history = count(bound=None).ledger.history
    assert (history.bounded, history.slack, history.by_kind()["increment"].bound) == (
        False,
        None,
        None,
    )


@pytest.mark.parametrize(("used", "allowed"), [(1, 0), (0, -1), (-1, -2)])
def test_a_bound_of_nothing_can_fail(used, allowed):
    ledger = Ledger(Unit("steps"))
    gauge = ledger.gauge("lemma", "")
    for pair in [(1, 2), (0, 0), (used, allowed), (2, 2)]:
        gauge.hold(*pair)
    assert [breach.check for breach in ledger.breaches] == ["lemma"]
    assert gauge.reading()["closest"] > 1 and not gauge.holds
