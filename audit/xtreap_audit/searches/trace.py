"""The queue operations of a graph search, for the ledger."""

import math
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from xtreap.graphs import Graph
from xtreap.kernels.cells import INT_MAX
from xtreap_audit.searches.reference import Lists, distances
from xtreap_audit.workloads.traces import Trace
from xtreap_spec.operations import ExtractMin, Update
from xtreap_spec.oracle import Oracle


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
