"""Audits a graph search: its answers, and its transfers beside the theorem and the textbook."""

import math
from collections.abc import Hashable
from contextlib import closing
from typing import Final, TypedDict

from xtreap.errors import InputError
from xtreap.files.text import Progress
from xtreap.graphs import Graph
from xtreap.graphs.adjacency import Adjacency
from xtreap.graphs.algorithms import USUAL_LAM
from xtreap.graphs.rules import DistanceOverflow, rule_for
from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap.repository.geometry import BoxGeometry
from xtreap.structure.geometry import DEFAULT_ALPHA, Geometry
from xtreap_audit.costs.gauge import Reading
from xtreap_audit.queue.analysis import bounds
from xtreap_audit.repository import bounds as tree_bounds
from xtreap_audit.repository.meter import charged
from xtreap_audit.searches import textbook as graph_textbook
from xtreap_audit.searches.answers import answers, arcs_to_unvisited, wrong_parent, wrong_value
from xtreap_audit.searches.costs import MeteredSearch
from xtreap_audit.searches.reference import REFERENCES, Lists

ALGORITHMS: Final = ("sssp", "bfs", "dfs")
THEOREMS: Final = {"sssp": "Theorem 4", "bfs": "Theorem 5", "dfs": "Theorem 5"}


class GraphAudit(TypedDict):
    """`verdict` is `fail` if `faults` names a wrong answer, a needless update or a broken bound.

    Transfers count from a cold cache, with the lists of out-neighbours in the memory; ours include
    sorting the lists of in-neighbours and finding the parents. `bound` and `lemmas` hold them to
    explicit bounds, unless `out_of_range` says why those do not apply at this λ, B and M.
    `theorem_transfers` is the theorem's expression with every constant 1, and only a scale.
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
    parts: dict[str, int]
    bound: float | None
    lemmas: list[Reading]
    theorem: str
    theorem_transfers: int
    textbook: str
    textbook_transfers: int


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
    geometry = geometry_for(cache, lam, alpha)
    rule = rule_for(algorithm, adjacency.floats)
    expected, arcs = REFERENCES[algorithm](lists, start), adjacency.arcs.length
    outside = out_of_range(geometry, cache)

    with closing(SimulatedMemory(cache)) as memory:
        search = MeteredSearch(_cold_copy(adjacency, memory), rule, geometry)
        try:
            settled = search.run(start, progress=progress)
        except DistanceOverflow as overflow:
            raise graph.too_far(overflow.vertex) from None
        ledger = search.judge(cache, judged=not outside)
        values, parents = answers(search.graph, rule, settled)
        order = memory.get(search.settled.start, search.settled.end)[1].tolist()
    with closing(SimulatedMemory(cache)) as memory:
        copy, before = _cold_copy(adjacency, memory), charged(memory)
        settled = graph_textbook.search(copy, algorithm, rule, start)
        textbook_transfers = charged(memory) - before
        textbook_values, _ = answers(copy, rule, settled)

    calls = search.calls
    faults = [
        *wrong_value(graph, "the search", values, expected),
        *wrong_value(graph, "the textbook search", textbook_values, expected),
    ]
    faults = faults or wrong_parent(graph, algorithm, lists, start, values, parents)
    numbers = {vertex: number for number, vertex in enumerate(order)}
    if not faults and calls.update > (needed := arcs_to_unvisited(lists, numbers)):
        faults.append(f"{calls.update - needed} updates went to visited vertices")
    faults += [breach.message for breach in ledger.breaches]
    transfers, slack = sum(search.parts.values()), ledger.history.slack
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
        out_of_range=outside,
        operations={
            "extract_min": calls.extract_min,
            "update": calls.update + 1,
            "extract": calls.extract_min,
            "insert": calls.insert,
        },
        transfers=transfers,
        parts=dict(search.parts),
        bound=None if slack is None else round(slack * transfers, 1),
        lemmas=ledger.readings(),
        theorem=THEOREMS[algorithm],
        theorem_transfers=theorem_transfers(adjacency.vertices, arcs, geometry, cache.block),
        textbook=graph_textbook.NAMES[algorithm],
        textbook_transfers=textbook_transfers,
    )


def geometry_for(cache: Cache, lam: float | None = None, alpha: float | None = None) -> Geometry:
    """λ is M/2, or the most below it that the bounds cover. α is the searches' own default."""
    alpha = DEFAULT_ALPHA if alpha is None else alpha
    most = max(2, min(cache.memory // 2, USUAL_LAM))
    covered = (
        n for n in (most, most // 2) if n > 1 and not out_of_range(Geometry(n, alpha), cache)
    )
    return Geometry(next(covered, most) if lam is None else lam, alpha)


def out_of_range(geometry: Geometry, cache: Cache) -> str | None:
    boxes = BoxGeometry(geometry.lam, geometry.alpha)
    return tree_bounds.out_of_range(boxes, cache) or bounds.out_of_range(geometry, cache)


def theorem_transfers(vertices: int, arcs: int, geometry: Geometry, block: int) -> int:
    """V·λ^ε/B·L² + V·L + E/B·L, with ε = α/(1+α) and L = log_{λ/B}(E/B), but at least 1."""
    levels = max(1, math.log(max(1, arcs / block), max(2, geometry.lam / block)))
    scan = math.pow(geometry.lam, geometry.alpha / (1 + geometry.alpha)) / block
    return math.ceil((vertices * scan * levels + vertices + arcs / block) * levels)


def _cold_copy(graph: Adjacency, memory: SimulatedMemory) -> Adjacency:
    """The graph in this memory, with none of it cached."""
    copy = graph.copy_to(memory)
    other = memory.allocate(memory.caches[0].memory + memory.caches[0].block)
    memory.get(other.start + memory.caches[0].block, other.start + other.capacity)
    return copy
