"""What a priority means in each search. `xtreap.kernels.offers` computes the offers."""

from typing import NamedTuple

import numpy as np

from xtreap.files.arcs import Weights
from xtreap.kernels import offers
from xtreap.kernels.cells import INT_MAX, INT_MIN
from xtreap.kernels.offers import BREADTH_FIRST, DEPTH_FIRST, FLOATS, INTEGERS, MAX_WIDTH
from xtreap.memory.base import Words


class DistanceOverflow(Exception):
    """The nearest vertex that is left is too far from the source."""

    def __init__(self, vertex: int) -> None:
        self.vertex = vertex


class Rule(NamedTuple):
    """A priority is, by `kind`:

    BREADTH_FIRST  (depth, parent).
    DEPTH_FIRST    -(the parent's preorder number, parent). The search goes on from the vertex
                   visited last among those with an unvisited neighbour, to the least such
                   neighbour. That is the least element, so there is no stack.
    INTEGERS       the distance less 2^63, which has room for a distance plus any weight. So a sum
                   that is too large is refused only if it is the shortest.
    FLOATS         the distance's bits. An arc of infinite weight offers INT_MAX, which is no path.
    """

    kind: int

    @property
    def names_parent(self) -> bool:
        """Whether a priority has room for the parent. If not, the search finds it afterwards."""
        return self.kind in (BREADTH_FIRST, DEPTH_FIRST)

    @property
    def lowest(self) -> int:
        """No priority is less."""
        return 0 if self.kind in (BREADTH_FIRST, FLOATS) else INT_MIN

    @property
    def largest(self) -> int:
        """The largest priority with which a vertex is reached."""
        ends = {BREADTH_FIRST: 1 << 2 * MAX_WIDTH, INTEGERS: 0, FLOATS: offers.INFINITY}
        return ends[self.kind] - 1 if self.kind in ends else INT_MAX

    def start(self, source: int) -> int:
        """The source's priority."""
        return {BREADTH_FIRST: source, DEPTH_FIRST: -source, INTEGERS: INT_MIN}.get(self.kind, 0)

    def reaches(self, priority: int, vertex: int) -> bool:
        """Whether the least element is a vertex to visit. If not, the search is over."""
        if priority > self.largest and (self.kind, priority) != (FLOATS, INT_MAX):
            raise DistanceOverflow(vertex)
        return priority <= self.largest

    def settle(self, priorities: Words, vertices: Words, first: int) -> tuple[Words, Words]:
        """The words of the values, and the parents, of vertices extracted after `first` others."""
        mask = (1 << MAX_WIDTH) - 1
        if self.kind == BREADTH_FIRST:
            return priorities >> MAX_WIDTH, priorities & mask
        if self.kind == DEPTH_FIRST:
            return np.arange(first, first + len(vertices)), -priorities & mask
        return priorities, vertices

    def values(self, words: Words) -> Weights:
        """The values that the user sees."""
        if self.kind == FLOATS:
            return words.view(np.float64)
        return words ^ INT_MIN if self.kind == INTEGERS else words


def rule_for(algorithm: str, floats: bool) -> Rule:
    kinds = {"sssp": FLOATS if floats else INTEGERS, "bfs": BREADTH_FIRST, "dfs": DEPTH_FIRST}
    return Rule(kinds[algorithm])
