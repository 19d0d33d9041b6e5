"""The search of Theorems 4 and 5: extract a vertex, update its unvisited neighbours."""

from dataclasses import dataclass
from typing import Final

from xtreap.files.text import Progress
from xtreap.graphs.adjacency import Adjacency
from xtreap.graphs.rules import Rule
from xtreap.graphs.scratch import slices
from xtreap.graphs.sorting import digit_bits_for, sort_low_bits
from xtreap.graphs.visited import Visited
from xtreap.kernels import arcs, visit
from xtreap.kernels.cells import KEY
from xtreap.memory.base import Run
from xtreap.repository.geometry import BoxGeometry
from xtreap.repository.tree import Tree
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import Queue
from xtreap.structure.workspace import Workspace

REPORT_EVERY: Final = 256


@dataclass
class Calls:
    """The operations made. For each ExtractMin there is one Extract, which only reads the tree."""

    extract_min: int = 0
    update: int = 0
    insert: int = 0
    extracted: int = 0  # the elements that the Extracts gave


class Search:
    """One search, in the graph's memory. It frees nothing at its end: close the memory."""

    def __init__(self, graph: Adjacency, rule: Rule, geometry: Geometry) -> None:
        self.graph = graph
        self.rule = rule
        # No visited vertex is ever updated, so the queue need not remember the extracted keys.
        self.queue = Queue(graph.memory, geometry, reinsert=True)
        self.tree = Tree(graph.memory, BoxGeometry(geometry.lam, geometry.alpha))
        self.calls = Calls()
        self._space = space = Workspace(graph.memory)
        self.visited = Visited(space, graph, self.tree)
        #: The cell (priority, vertex) for each vertex reached so far, in that order.
        self.settled = space.allocate(graph.vertices)
        self._offers = space.allocate(graph.vertices if rule.names_parent else graph.arcs.length)
        self._values = space.allocate((3 * graph.vertices + 1) // 2)

    def run(self, source: int, target: int | None = None, progress: Progress | None = None) -> Run:
        """A cell (value, parent << width | vertex) for each vertex reached, in vertex order.

        With a `target`, stop there.
        """
        settled, visited, memory = self.settled, self.visited, self.graph.memory
        self.queue.update(source, self.rule.start(source))
        while (least := self.queue.peek_min()) is not None and self.rule.reaches(*least):
            if settled.length == visited.since + visited.capacity:
                visited.pass_on(settled)
                self.calls.insert = visited.inserted
            self._visit(-1 if target is None else target)
            if target is not None and memory.read(settled.end - 1)[KEY] == target:
                break
            if progress is not None and not settled.length % REPORT_EVERY:
                progress(settled.length, self.graph.vertices)
        return self._in_vertex_order()

    def _visit(self, target: int) -> None:
        """Run the loop in a kernel, up to the next step that needs more than the queue's head."""
        graph, rule, tree, head = self.graph, self.rule, self.tree, self.queue.head
        settled, offers, before = self.settled, self._offers, self.settled.length
        stop = min(
            graph.vertices,
            self.visited.since + self.visited.capacity,
            before + head.size - head.kills.length,
            before + REPORT_EVERY - before % REPORT_EVERY,
        )
        assert head.limit is not None
        hits, values = self._space.allocate(tree.path), self._values
        settled.length, state, (start, end), offered, extracted = graph.memory.call(
            visit.visit,
            (graph.index.start, graph.vertices, graph.mask, target),
            (rule.kind, rule.lowest, rule.largest, int(not rule.names_parent)),
            (tree.inbox.end, tree.inbox.length, tree.entrance, tree.space.tombstone),
            (hits.start, hits.start + hits.capacity, values.start, values.start + values.capacity),
            self.visited.recent,
            (head.elements.start, head.table.start, head.bits, head.heap.start),
            head.limit,
            (head.loaded, head.size, head.kills.end),
            (head.first, head.elements.length, head.room, head.heap.length),
            (settled.start, before, stop),
            (offers.end, offers.start + offers.capacity),
        )
        self._space.free(hits)
        if settled.length == before:
            raise AssertionError("the least element is out of range, or its offers have no room")
        head.first, head.seen, head.room, head.heap.length = state
        head.elements.length = head.seen
        head.kills_seen = head.kills.length = head.kills.length + settled.length - before
        for first, last in slices(start, end):
            priorities, keys = graph.memory.get(first, last)
            self.queue.update_many(keys & graph.mask, priorities)
        offers.length = 0 if rule.names_parent else end - offers.start
        self.calls.extract_min = settled.length
        self.calls.update += offered
        self.calls.extracted += extracted

    def _in_vertex_order(self) -> Run:
        """A parent is the first vertex that offered the final priority.

        Offers go only to unvisited vertices, so parents form no cycle, even along zero weights.
        """
        graph, space, memory, order = self.graph, self._space, self.graph.memory, self.settled
        digit_bits = digit_bits_for(self.tree.geometry.lam)
        named = space.allocate(order.length)
        for start, end in slices(0, order.length):
            priorities, vertices = memory.get(order.start + start, order.start + end)
            words, parents = self.rule.settle(priorities, vertices, start)
            memory.put(named.start + start, words, parents << graph.width | vertices)
        named.length = order.length
        named = sort_low_bits(space, named, graph.width, digit_bits)
        if not self.rule.names_parent:
            offers = sort_low_bits(space, self._offers, graph.width, digit_bits)
            memory.call(arcs.adopt, named.start, named.end, graph.mask, offers.start, offers.end)
        return named
