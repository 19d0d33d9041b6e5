"""Splits a search's transfers into its parts, and holds each to a bound from the search's counts.

proofs_notes/repository.md derives the bounds. Amounts are in cells, B to a transfer.
"""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

from xtreap.files.text import Progress
from xtreap.graphs.adjacency import Adjacency
from xtreap.graphs.rules import Rule
from xtreap.graphs.search import Search
from xtreap.graphs.sorting import digit_bits_for
from xtreap.memory.base import Run
from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap.structure.geometry import Geometry
from xtreap_audit.costs.amounts import Amount, Unit, ceil_div
from xtreap_audit.costs.ledger import Ledger
from xtreap_audit.queue.analysis import bounds as queue_bounds
from xtreap_audit.repository.bounds import TreeBounds
from xtreap_audit.repository.contracts import ENDS, MOVE, READ, WRITE
from xtreap_audit.repository.meter import charged

PARTS: Final = {
    "queue": "The queue's steps beyond its head cost no more than its bound for these counts.",
    "visits": "A vertex costs an Extract, a scan of its arcs, and at worst a cache refilled.",
    "announcing": "Sorting the arcs for the tree costs a few radix passes.",
    "tree": "The tree's Inserts cost no more than its bound for these counts.",
    "results": "Finding the parents costs a radix sort of the vertices and the offers.",
}


class MeteredSearch(Search):
    """`parts` has the transfers of each part, without those of the parts that it calls."""

    def __init__(self, graph: Adjacency, rule: Rule, geometry: Geometry) -> None:
        assert isinstance(graph.memory, SimulatedMemory)
        self.parts: Counter[str] = Counter(dict.fromkeys(PARTS, 0))
        self._memory, self._part = graph.memory, "announcing"
        self._seen = charged(self._memory)
        super().__init__(graph, rule, geometry)
        steps = {
            "queue": (self.queue, "update", "update_many", "peek_min"),
            "visits": (self, "_visit"),
            "tree": (self.tree, "insert_many", "insert_sorted"),
            "results": (self, "_in_vertex_order"),
        }
        for part, (owner, *names) in steps.items():
            for name in map(str, names):
                setattr(owner, name, self._within(part)(getattr(owner, name)))

    def run(self, source: int, target: int | None = None, progress: Progress | None = None) -> Run:
        with self._within("announcing"):
            return super().run(source, target, progress)

    def judge(self, cache: Cache, judged: bool) -> Ledger:
        """A ledger with the whole search as its one operation."""
        ledger = Ledger(Unit("transfers", cache.block))
        allowed = self._allowed(cache) if judged else {}
        for part, bound in allowed.items():
            ledger.gauge(part, PARTS[part]).hold(self.parts[part] * cache.block, bound)
        total = sum(allowed.values()) if judged else None
        ledger.enter("search", sum(self.parts.values()) * cache.block, total)
        return ledger

    @contextmanager
    def _within(self, part: str) -> Iterator[None]:
        outer = self._switch(part)
        try:
            yield
        finally:
            self._switch(outer)

    def _switch(self, part: str) -> str:
        before, now = self._part, charged(self._memory)
        self.parts[before] += now - self._seen
        self._part, self._seen = part, now
        return before

    def _allowed(self, cache: Cache) -> dict[str, Amount]:
        calls, visited, block = self.calls, self.visited, cache.block
        vertices, arcs, reached = self.graph.vertices, self.graph.arcs.length, calls.extract_min
        tree = TreeBounds(self.tree.geometry, cache, calls.insert)
        searching = reached * tree.extract(ceil_div(calls.extracted, reached))
        # An Extract's values are merge sorted, out of the cache if there are very many.
        ordering = (
            2 * MOVE * calls.extracted * (1 + max(0, math.ceil(math.log2(vertices / cache.memory))))
        )
        streaming = READ * (arcs + calls.extracted) + 2 * MOVE * calls.update
        rounds, table = ceil_div(reached, visited.capacity), 1 << visited.recent[1]
        # Each round but the last moves its vertices' arcs, in batches that may be sifted.
        batches = self._sorting(arcs, ceil_div(2 * arcs, vertices), cache) + 2 * MOVE * arcs
        batches += (2 * READ + MOVE) * arcs + (4 + 2 * ENDS) * block * reached
        lists = self._sorting(arcs, 1, cache) + READ * arcs + 2 * WRITE * vertices
        offers = 0 if self.rule.names_parent else calls.update
        results = reached + offers
        return {
            "queue": queue_bounds.total(
                self.queue.geometry,
                cache,
                updates=calls.update + 1,
                keys=reached,
                extractions=reached,
            ),
            "visits": searching + 2 * (ordering + streaming) + reached * WRITE * cache.memory,
            "announcing": rounds * MOVE * (table + 4 * ENDS * block)
            + (rounds > 1) * (lists + batches),
            "tree": tree.total(visited.batches, 0, 0),
            "results": self._sorting(results, 2, cache) + (MOVE + WRITE) * reached + READ * offers,
        }

    def _sorting(self, cells: int, sorts: int, cache: Cache) -> int:
        """So many radix sorts, of so many cells in all: a count and a move a digit, and a copy."""
        bits = digit_bits_for(self.queue.geometry.lam)
        passes = ceil_div(self.graph.width, bits)
        ends = (READ + MOVE) * ((1 << bits) + 2 * ENDS * cache.block)
        parts = min(sorts << bits, sorts + (cells >> bits))
        return (passes * (READ + MOVE) + MOVE) * cells + (passes + 1) * parts * ends
