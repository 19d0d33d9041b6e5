"""Depth-first search with the one priority queue of Theorem 5."""

from typing import Final, NamedTuple

import numpy as np

from xtreap.graphs.adjacency import build
from xtreap.graphs.rules import rule_for
from xtreap.graphs.search import Search
from xtreap.memory.plain import PlainMemory
from xtreap.structure.geometry import Geometry
from xtreap_proofs.errata.entry import Erratum, Fault, Kind, Trial
from xtreap_spec.oracle import Oracle


class Task(NamedTuple):
    """A search from vertex 0. Without `decrease_key` each arc is an element of its own."""

    neighbours: tuple[tuple[int, ...], ...]
    decrease_key: bool = True


class Walk(NamedTuple):
    order: list[int]
    extractions: int


def one_queue(task: Task) -> Walk:
    count = len(task.neighbours)
    queue, extractions = Oracle(), 0
    order: list[int] = []
    queue.update(0, 0)
    while (least := queue.extract_min()) is not None:
        extractions += 1
        vertex = least.key % count
        if vertex not in order:
            order.append(vertex)
            offset = 0 if task.decrease_key else len(order) * count
            for target in set(task.neighbours[vertex]).difference(order):
                queue.update(offset + target, -len(order))
    return Walk(order, extractions)


def _shipped(task: Task) -> Walk:
    memory = PlainMemory()
    arcs = [(source, target) for source, ends in enumerate(task.neighbours) for target in ends]
    sources, targets = np.array(arcs).T
    chunks = [(sources, targets, np.ones_like(sources))]
    graph = build(memory, chunks, len(arcs), len(task.neighbours), False)
    search = Search(graph, rule_for("dfs", False), Geometry(4, 1))
    settled = search.run(0)
    numbered = sorted(memory.inspect(settled.start, settled.end))
    return Walk([word & graph.mask for _, word in numbered], search.calls.extract_min)


def _is_depth_first(task: Task, walk: Walk) -> Fault:
    preorder: list[int] = []

    def visit(vertex: int) -> None:
        if vertex not in preorder:
            preorder.append(vertex)
            for target in sorted(task.neighbours[vertex]):
                visit(target)

    visit(0)
    if walk.order != preorder:
        return f"it visits {walk.order} for {preorder}"
    most = 2 * len(task.neighbours)
    return (
        f"{walk.extractions} extractions, where 2V is {most}" if walk.extractions > most else None
    )


_DENSE: Final = tuple(tuple(v for v in range(8) if v - u not in (0, 1)) for u in range(8))
ONE_QUEUE: Final = Trial(
    title="8 vertices, with every arc that does not lead to the next vertex",
    given=Task(_DENSE),
    control=Task(_DENSE, decrease_key=False),
    printed=one_queue,
    repaired=_shipped,
    judge=_is_depth_first,
)

ENTRIES: Final = (
    Erratum(
        21,
        "Theorem 5",
        Kind.REFUTED,
        'One priority queue is enough for depth-first search, if "Insert" is read as Update.',
        (ONE_QUEUE,),
    ),
)
