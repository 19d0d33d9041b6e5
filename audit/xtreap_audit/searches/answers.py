"""Judges what a search found: its values, its parents, and the number of its updates."""

import math

from xtreap.graphs import Graph
from xtreap.graphs.adjacency import Adjacency
from xtreap.graphs.rules import Rule
from xtreap.memory.base import Run
from xtreap_audit.searches.reference import Lists


def answers(graph: Adjacency, rule: Rule, run: Run) -> tuple[dict[int, float], dict[int, int]]:
    words, keys = graph.memory.get(run.start, run.end)
    vertices, parents = (keys & graph.mask).tolist(), (keys >> graph.width).tolist()
    values = rule.values(words).tolist()
    return dict(zip(vertices, values, strict=True)), dict(zip(vertices, parents, strict=True))


def arcs_to_unvisited(lists: Lists, order: dict[int, int]) -> int:
    return sum(
        order.get(target, math.inf) > number
        for vertex, number in order.items()
        for target, _ in lists[vertex]
    )


def wrong_value(
    graph: Graph, who: str, values: dict[int, float], expected: dict[int, float]
) -> list[str]:
    wrong = [at for at in expected | values if values.get(at) != expected.get(at)]
    return [
        f"{who} gives the vertex {graph.vertices.names.item(at)!r} the value {values.get(at)}, "
        f"not {expected.get(at)}"
        for at in wrong[:1]
    ]


def wrong_parent(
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
