"""Audits a graph search: its answers, and its transfers beside the theorem and the textbook."""

import math
from collections.abc import Hashable
from contextlib import closing
from typing import Final, TypedDict

import numpy as np

from xtreap.errors import InputError
from xtreap.files.text import Progress
from xtreap.graphs import Graph
from xtreap.graphs.adjacency import Adjacency
from xtreap.graphs.algorithms import default_lam
from xtreap.graphs.rules import DistanceOverflow, Rule, rule_for
from xtreap.graphs.search import Search
from xtreap.kernels.cells import INT_MAX
from xtreap.memory.base import Memory, Run
from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap.repository.geometry import BoxGeometry
from xtreap.structure.geometry import Geometry
from xtreap_audit.queue.analysis import bounds
from xtreap_audit.queue.analysis.prices import OutOfRangeError
from xtreap_audit.repository import bounds as tree_bounds
from xtreap_audit.searches import textbook as graph_textbook
from xtreap_audit.searches.reference import REFERENCES, Lists, distances
from xtreap_audit.workloads.traces import Trace
from xtreap_spec.operations import ExtractMin, Update

ALGORITHMS: Final = ("sssp", "bfs", "dfs")
THEOREMS: Final = {"sssp": "Theorem 4", "bfs": "Theorem 5", "dfs": "Theorem 5"}


class GraphAudit(TypedDict):
    """`verdict` is `pass` unless `faults` names a wrong answer, or updates to visited vertices.

    Transfers count from a cold cache, with the lists of out-neighbours in the memory; ours include
    sorting the lists of in-neighbours and finding the parents. `theorem_transfers` is the theorem's
    expression with every constant 1: a scale, and no bound that could fail. `out_of_range` says
    why the structures' bounds do not apply at this λ, B and M, if they do not.
    """

    algorithm: str
    verdict: str
    faults: list[str]
    vertices: int
    arcs: int
    reached: int
    block: int
    memory: int
    lam: float
    alpha: float
    out_of_range: str | None
    operations: dict[str, int]
    transfers: int
    theorem: str
    theorem_transfers: int
    textbook: str
    textbook_transfers: int


class _Watched(Search):
    """Notes the order in which vertices are visited."""

    def __init__(self, graph: Adjacency, rule: Rule, memory: Memory, geometry: Geometry) -> None:
        super().__init__(graph, rule, memory, geometry)
        self.order: dict[int, int] = {}

    def _record(self, vertex: int, word: int, parent: int) -> None:
        self.order[vertex] = len(self.order)
        super()._record(vertex, word, parent)


def dijkstra_trace(graph: Graph, source: Hashable) -> Trace:
    """An ExtractMin for each vertex reached, and an Update for each arc to one that is not yet.

    Keys are the vertices if those are integers. Otherwise the trace's `names` has them.
    """
    start, names = graph.start_of("sssp", source), graph.vertices.names
    trace = Trace(priority_type=float if graph.adjacency.floats else int)
    zero = trace.priority_type(0)
    if start is None:
        trace.operations += [Update(int(np.int64(str(source))), zero), ExtractMin()]
    else:
        keys = list(range(len(names))) if names.dtype == object else names.tolist()
        trace.names = dict(enumerate(map(str, names))) if names.dtype == object else {}
        lists, limit = Lists(graph.adjacency), math.inf if graph.adjacency.floats else INT_MAX + 1
        trace.operations.append(Update(keys[start], zero))
        done = set()
        for vertex, distance in distances(lists, start).items():
            if distance >= limit:
                raise graph.too_far(vertex)
            done.add(vertex)
            trace.operations.append(ExtractMin())
            trace.operations += (
                Update(keys[target], distance + weight)
                for target, weight in lists[vertex]
                if target not in done and distance + weight < limit
            )
    trace.lines = list(range(1, len(trace.operations) + 1))
    return trace


def audit_algorithm(
    graph: Graph,
    source: Hashable,
    algorithm: str,
    cache: Cache,
    lam: float | None = None,
    alpha: float | None = None,
    progress: Progress | None = None,
) -> GraphAudit:
    """Run our search and the textbook's, each in a simulated memory with this cache."""
    start = graph.start_of(algorithm, source)
    if start is None:
        raise InputError(f"the source {source!r} has no arc, so there is nothing to audit")
    adjacency, lists = graph.adjacency, Lists(graph.adjacency)
    geometry = geometry_for(adjacency, cache, lam, alpha)
    rule = rule_for(algorithm, adjacency.floats)
    expected = REFERENCES[algorithm](lists, start)

    with closing(SimulatedMemory(cache)) as memory:
        copy, before = _cold_copy(adjacency, memory)
        search = _Watched(copy, rule, memory, geometry)
        try:
            settled = search.run(start, progress=progress)
        except DistanceOverflow:
            raise graph.too_far(search.latest) from None
        transfers = sum(memory.transfers()) - before
        values, parents = _answers(copy, rule, settled)
    with closing(SimulatedMemory(cache)) as memory, np.errstate(over="ignore"):
        copy, before = _cold_copy(adjacency, memory)
        settled = graph_textbook.search(copy, algorithm, rule, start)
        textbook_transfers = sum(memory.transfers()) - before
        textbook_values, _ = _answers(copy, rule, settled)

    calls, arcs = search.calls, adjacency.arcs.length
    faults = [
        *_wrong_value(graph, "the search", values, expected),
        *_wrong_value(graph, "the textbook search", textbook_values, expected),
    ]
    faults = faults or _wrong_parent(graph, algorithm, lists, start, values, parents)
    if not faults and calls.update > (needed := _arcs_to_unvisited(lists, search.order)):
        faults.append(f"{calls.update - needed} updates went to visited vertices")
    return GraphAudit(
        algorithm=algorithm,
        verdict="fail" if faults else "pass",
        faults=faults,
        vertices=adjacency.vertices,
        arcs=arcs,
        reached=len(values),
        block=cache.block,
        memory=cache.memory,
        lam=geometry.lam,
        alpha=geometry.alpha,
        out_of_range=out_of_range(geometry, cache, arcs),
        operations={
            "extract_min": calls.extract_min,
            "update": calls.update + 1,
            "extract": calls.extract_min,
            "insert": calls.insert,
        },
        transfers=transfers,
        theorem=THEOREMS[algorithm],
        theorem_transfers=theorem_transfers(adjacency.vertices, arcs, geometry, cache.block),
        textbook=graph_textbook.NAMES[algorithm],
        textbook_transfers=textbook_transfers,
    )


def geometry_for(
    graph: Adjacency, cache: Cache, lam: float | None = None, alpha: float | None = None
) -> Geometry:
    """λ is E/V, held between the least power of two at which the bounds apply and M/2.

    Large blocks leave no such λ at the audit's usual α, so smaller ones are tried too.
    """
    usual, arcs = bounds.geometry_for(cache), graph.arcs.length
    alphas = (usual.alpha, 0.75, 0.5) if alpha is None else (alpha,)
    powers = [2**power for power in range(1, int(usual.lam).bit_length())]
    for exponent in alphas:
        for least in powers if lam is None else [lam]:
            held = min(usual.lam, default_lam(graph, least)) if lam is None else lam
            if out_of_range(Geometry(held, exponent), cache, arcs) is None:
                return Geometry(held, exponent)
    return Geometry(usual.lam if lam is None else lam, alphas[0])


def out_of_range(geometry: Geometry, cache: Cache, arcs: int) -> str | None:
    if reason := tree_bounds.out_of_range(BoxGeometry(geometry.lam, geometry.alpha), cache):
        return reason
    try:
        bounds.derive(geometry, cache, bounds.Load(arcs + 1, arcs + 1, 0))
    except OutOfRangeError as error:
        return str(error)
    return None


def theorem_transfers(vertices: int, arcs: int, geometry: Geometry, block: int) -> int:
    """V·λ^ε/B·L² + V·L + E/B·L, with ε = α/(1+α) and L = log_{λ/B}(E/B), but at least 1."""
    levels = max(1, math.log(max(1, arcs / block), max(2, geometry.lam / block)))
    scan = math.pow(geometry.lam, geometry.alpha / (1 + geometry.alpha)) / block
    return math.ceil((vertices * scan * levels + vertices + arcs / block) * levels)


def _cold_copy(graph: Adjacency, memory: SimulatedMemory) -> tuple[Adjacency, int]:
    """The graph in this memory with none of it cached, and the transfers that took."""
    copy = graph.copy_to(memory)
    other = memory.allocate(memory.caches[0].memory + memory.caches[0].block)
    memory.get(other.start + memory.caches[0].block, other.start + other.capacity)
    return copy, sum(memory.transfers())


def _answers(graph: Adjacency, rule: Rule, run: Run) -> tuple[dict[int, float], dict[int, int]]:
    words, keys = graph.memory.get(run.start, run.end)
    vertices, parents = (keys & graph.mask).tolist(), (keys >> graph.width).tolist()
    values = rule.values(words).tolist()
    return dict(zip(vertices, values, strict=True)), dict(zip(vertices, parents, strict=True))


def _arcs_to_unvisited(lists: Lists, order: dict[int, int]) -> int:
    return sum(
        order.get(target, math.inf) > number
        for vertex, number in order.items()
        for target, _ in lists[vertex]
    )


def _wrong_value(
    graph: Graph, who: str, values: dict[int, float], expected: dict[int, float]
) -> list[str]:
    wrong = [at for at in expected | values if values.get(at) != expected.get(at)]
    return [
        f"{who} gives the vertex {graph.vertices.names.item(at)!r} the value {values.get(at)}, "
        f"not {expected.get(at)}"
        for at in wrong[:1]
    ]


def _wrong_parent(
    graph: Graph,
    algorithm: str,
    lists: Lists,
    source: int,
    values: dict[int, float],
    parents: dict[int, int],
) -> list[str]:
    """Each parent has an arc that explains the value, and the parents lead back to the source."""
    rooted = {source} if parents[source] == source else set()
    for vertex, parent in parents.items():
        weight = lists.weight(parent, vertex) if parent in values else None
        if weight is None:
            fits = vertex == source
        elif algorithm == "dfs":
            fits = values[parent] < values[vertex]
        else:
            fits = values[parent] + (weight if algorithm == "sssp" else 1) == values[vertex]
        trail, at = set(), vertex
        while at not in rooted and at not in trail and at in parents:
            trail.add(at)
            at = parents[at]
        if not fits or at not in rooted:
            return [f"the vertex {graph.vertices.names.item(vertex)!r} has a wrong parent"]
        rooted |= trail
    return []
