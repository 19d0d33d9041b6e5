"""The queue operations of a graph search, for the ledger."""

from collections.abc import Hashable
from dataclasses import replace

from xtreap.graphs import Graph
from xtreap_audit.searches.reference import Lists
from xtreap_audit.searches.run import dijkstra_trace
from xtreap_audit.workloads.traces import Trace
from xtreap_spec.operations import ExtractMin, Update
from xtreap_spec.oracle import Oracle


def search_trace(graph: Graph, source: Hashable, algorithm: str) -> Trace:
    """An ExtractMin for each vertex reached, and an Update for each arc to one that is not yet.

    BFS offers a vertex its depth. DFS offers minus the preorder number of the arc's source, so the
    latest vertex goes on first.
    """
    if algorithm == "sssp":
        return replace(dijkstra_trace(graph, source), lines=[])
    trace, oracle, lists = Trace(), Oracle(), Lists(graph.adjacency)
    trace.names = dict(enumerate(map(str, graph.vertices.names.tolist())))

    def offer(vertex: int, priority: float) -> None:
        if vertex not in oracle.retired:
            oracle.update(vertex, priority)
            trace.operations.append(Update(vertex, priority))

    if (start := graph.start_of(algorithm, source)) is not None:
        offer(start, 0)
    while least := oracle.extract_min():
        trace.operations.append(ExtractMin())
        priority = least.priority + 1 if algorithm == "bfs" else 1 - len(oracle.retired)
        for target, _ in lists[least.key]:
            offer(target, priority)
    return trace
