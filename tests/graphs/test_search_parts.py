"""The searches' own arithmetic, their limits on RAM, and Ctrl-C."""

import signal

import networkx as nx
import numpy as np
import pytest

from xtreap.graphs import bfs, dfs, read_graph, sssp
from xtreap.graphs.adjacency import build
from xtreap.graphs.algorithms import default_lam
from xtreap.graphs.rules import rule_for
from xtreap.graphs.search import Search
from xtreap.graphs.sorting import sort_low_bits
from xtreap.kernels.offers import INFINITY, add_floats
from xtreap.memory.native import NativeMemory
from xtreap.memory.plain import PlainMemory
from xtreap.structure.geometry import Geometry
from xtreap.structure.workspace import Workspace


def test_floats_are_added_as_the_processor_adds_them():
    chance = np.random.default_rng(0)
    exponents = chance.choice([0, 1, 2, 30, 1000, 1023, 2000, 2046], 40_000)
    shifts = chance.integers(0, 52, (2, 40_000))
    # Fractions that end in many zeros or ones make ties and carries.
    fractions = (chance.integers(0, 2**52, (2, 40_000)) >> shifts << shifts) - (shifts % 2)
    first = exponents << 52 | fractions[0] % 2**52
    second = np.maximum(0, exponents - chance.integers(0, 66, 40_000)) << 52 | fractions[1] % 2**52
    edges = np.array([0, 1, 2**52 - 1, 2**52, 2**53 - 1, 1023 << 52, 970 << 52, INFINITY - 1])
    first, second = np.r_[first, np.repeat(edges, 8)], np.r_[second, np.tile(edges, 8)]
    with np.errstate(over="ignore"):
        due = (first.view(float) + second.view(float)).view(np.int64)
    assert list(map(add_floats, first.tolist(), second.tolist())) == due.tolist()


@pytest.mark.parametrize("lam", [2, 9, 40, 300])
@pytest.mark.parametrize("degree", [2, 30])
def test_every_way_to_the_tree_gives_dijkstras_distances(lam, degree):
    """On the checked memory: small and sifted batches, a hub, and offers that overflow the head."""
    chance = np.random.default_rng(lam)
    sources, targets = chance.integers(0, 60, (2, 60 * degree))
    sources, targets = np.r_[sources, [0] * 60, 0:60], np.r_[targets, 0:60, [7] * 60]
    weights = chance.integers(0, 50, len(sources))
    graph = build(PlainMemory(), [(sources, targets, weights)], len(sources), 60, False)
    rule = rule_for("sssp", False)
    run = Search(graph, rule, Geometry(lam, 1)).run(0)
    other = nx.MultiDiGraph()
    other.add_weighted_edges_from(zip(sources, targets, weights, strict=True))
    due = nx.single_source_dijkstra_path_length(other, 0)
    assert rule.values(graph.memory.get(run.start, run.end)[0]).tolist() == [
        due[v] for v in range(60)
    ]


@pytest.mark.parametrize("memory", [PlainMemory, NativeMemory])
@pytest.mark.parametrize(("vertex", "priority"), [(2, 0), (-1, 0), (1, -1)])
def test_an_element_out_of_range_stops_a_search_before_it_is_used(memory, vertex, priority):
    graph = build(memory(), [(np.array([0]), np.array([1]), np.array([1]))], 1, 2, False)
    search = Search(graph, rule_for("bfs", False), Geometry(9, 1))
    search.queue.update(vertex, priority)
    with pytest.raises(AssertionError, match="out of range"):
        search.run(0)


@pytest.mark.parametrize("bits", [1, 5, 20])
def test_a_sort_that_outgrows_the_ram_is_still_stable(bits):
    space = Workspace(NativeMemory())
    space.memory.resident = 400
    keys, run = np.random.default_rng(0).zipf(1.1, 3000) % 2**bits, space.allocate(3000)
    space.memory.put(run.start, np.arange(3000), keys)
    run.length = 3000
    run = sort_low_bits(space, run, bits, 4)
    assert np.array_equal(space.memory.get(run.start, run.end)[0], np.argsort(keys, kind="stable"))


def test_the_default_lam_is_at_most_the_arcs_and_fits_the_ram():
    sources, targets = np.divmod(np.arange(10**6), 1000)
    graph = build(NativeMemory(), [(sources, targets, sources)], 10**6, 1000, False)
    assert (default_lam(graph), default_lam(graph, 2**23)) == (2**19, 2**15)


@pytest.fixture
def grid(tmp_path):
    lines = (f"{a} {a + step} {1 + a * step % 7}\n" for a in range(3000) for step in (1, 50))
    (tmp_path / "grid").write_text("".join(lines))
    return tmp_path / "grid"


@pytest.mark.parametrize("search", [sssp, bfs, dfs])
def test_a_ram_limit_needs_a_directory_and_changes_no_answer(search, grid):
    due, limited = dict(search(grid, 0).items()), {"directory": grid.parent, "ram_limit": 2**23}
    assert dict(search(grid, 0, **limited).items()) == due
    with read_graph(grid, **limited) as on_disk, read_graph(grid) as in_ram:
        assert dict(search(on_disk, 0).items()) == dict(search(in_ram, 0, **limited).items()) == due
        for graph in grid, in_ram:
            with pytest.raises(ValueError, match="needs a directory"):
                search(graph, 0, ram_limit=2**23)


def test_ctrl_c_ends_a_search_and_leaves_its_graph_open(grid):
    with read_graph(grid) as graph:
        with pytest.raises(KeyboardInterrupt):
            sssp(graph, 0, progress=lambda *_: signal.raise_signal(signal.SIGINT))
        assert len(sssp(graph, 0)) == 3050
