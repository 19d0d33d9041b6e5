"""The functions' inputs, their result, and a Graph that is searched many times."""

import errno
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from xtreap.graphs import bfs, dfs, read_graph, sssp
from xtreap.graphs.adjacency import build
from xtreap.graphs.rules import rule_for
from xtreap.graphs.search import Search
from xtreap.memory.base import Memory
from xtreap.memory.plain import PlainMemory
from xtreap.structure.geometry import Geometry


@pytest.mark.parametrize("form", [sparse.coo_array, sparse.csr_matrix, sparse.csc_array])
def test_a_sparse_matrix_keeps_its_zeros_and_adds_its_repeats(form):
    matrix = form(sparse.coo_array(([0, 2, 3], ([0, 1, 1], [1, 2, 2])), shape=(4, 4)))
    stored = matrix.nnz
    assert dict(sssp(matrix, 0).items()) == {0: 0, 1: 0, 2: 5}
    assert dict(sssp(matrix, 3).items()) == {3: 0}
    assert matrix.nnz == stored


def test_a_networkx_graph_may_have_any_nodes():
    graph = nx.Graph([("a", (1, 2), {"km": 2.5}), ((1, 2), 0, {})])
    graph.add_node("alone")
    result = sssp(graph, 0, weight="km")
    assert dict(result.items()) == {"a": 3.5, (1, 2): 1, 0: 0}
    assert result.path("a") == [0, (1, 2), "a"]
    assert dict(dfs(graph, "alone").items()) == {"alone": 0}


def test_a_directed_multigraph_keeps_its_lightest_arcs():
    graph = nx.MultiDiGraph([(1, 2, {"weight": 9}), (1, 2, {"weight": 4}), (3, 1, {})])
    assert dict(sssp(graph, 1).items()) == {1: 0, 2: 4}
    assert sssp(graph, 1, weight=None)[2] == 1


def test_arrays_may_hold_text_or_whole_floats():
    assert bfs((np.array(["b", "a"]), ["a", "c"]), "b").path("c") == ["b", "a", "c"]
    assert sssp(tuple(np.array([[1.0, 2.0, 0.5]]).T), np.int32(1))[2] == 0.5


def test_the_result_knows_only_what_was_reached():
    result = sssp(([0, 1, 2, 9], [1, 2, 3, 0]), 0, target=2)
    assert list(result) == [0, 1, 2] and 3 not in result and "x" not in result
    with pytest.raises(KeyError):
        result.path(9)


@pytest.mark.parametrize(
    ("graph", "error", "message"),
    [
        (([0, 1], [1, 2], [1, -1]), ValueError, "position 1 is negative"),
        (([0], [1], np.array([np.nan])), ValueError, "NaN"),
        (([0], [1], [2**63]), ValueError, "overflows"),
        (([0], [1], np.array([2**63], np.uint64)), ValueError, "overflows"),
        (([0], [1], ["5"]), ValueError, "not a number"),
        (([0], [1], np.array([1j])), ValueError, "not a number"),
        (nx.DiGraph([(0, 1, {"weight": None})]), ValueError, r"edge \(0, 1\)"),
        (sparse.csr_array([[0, -1], [0, 0]]), ValueError, r"at \(0, 1\) is negative"),
        (sparse.csr_array((2, 3)), ValueError, "square"),
        (([0, 1], [1]), ValueError, "differ in length"),
        (([0.0], [1.5]), ValueError, "integer"),
        (([5], [6]), ValueError, "source 0 is not a vertex"),
        (([], []), ValueError, "empty"),
        ([(0, 1, 5), (1, 2, 5), (2, 0, 5)], TypeError, "a graph is a tuple"),
        (np.ones((3, 3)), TypeError, "a graph is a tuple"),
    ],
)
def test_what_cannot_be_searched_is_refused(graph, error, message):
    with pytest.raises(error, match=message):
        sssp(graph, 0)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_function_weighs_and_hides_edges_as_in_networkx(kind):
    graph = kind()
    for at in range(60):
        graph.add_edge(at * 7 % 13, at * at % 11, km=at % 9)

    def uphill(source, target, data):
        km = max(edge["km"] for edge in data.values()) if graph.is_multigraph() else data["km"]
        return None if km == 4 else km + 10 * (target > source)

    expected = nx.single_source_dijkstra_path_length(graph, 3, weight=uphill)
    assert dict(sssp(graph, 3, weight=uphill).items()) == expected and len(expected) > 4


@pytest.fixture
def roads(tmp_path):
    """One graph in each form."""
    path = tmp_path / "roads"
    path.write_text("from,to,weight,km\n0,1,5,2\n1,2,5,3\n")
    edges = [(0, 1, {"weight": 5, "km": 2}), (1, 2, {"weight": 5, "km": 3})]
    with read_graph(path) as loaded:
        yield {
            "networkx": nx.DiGraph(edges),
            "file": path,
            "loaded": loaded,
            "arrays": ([0, 1], [1, 2], [5, 5]),
            "matrix": sparse.coo_array(([5, 5], ([0, 1], [1, 2])), shape=(3, 3)),
        }


def test_weight_is_used_or_refused_for_every_form_of_graph(roads):
    for form, graph in roads.items():
        assert sssp(graph, 0, weight="weight")[2] == 10
        assert sssp(graph, 0, weight=None)[2] == 2
        if form in ("networkx", "file"):
            assert sssp(graph, 0, weight="km")[2] == 5
        with pytest.raises(ValueError, match=r"'kn'.*'km'|`weight"):
            sssp(graph, 0, weight="kn")
        if form != "networkx":
            with pytest.raises(ValueError, match="`weight"):
                sssp(graph, 0, weight=lambda *_: 1)
        for search in (bfs, dfs):
            with pytest.raises(ValueError, match="uses no weights"):
                search(graph, 0, weight="km")
    assert sssp(roads["file"], 0, weight=4)[2] == 5


@pytest.mark.parametrize("missing", [None, float("nan"), np.datetime64("NaT"), (1, float("nan"))])
def test_a_missing_value_names_no_vertex(missing):
    graphs = [(["a", "b"], ["b", missing]), ([missing], [missing])]
    for graph in graphs + ([] if missing is None else [nx.Graph([("a", missing)])]):
        with pytest.raises(ValueError, match=r"missing value|NaN is none"):
            bfs(graph, "a")


def test_an_unknown_option_is_refused():
    with pytest.raises(TypeError, match="directed"):
        bfs(([0], [1]), 0, directed=False)


def test_a_graph_survives_a_full_disk_at_every_allocation(tmp_path, monkeypatch):
    (tmp_path / "graph").write_text(
        "".join(f"{a} {(a * 7 + b) % 9} {b}\n" for a in range(9) for b in (1, 2))
    )
    graph = read_graph(tmp_path / "graph", directory=tmp_path)
    expected, held, back = dict(sssp(graph, 0).items()), graph.adjacency.memory.used, Memory.back
    left = [0]

    def failing(memory, run, cells):
        left[0] -= cells > run.backed
        if cells > run.backed and left[0] < 0:
            raise OSError(errno.ENOSPC, "No space left on device")
        back(memory, run, cells)

    monkeypatch.setattr(Memory, "back", failing)
    for allowed in range(10**4):
        left[0] = allowed
        try:
            result = sssp(graph, 0, lam=16)
            break
        except OSError:
            assert graph.adjacency.memory.used == held
    assert allowed > 20 and dict(result.items()) == expected
    graph.close()
    with pytest.raises(ValueError, match="closed"):
        bfs(graph, 0)


@pytest.mark.parametrize("algorithm", ["sssp", "bfs", "dfs"])
def test_a_search_makes_no_stray_access_and_no_update_to_a_visited_vertex(algorithm):
    """On the complete graph, one of each two opposite arcs leads to a visited vertex."""
    sources, targets = np.divmod(np.arange(24 * 24), 24)
    memory = PlainMemory()
    graph = build(memory, [(sources, targets, (sources * 5 + targets) % 7)], 24 * 24, 24, False)
    search = Search(graph, rule_for(algorithm, False), Geometry(8, 1))
    assert search.run(0).length == search.calls.extract_min == 24
    assert search.calls.update == 24 * 23 // 2
    assert search.calls.insert == search.calls.extracted == 24 * 23 // 2


def test_the_other_libraries_are_not_imported():
    code = "import sys, xtreap.graphs; print({'networkx', 'scipy', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
