"""The public searches."""

import os
from collections.abc import Hashable
from typing import Final, SupportsIndex, TypedDict, Unpack

from xtreap.errors import InputError
from xtreap.files.graph_file import read_arcs
from xtreap.files.options import Format
from xtreap.files.text import FilePath, Progress
from xtreap.graphs.adjacency import Adjacency
from xtreap.graphs.graph import Graph, Request
from xtreap.graphs.inputs import DEFAULT_WEIGHT, Weight, arcs_of
from xtreap.graphs.result import SearchResult
from xtreap.memory.native import checked_ram_limit
from xtreap.structure.geometry import DEFAULT_ALPHA, Geometry

# The default λ. The larger it is, the less often the interpreter has a structural step to take.
# `python benchmarks/sssp.py --lam` measures that.
LEAST_LAM: Final = 2**12
USUAL_LAM: Final = 2**20
# The RAM that the queue and the tree need for each element of λ.
BYTES_PER_LAM: Final = 256


class Options(TypedDict, total=False):
    target: Hashable | None
    undirected: bool
    weight: Weight | None
    directory: FilePath | None
    ram_limit: SupportsIndex | None
    lam: float | None
    alpha: float | None
    progress: Progress | None


def sssp(graph: object, source: Hashable, **options: Unpack[Options]) -> SearchResult:
    """Shortest distances from a vertex (Theorem 4): integers if the weights are, or else floats.

    >>> result = sssp(([0, 0, 1], [1, 2, 2], [4, 9, 3]), 0)
    >>> dict(result.items()), result.path(2)
    ({0: 0, 1: 4, 2: 7}, [0, 1, 2])

    `graph` is a tuple of arrays (sources, targets) or (sources, targets, weights), a SciPy sparse
    matrix, a NetworkX graph, the path of a file, or a `Graph`. The options are:

    target      stop when this vertex is reached; the result has those reached until then
    undirected  let each arc lead both ways
    weight      a NetworkX graph's edge attribute, or a function (u, v, attributes) as in NetworkX;
                a file's column; None for weight 1. The default, "weight", takes what there is.
    directory   keep the graph, the structures and the result in scratch files there
    ram_limit   with `directory`: keep about this many bytes of the graph and structures in RAM
    lam, alpha  the paper's λ and α; they change the cost and never an answer
    progress    called now and then with the vertices reached and the number of all

    ValueError for an unknown vertex, a negative or NaN weight, or a distance that overflows.
    """
    return _search("sssp", graph, source, **options)


def bfs(graph: object, source: Hashable, **options: Unpack[Options]) -> SearchResult:
    """Breadth-first depths from a vertex (Theorem 5). Like `sssp`, but weights are ignored.

    >>> bfs(([0, 0, 1], [1, 2, 2]), 0).values.tolist()
    [0, 1, 1]
    """
    return _search("bfs", graph, source, **options)


def dfs(graph: object, source: Hashable, **options: Unpack[Options]) -> SearchResult:
    """Depth-first preorder numbers from 0 (Theorem 5). Like `sssp`, but weights are ignored.

    Neighbours are taken in ascending order.

    >>> dfs(([0, 0, 1], [2, 1, 3]), 0).values.tolist()
    [0, 1, 3, 2]
    """
    return _search("dfs", graph, source, **options)


def default_lam(graph: Adjacency, ram_limit: int | None = None) -> int:
    """The paper's E/V, held above a floor. The theorems need λ ≤ E, and the bounds λ ≤ M/2."""
    floor = min(USUAL_LAM, 1 << max(1, graph.arcs.length).bit_length() - 1)
    lam = max(LEAST_LAM, floor, graph.arcs.length // max(1, graph.vertices))
    return lam if ram_limit is None else min(lam, ram_limit // BYTES_PER_LAM)


def _search(
    algorithm: str, graph: object, source: Hashable, **options: Unpack[Options]
) -> SearchResult:
    if unknown := options.keys() - Options.__optional_keys__:
        raise TypeError(f"{algorithm}() got an unexpected keyword argument {min(unknown)!r}")
    directory, undirected = options.get("directory"), options.get("undirected", False)
    weight = options.get("weight", DEFAULT_WEIGHT)
    chosen = weight not in (None, DEFAULT_WEIGHT)
    if chosen and algorithm != "sssp":
        raise InputError(f"{algorithm} uses no weights, so it cannot use `weight`; sssp does")
    if weight is None and algorithm == "sssp":
        algorithm = "bfs"  # With each weight 1, the two give the same values and parents.
    if isinstance(graph, Graph):
        if chosen:
            raise InputError("this Graph has its weights; give `weight_column` to read_graph")
        if undirected and not graph.undirected:
            raise InputError("this Graph is directed; give `undirected` to read_graph")
        limit = checked_ram_limit(options.get("ram_limit"), directory or graph.directory)
        return _run(algorithm, graph, source, options, limit, in_place=False)
    limit = checked_ram_limit(options.get("ram_limit"), directory)
    if isinstance(graph, str | os.PathLike):
        column = _column(weight) if chosen else None
        found = read_arcs(graph, Format(weight_column=column), directory, None)
    else:
        found = arcs_of(graph, weight if algorithm == "sssp" else None, directory)
    with Graph(found, undirected, limit) as loaded:
        return _run(algorithm, loaded, source, options, limit, in_place=True)


def _column(weight: object) -> str | int:
    if isinstance(weight, bool) or not isinstance(weight, str | int):
        raise InputError(f"for a file, `weight` is a column's name or position, not {weight!r}")
    return weight


def _run(
    algorithm: str,
    graph: Graph,
    source: Hashable,
    options: Options,
    ram_limit: int | None,
    in_place: bool,
) -> SearchResult:
    lam, alpha = options.get("lam"), options.get("alpha")
    geometry = Geometry(
        default_lam(graph.adjacency, ram_limit or graph.ram_limit) if lam is None else lam,
        DEFAULT_ALPHA if alpha is None else alpha,
    )
    target, directory, progress = (
        options.get("target"),
        options.get("directory"),
        options.get("progress"),
    )
    return graph.search(
        Request(algorithm, source, target, geometry, directory, ram_limit, progress, in_place)
    )
