"""What users' programs may rely on. Entries may be added here, and never changed or removed."""

import inspect
import runpy
from pathlib import Path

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


@pytest.mark.parametrize(
    ("example", "shown"),
    [
        ("audit", "<svg"),
        ("baselines", "4096 {'update'"),
        ("fuzzing", "# xtreap: setup"),
        ("repository_tree", "runs_are_sorted"),
        ("tree_transfers", "131072 pass {'insert'"),
    ],
)
def test_a_released_example_with_internal_imports(example, shown, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(Path(__file__).with_name("released_examples") / f"{example}.py"))
    written = "".join(path.read_text(encoding="utf-8") for path in tmp_path.glob("*.svg"))
    assert shown in capsys.readouterr().out + written
