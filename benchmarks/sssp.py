"""Shortest paths beside NetworkX and SciPy, in CPU time. Prints a Markdown table.

Times run from unsorted arrays, and so include building the graph, except in the columns "built".
"Depth" says how deep subtreaps and sub-boxes nested in our queue and tree; at 0 there were none.
"""

import argparse
import gc
import sys
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from xtreap.graphs import Graph, sssp
from xtreap.graphs.algorithms import default_lam
from xtreap.graphs.inputs import arcs_of
from xtreap.graphs.rules import rule_for
from xtreap.graphs.search import Search
from xtreap.structure.geometry import Geometry

Arrays = tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]
Answer = TypeVar("Answer")


def dense(vertices: int, arcs: int) -> Arrays:
    """Distinct arcs in random order, so that all three libraries hold the same number."""
    random = np.random.default_rng(1)
    sources, others = np.divmod(random.choice(vertices * (vertices - 1), arcs, False), vertices - 1)
    return sources, others + (others >= sources), random.integers(1, 10**6, arcs)


def roads(side: int) -> Arrays:
    """A square grid of two-way streets, of which a quarter are missing."""
    random = np.random.default_rng(1)
    grid = np.arange(side * side).reshape(side, side)
    one = np.concatenate([grid[:, :-1].ravel(), grid[:-1].ravel()])
    other = np.concatenate([grid[:, 1:].ravel(), grid[1:].ravel()])
    kept = (random.random(len(one)) < 0.75) | (one < side)
    one, other, lengths = one[kept], other[kept], random.integers(10, 1000, kept.sum())
    return np.concatenate([one, other]), np.concatenate([other, one]), np.tile(lengths, 2)


def fastest(work: Callable[[], Answer], repeats: int) -> tuple[float, Answer]:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        answer = work()
        times.append(time.process_time() - start)
    return min(times), answer


def networkx_graph(arrays: Arrays, vertices: int) -> "nx.DiGraph[int]":
    """Built in order and with one object for each vertex, which is NetworkX's fastest case."""
    order, names = np.lexsort(arrays[1::-1]), np.arange(vertices).astype(object)
    sources, targets, weights = (array[order] for array in arrays)
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_weighted_edges_from(
        zip(names[sources], names[targets], weights.tolist(), strict=True)
    )
    return graph


def reach(arrays: Arrays, lam: int | None) -> str:
    """The cells for λ and for the depths, from a search of its own."""
    with Graph(arcs_of(arrays, None, None), undirected=False) as graph:
        lam = lam or default_lam(graph.adjacency)
        search, queue, tree = (
            Search(graph.adjacency, rule_for("sssp", False), Geometry(lam)),
            [0],
            [0],
        )

        def note(*_: int) -> None:
            queue.append(search.queue.spine.depth())
            tree.append(search.tree.depth())

        search.run(0, progress=note)
    return f"2^{lam.bit_length() - 1} | {max(queue)}, {max(tree)}"


def compare(name: str, arrays: Arrays, repeats: int, small_lam: int) -> Iterator[str]:
    """A row for the default λ, and one for a λ so small that the structures recurse."""
    sources, targets, weights = arrays
    vertices = int(max(sources.max(), targets.max())) + 1
    matrix = csr_array((weights, (sources, targets)), shape=(vertices, vertices))
    graph = networkx_graph(arrays, vertices)
    gc.freeze()  # Otherwise whoever runs pays for collections that walk NetworkX's graph.
    works = (
        lambda: sssp(arrays, 0),
        lambda: sssp(arrays, 0, lam=small_lam),
        lambda: nx.single_source_dijkstra_path_length(graph, 0),
        lambda: dijkstra(csr_array((weights, (sources, targets)), shape=matrix.shape), indices=0),
        lambda: dijkstra(matrix, indices=0),
    )
    # They take turns, so that a slow spell of the machine falls on all.
    rounds = [[fastest(work, 1) for work in works] for _ in range(repeats)]
    times = [min(seconds for seconds, _ in runs) for runs in zip(*rounds, strict=True)]
    usual, small, lengths, _, distances = (answer for _, answer in rounds[-1])
    reached = {at: value for at, value in enumerate(distances.tolist()) if value < np.inf}
    if not dict(usual.items()) == dict(small.items()) == lengths == reached:
        raise SystemExit(f"the distances on the {name} graph differ")
    for lam, ours in zip((None, small_lam), times, strict=False):
        seconds = " | ".join(f"{each:.3f} s" for each in (ours, *times[2:]))
        yield f"| {name} | {vertices:,} | {len(sources):,} | {reach(arrays, lam)} | {seconds} |"


def print_libraries(cases: dict[str, Arrays], repeats: int, small_lam: int) -> None:
    print("| graph | V | E | λ | depth | xtreap | NetworkX, built | SciPy | SciPy, built |")
    print("|---" + "|--:" * 8 + "|")
    for name, arrays in cases.items():
        print(f"measuring the {name} graph", file=sys.stderr)
        print(*compare(name, arrays, repeats, small_lam), sep="\n", flush=True)


def print_lams(cases: dict[str, Arrays], repeats: int) -> None:
    print(f"| λ | {' | '.join(cases)} |\n|---|{'--:|' * len(cases)}")
    for power in range(10, 25, 2):
        times = (
            fastest(lambda arrays=arrays, lam=2**power: sssp(arrays, 0, lam=lam), repeats)[0]
            for arrays in cases.values()
        )
        print(f"| 2^{power} | {' | '.join(f'{each:.2f} s' for each in times)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=4000, help="of the dense graph")
    parser.add_argument("--arcs", type=int, default=4 * 10**6, help="of the dense graph")
    parser.add_argument("--side", type=int, default=300, help="of the road-like grid")
    parser.add_argument("--repeats", type=int, default=3, help="the fastest counts")
    parser.add_argument("--small-lam", type=int, default=2**10, help="for the rows that recurse")
    parser.add_argument("--lam", action="store_true", help="time xtreap alone, for a range of λ")
    arguments = parser.parse_args()
    for lam in 16, 2**13:  # This compiles or loads every kernel.
        sssp(dense(2000, 50_000), 0, lam=lam)
    cases = {"dense": dense(arguments.vertices, arguments.arcs), "road-like": roads(arguments.side)}
    if arguments.lam:
        print_lams(cases, arguments.repeats)
    else:
        print_libraries(cases, arguments.repeats, arguments.small_lam)


if __name__ == "__main__":
    main()
