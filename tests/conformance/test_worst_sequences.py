"""The search finds a Fibonacci heap without cascading cuts, and blames no heap that is right."""

import runpy
from pathlib import Path

import pytest

from xtreap_audit.claims import workloads
from xtreap_audit.claims.meter import MeteredSubject
from xtreap_audit.claims.search import Limits, Search
from xtreap_audit.claims.subject import audit_calls
from xtreap_audit.claims.thinning import thin_trees
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.target import InProcess
from xtreap_stateful.core.batches import lines_of

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
BINARY = runpy.run_path(str(EXAMPLES / "binary_heap.py"))
FIBONACCI = runpy.run_path(str(EXAMPLES / "fibonacci_heap.py"))
THEIRS = runpy.run_path(str(Path(__file__).with_name("claimants.py")))


def search(heap, seed, limits, **flags):
    target = MeteredSubject(InProcess(heap), Contract(**flags))
    found = Search(target, seed, limits)
    found.run(["mixed", "random", "every-method"], 20)
    return found, target


def assert_breaks_its_bound(heap, seed, limits, **flags):
    found, target = search(heap, seed, limits, **flags)
    [failure] = audit_calls("again", target, found.failing).failures
    assert (failure.check, failure.operation) == ("cost + ΔΦ ≤ bound", "extract_min")


@pytest.mark.parametrize(
    ("seed", "heap"), list(enumerate([BINARY["Heap"], FIBONACCI["Heap"], THEIRS["Linked"]]))
)
def test_a_right_claim_survives(seed, heap):
    found, _ = search(heap, seed, Limits(runs=60))
    assert found.failing is None
    assert all(0 < each.entry.share <= 1 for each in found.worst())


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", ["NeverCascades", "OnlyMarks", "Generous", "ComparesOnly"])
def test_someone_elses_heap_without_cascading_cuts_fails(name, seed):
    assert_breaks_its_bound(THEIRS[name], seed, Limits(runs=1))


@pytest.mark.parametrize(
    "flags", [{}, {"delete": False}, {"priorities": "float"}, {"min_priority": 0, "min_key": 7}]
)
def test_the_example_without_cascading_cuts_fails(flags):
    assert_breaks_its_bound(FIBONACCI["WithoutCascadingCuts"], 3, Limits(runs=1), **flags)


def test_it_fails_with_the_greatest_first_too():
    class Reversed(FIBONACCI["WithoutCascadingCuts"]):
        def update(self, key, priority):
            super().update(key, -priority)

        def extract_min(self):
            return (pair := super().extract_min()) and (pair[0], -pair[1])

    assert_breaks_its_bound(Reversed, 0, Limits(runs=1), max_first=True)


def test_starving_finds_it_without_the_thin_trees(monkeypatch):
    monkeypatch.setattr(Search, "_grow_thin_trees", lambda self: None)
    assert_breaks_its_bound(FIBONACCI["WithoutCascadingCuts"], 0, Limits())


def test_the_climb_finds_a_fault_that_no_fixed_sequence_has(monkeypatch):
    class DearAfterARun(THEIRS["Honest"]):
        """Nine deletions in a row, from a small queue, and then an extraction."""

        run = 0

        def update(self, key, priority):
            self.run = 0
            super().update(key, priority)

        def delete(self, key):
            self.run += len(self) < 16
            super().delete(key)

        def extract_min(self):
            self.work, self.run = self.work + (self.run > 8), 0
            return super().extract_min()

    monkeypatch.setattr(Search, "_grow_thin_trees", lambda self: None)
    monkeypatch.setattr(Search, "_starve", lambda self, progress: None)
    assert search(DearAfterARun, 0, Limits(runs=1))[0].failing is None
    assert_breaks_its_bound(DearAfterARun, 0, Limits())


def test_thin_trees_have_every_degree_on_quadratically_few_keys():
    (operations, dear), heap = thin_trees(20), FIBONACCI["WithoutCascadingCuts"]()
    for operation in operations[: dear[0] + 1]:
        heap.update(operation.key, operation.priority) if hasattr(
            operation, "key"
        ) else heap.extract_min()
    assert sorted(len(root.children) for root in heap._roots.values()) == list(range(20))
    assert len(heap._nodes) == 20 * 21 // 2


@pytest.mark.parametrize(
    "flags",
    [
        {"min_key": 3, "max_key": 9, "min_priority": -2, "max_priority": 1},
        {"min_key": 2**63 - 1, "min_priority": 2**63 - 1},
        {"priorities": "float", "min_priority": 0.25, "max_priority": 0.5},
        {"priorities": "float", "min_priority": float("inf")},
        {"priorities": "float", "max_priority": -1e308},
    ],
)
def test_every_workload_keeps_to_the_ranges(flags):
    contract = Contract(retired="return", also="set_priority,meld,update_many", **flags)
    for name in workloads.NAMES:
        calls = workloads.workload(name, 30, 0, contract)
        assert len(calls) > 1
        assert all(map(contract.in_range, lines_of(calls))), name
