"""The textbook searches in a memory, each with one random access to an array for every arc.

They keep no parents and need no lists of in-neighbours, which only favours them.
"""

from typing import Final

from xtreap.graphs.adjacency import Adjacency
from xtreap.graphs.rules import Rule
from xtreap.kernels import runs
from xtreap.kernels.cells import KEY, Cell, Cells, kernel, load, store
from xtreap.kernels.offers import offer
from xtreap.memory.base import Run
from xtreap_audit.compare.baselines import binary_heap

NAMES: Final = {
    "sssp": "Dijkstra's algorithm on an indexed binary heap",
    "bfs": "breadth-first search with a visited array",
    "dfs": "depth-first search with a visited array",
}
UNSEEN: Final = -1


def search(graph: Adjacency, algorithm: str, rule: Rule, source: int) -> Run:
    """A cell (value, vertex) for each vertex reached, in the order of the search."""
    if algorithm == "sssp":
        return _dijkstra(graph, rule, source)
    memory = graph.memory
    out, seen, stack = (memory.allocate(graph.vertices) for _ in range(3))
    memory.call(runs.fill, seen.start, seen.start + graph.vertices, (UNSEEN, 0))
    shared = (graph.index.start, graph.mask, seen.start, source, out.start)
    if algorithm == "bfs":
        out.length = memory.call(breadth_first, *shared)
    else:
        out.length = memory.call(depth_first, *shared, stack.start)
    return out


def _dijkstra(graph: Adjacency, rule: Rule, source: int) -> Run:
    memory, vertices = graph.memory, graph.vertices
    out, heap, places = (memory.allocate(vertices + 1) for _ in range(3))
    memory.call(runs.fill, places.start, places.start + vertices, (binary_heap.UNSEEN, 0))
    layout = (heap.start, places.start, vertices)
    size = memory.call(binary_heap.lower, *layout, 0, source, rule.start(source))
    while size:
        priority, vertex = memory.read(heap.start + 1)
        if not rule.reaches(priority, vertex):
            break
        memory.call(binary_heap.retire, *layout, size, vertex)
        memory.write(out.end, (priority, vertex))
        out.length += 1
        arcs = memory.read(graph.index.start + vertex)
        size = memory.call(lower_all, *layout, size - 1, arcs, graph.mask, rule.kind, priority)
    return out


@kernel
def lower_all(
    cells: Cells,
    heap: int,
    index: int,
    slots: int,
    size: int,
    arcs: Cell,
    mask: int,
    rule: int,
    priority: int,
) -> int:
    for at in range(arcs[0], arcs[1]):
        weight, key = load(cells, at)
        offered = offer(rule, priority, 0, 0, weight)
        size += binary_heap.lower(cells, heap, index, slots, size, key & mask, offered)
    return size


@kernel
def breadth_first(cells: Cells, index: int, mask: int, seen: int, source: int, out: int) -> int:
    """`out` is the queue as well. Return how many vertices are in it."""
    store(cells, seen + source, (0, 0))
    store(cells, out, (0, source))
    done, found = 0, 1
    while done < found:
        depth, vertex = load(cells, out + done)
        done += 1
        first, last = load(cells, index + vertex)
        for at in range(first, last):
            target = load(cells, at)[KEY] & mask
            if load(cells, seen + target)[0] == UNSEEN:
                store(cells, seen + target, (0, 0))
                store(cells, out + found, (depth + 1, target))
                found += 1
    return found


@kernel
def depth_first(
    cells: Cells, index: int, mask: int, seen: int, source: int, out: int, stack: int
) -> int:
    """A cell of the stack has the arcs that a vertex has left. Return how many were found."""
    found, height, vertex = 0, 0, source
    while vertex != UNSEEN:
        store(cells, seen + vertex, (0, 0))
        store(cells, out + found, (found, vertex))
        store(cells, stack + height, load(cells, index + vertex))
        found, height, vertex = found + 1, height + 1, UNSEEN
        while height and vertex == UNSEEN:
            at, last = load(cells, stack + height - 1)
            while at < last and vertex == UNSEEN:
                target = load(cells, at)[KEY] & mask
                at += 1
                if load(cells, seen + target)[0] == UNSEEN:
                    vertex = target
            store(cells, stack + height - 1, (at, last))
            height -= 1 if vertex == UNSEEN else 0
    return found
