"""Tells a vertex which of its out-neighbours are visited, without a random access for each arc.

A visited vertex is inserted in the repository tree under each of its in-neighbours, so one look-up
gives the answer. The latest vertices wait in a hash table of O(λ) cells, which stays in any cache
that holds a base case. So the tree gets long batches, and no arc between two of those vertices.
"""

from typing import Final

from xtreap.graphs.adjacency import Adjacency, transpose
from xtreap.graphs.sorting import digit_bits_for, sort_low_bits
from xtreap.kernels import arcs, runs, table
from xtreap.memory.base import Run
from xtreap.repository.tree import Tree
from xtreap.structure.workspace import Workspace

# Of λ: the recent vertices, and the unsorted elements that go to the tree at a time.
RECENT_SHARE: Final = 1 / 8
SLICE_SHARE: Final = 1 / 4
# Of V: the longest batch, and the least for which a pass over all vertices is worth its cost.
BATCH_MOST: Final = 4
BATCH_DENSE: Final = 1 / 2


class Visited:
    """The recent vertices are those of `settled` from position `since` on."""

    def __init__(self, space: Workspace, graph: Adjacency, tree: Tree) -> None:
        self._space, self._graph, self._tree = space, graph, tree
        self.capacity = min(graph.vertices, max(1, int(RECENT_SHARE * tree.geometry.lam)))
        bits = (2 * self.capacity - 1).bit_length()
        self.recent = space.allocate(1 << bits).start, bits
        self.since = 0
        self.inserted = 0
        self.batches = 0
        self._incoming = self._flags = Run()
        self._digit_bits = digit_bits_for(tree.geometry.lam)
        self._clear()

    def pass_on(self, settled: Run) -> None:
        """Move the recent vertices to the tree. The first call sorts the lists of in-neighbours."""
        space, graph, memory = self._space, self._graph, self._space.memory
        if not self._incoming.length:
            self._incoming = transpose(space, graph, self._digit_bits)
        lists, at = (self._incoming.start, graph.width, graph.mask), settled.start + self.since
        while at < settled.end:
            batch = space.allocate(min(graph.arcs.length + 1, BATCH_MOST * graph.vertices))
            room = batch.start, batch.start + batch.capacity
            at, end = memory.call(arcs.announce, at, settled.end, lists, self.recent, *room)
            space.fit(batch, end)
            if batch.length >= max(BATCH_DENSE * graph.vertices, self._tree.geometry.lam):
                batch = self._sifted(batch, settled)
                self._tree.insert_sorted(batch)
                self.batches += 1
            else:
                self._insert(batch)
            self.inserted += batch.length
            space.free(batch)
        self.since = settled.length
        self._clear()

    def _sifted(self, batch: Run, settled: Run) -> Run:
        """The batch in order, without the keys that are visited and so will never be extracted."""
        space, memory, vertices = self._space, self._space.memory, self._graph.vertices
        if not self._flags.capacity:
            self._flags = space.allocate(vertices)
            memory.call(runs.fill, self._flags.start, self._flags.start + vertices, (0, 0))
        flags = self._flags  # Its length counts the vertices flagged.
        memory.call(arcs.flag, settled.start + flags.length, settled.end, flags.start)
        flags.length = settled.length
        batch = sort_low_bits(space, batch, self._graph.width, self._digit_bits)
        space.fit(batch, memory.call(arcs.drop_flagged, batch.start, batch.end, flags.start))
        return batch

    def _insert(self, batch: Run) -> None:
        step = max(1, int(SLICE_SHARE * self._tree.geometry.lam))
        for start in range(batch.start, batch.end, step):
            values, keys = self._space.memory.get(start, min(batch.end, start + step))
            self._tree.insert_many(keys, values)
            self.batches += 1

    def _clear(self) -> None:
        start, bits = self.recent
        self._space.memory.call(runs.fill, start, start + (1 << bits), (table.FREE, 0))
