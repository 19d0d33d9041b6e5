import json

import pytest

from xtreap.errors import InputError
from xtreap.graphs import read_graph, visited
from xtreap.graphs import search as search_module
from xtreap.graphs.rules import Rule
from xtreap.graphs.search import Search
from xtreap.graphs.sorting import sort_low_bits
from xtreap.memory.simulated import Cache
from xtreap.repository.tree import Tree
from xtreap.structure.queue import Queue
from xtreap_audit.searches.densities import markdown, random_graph, sweep
from xtreap_audit.searches.run import ALGORITHMS, audit_algorithm, geometry_for
from xtreap_audit.searches.trace import dijkstra_trace
from xtreap_spec.operations import Update
from xtreap_spec.oracle import Oracle

CACHE = Cache(8, 2048)


@pytest.fixture(scope="module")
def graph():
    with random_graph(600, 12) as made:
        yield made


def extracted(trace):
    oracle, found = Oracle(), []
    for operation in trace.operations:
        if isinstance(operation, Update):
            assert operation.key not in oracle.retired
            oracle.update(operation.key, operation.priority)
        else:
            found.append(oracle.extract_min())
    assert oracle.peek_min() is None
    return found


def test_the_queue_operations_on_rome(shared_data):
    with read_graph(shared_data / "rome99.gr") as rome:
        found = extracted(dijkstra_trace(rome, 1))
    assert (len(found), sum(element.priority for element in found)) == (3353, 116_006_476)


def test_the_queue_operations_keep_names_and_refuse_an_overflow(tmp_path):
    (tmp_path / "graph").write_text("b a 0.5\na c 1e308\nc d 1e308\nx b 1\n")
    with read_graph(tmp_path / "graph") as small:
        trace = dijkstra_trace(small, "c")
        assert [(trace.name(key), at) for at, key in extracted(trace)] == [("c", 0), ("d", 1e308)]
        with pytest.raises(InputError, match="'d' overflows"):
            dijkstra_trace(small, "b")
        with pytest.raises(InputError, match="'d' overflows"):
            audit_algorithm(small, "b", "sssp", CACHE)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_an_audit_passes_and_counts_at_least_one_scan(graph, algorithm):
    audit = json.loads(json.dumps(audit_algorithm(graph, 0, algorithm, CACHE)))
    assert (audit["verdict"], audit["reached"], audit["out_of_range"]) == ("pass", 600, None)
    assert audit["transfers"] == sum(audit["parts"].values()) < audit["bound"]
    assert all(audit["parts"].values()) and len(audit["lemmas"]) == 1 + len(audit["parts"])
    assert min(audit["transfers"], audit["textbook_transfers"]) >= audit["arcs"] / CACHE.block


def test_lam_is_held_in_the_range_of_the_bounds(graph):
    assert geometry_for(Cache(8, 2**14)).lam == 2**13
    assert geometry_for(CACHE, lam=4).lam == 4
    assert "32 blocks" in audit_algorithm(graph, 0, "bfs", Cache(64, 256))["out_of_range"]


def wasteful(real, scans):
    """The same step, after reading the graph's 7,000 arcs a number of times."""

    def step(owner, *arguments):
        for _ in range(scans):
            getattr(owner, "graph", owner).memory.get(0, 7000)
        return real(owner, *arguments)

    return step


@pytest.mark.parametrize(
    ("algorithm", "owner", "name", "fault", "message"),
    [
        ("sssp", Rule, "values", lambda _, words: words, "the value"),
        ("bfs", Rule, "settle", lambda _, p, v, n: (p >> 31, v * 0), "wrong parent"),
        ("sssp", Search, "_in_vertex_order", lambda search: search.settled, "wrong parent"),
        ("sssp", Search, "_visit", wasteful(Search._visit, 40), "visits fails"),
        ("bfs", Tree, "insert_sorted", wasteful(Tree.insert_sorted, 40), "tree fails"),
        ("sssp", search_module, "sort_low_bits", wasteful(sort_low_bits, 8), "results fails"),
        ("dfs", visited, "transpose", wasteful(visited.transpose, 80), "announcing fails"),
        ("bfs", Queue, "peek_min", wasteful(Queue.peek_min, 250), "queue fails"),
    ],
)
def test_a_planted_fault_fails_the_audit(
    graph, monkeypatch, algorithm, owner, name, fault, message
):
    monkeypatch.setattr(owner, name, fault)
    audit = audit_algorithm(graph, 0, algorithm, CACHE)
    assert audit["verdict"] == "fail" and message in audit["faults"][0]


def test_an_update_to_a_visited_vertex_fails_the_audit(graph, monkeypatch):
    real = Search._visit

    def visit(search, target):
        real(search, target)
        search.calls.update += 1

    monkeypatch.setattr(Search, "_visit", visit)
    assert "visited vertices" in audit_algorithm(graph, 0, "bfs", CACHE)["faults"][0]


def test_the_sweep_says_so_when_the_search_never_wins():
    result = sweep(CACHE, vertices=100, degrees=(4, 16))
    assert (result["verdict"], result["wins"]) == ("pass", [])
    assert "at no E/V" in markdown(result)
