"""What users' programs may rely on. Entries may be added here, and never changed or removed."""

import inspect

import pytest

import xtreap
import xtreap.graphs
import xtreap_stateful
from xtreap import PriorityQueue, RepositoryTree, XTreap


def test_the_exported_names():
    assert set(xtreap.__all__) == {"PriorityQueue", "RepositoryTree", "XTreap"}
    assert set(xtreap.graphs.__all__) == {
        "Graph",
        "SearchResult",
        "bfs",
        "dfs",
        "read_graph",
        "sssp",
    }
    assert set(xtreap_stateful.__all__) == {
        "ConformanceMachine",
        "Contract",
        "Spec",
        "conformance_case",
    }


@pytest.mark.parametrize(
    ("function", "parameters"),
    [
        (PriorityQueue.__init__, "priority_type directory lam alpha strict reinsert ram_limit"),
        (PriorityQueue.set_priority, "key priority"),
        (PriorityQueue.delete_many, "keys"),
        (PriorityQueue.save, "path"),
        (PriorityQueue.update, "key priority"),
        (PriorityQueue.update_many, "keys priorities"),
        (PriorityQueue.delete, "key"),
        (PriorityQueue.extract_many, "count"),
        (XTreap.__init__, "x priority_type lam alpha"),
        (XTreap.batched_insert, "keys priorities"),
        (XTreap.batched_extract_min, "count"),
        (XTreap.flush_down, "keep"),
        (RepositoryTree.insert, "key value"),
        (RepositoryTree.insert_many, "keys values"),
        (RepositoryTree.extract, "key"),
    ],
)
def test_the_names_of_the_parameters(function, parameters):
    assert list(inspect.signature(function).parameters) == ["self", *parameters.split()]
