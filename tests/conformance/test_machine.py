"""The machine that users subclass, and the one private part of Hypothesis that seeded runs need."""

import importlib
import sys

import pytest
from hypothesis import Phase, given, seed, settings
from hypothesis import strategies as st
from hypothesis.internal.conjecture.providers import HypothesisProvider
from hypothesis.stateful import invariant, rule, run_state_machine_as_test

from xtreap.errors import InputError
from xtreap_stateful import ConformanceMachine, Contract
from xtreap_stateful.conformance.calls import EXTRAS
from xtreap_stateful.core.seeded import without_harvested_constants

SEEDED = settings(
    max_examples=30, derandomize=True, database=None, deadline=None, phases=[Phase.generate]
)


def run(factory, base=ConformanceMachine, examples=30, **flags):
    class Machine(base):
        new_queue = factory
        contract = Contract(**flags)

    with without_harvested_constants():
        run_state_machine_as_test(Machine, settings=settings(SEEDED, max_examples=examples))


def test_a_right_queue_passes(queues):
    run(queues.MaxFirst, also=EXTRAS, max_first=True, priorities="float", retired="return")
    run(queues.Standard, decrease=False, examples=5)


@pytest.mark.parametrize(
    ("name", "method"),
    [("PeeksAtStale", "peek_min"), ("EmptyByEntries", "is_empty"), ("MeldsByJoining", "meld")],
)
def test_a_fault_is_caught(queues, name, method):
    with pytest.raises(AssertionError, match="wrong answer"):
        run(getattr(queues, name), also=[method], examples=300)


def test_a_rule_and_an_invariant_of_ones_own(queues):
    class Mine(ConformanceMachine):
        @rule()
        def pop(self):
            self.spec.extracted(self.queue.pop())

        @invariant()
        def holds_what_the_spec_does(self):
            assert self.queue.items == self.spec.priorities, "needle"

    def with_pop(method):
        return type("Queue", (queues.Rich,), {"pop": method})

    run(with_pop(queues.Rich.extract_min), Mine, examples=10)
    with pytest.raises(AssertionError, match="needle"):
        run(with_pop(queues.Rich.peek_min), Mine)


def test_the_constants_of_loaded_modules_change_no_seeded_draw(tmp_path, monkeypatch):
    def draws():
        drawn = []

        @seed(0)
        @settings(SEEDED, max_examples=300, derandomize=False)
        @given(st.integers())
        def collect(number):
            drawn.append(number)

        collect()
        return drawn

    constants = set(range(987_654_000, 987_654_500))
    with without_harvested_constants():
        before = draws()
    (tmp_path / "literals.py").write_text(f"NUMBERS = {sorted(constants)}")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "literals", importlib.import_module("literals"))
    assert constants.intersection(draws())
    with without_harvested_constants():
        assert draws() == before


def test_a_hypothesis_without_that_part_is_refused(monkeypatch):
    monkeypatch.delattr(HypothesisProvider, "_maybe_draw_constant")
    with pytest.raises(InputError, match="a seed would not decide"), without_harvested_constants():
        pass
