"""A graph on the vertices 0 to V - 1, as lists of arcs in a memory."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from xtreap.errors import InputError
from xtreap.graphs.scratch import slices
from xtreap.graphs.sorting import MAX_DIGIT_BITS, sort_low_bits
from xtreap.kernels import arcs as kernels
from xtreap.kernels import runs
from xtreap.kernels.offers import MAX_WIDTH
from xtreap.memory.base import Memory, Run, Words
from xtreap.structure.workspace import Workspace, view


@dataclass(frozen=True)
class Adjacency:
    """`arcs` is sorted by source, then target, and has no self-loop and no parallel arc.

    Cell v of `index` has the start and the end of v's arcs. With `floats`, a weight is the bit
    pattern of a float, which has the same order.
    """

    memory: Memory
    arcs: Run
    index: Run
    vertices: int
    floats: bool

    @property
    def width(self) -> int:
        return width_for(self.vertices)

    @property
    def mask(self) -> int:
        return (1 << self.width) - 1

    def copy_to(self, memory: Memory) -> "Adjacency":
        space = Workspace(memory)
        arcs = space.allocate(self.arcs.length)
        for start, end in slices(self.arcs.start, self.arcs.end):
            memory.put(arcs.end, *self.memory.get(start, end))
            arcs.length += end - start
        index = index_lists(space, arcs, self.width, self.vertices)
        return Adjacency(memory, arcs, index, self.vertices, self.floats)


def width_for(vertices: int) -> int:
    return max(1, (vertices - 1).bit_length())


def build(
    memory: Memory,
    chunks: Iterable[tuple[Words, Words, Words]],
    count: int,
    vertices: int,
    floats: bool,
) -> Adjacency:
    """Sort `count` arcs, given as sources, targets and weights. Parallel ones keep the least."""
    width = width_for(vertices)
    if width > MAX_WIDTH:
        raise InputError(f"a graph has at most 2^{MAX_WIDTH} vertices, not {vertices}")
    space = Workspace(memory)
    arcs = space.allocate(count)
    for sources, targets, weights in chunks:
        keys, loops = sources << width | targets, sources == targets
        if np.any(loops):
            keys, weights = keys[~loops], weights[~loops]
        memory.put(arcs.end, weights, keys)
        arcs.length += len(keys)
    arcs = sort_low_bits(space, arcs, 2 * width, MAX_DIGIT_BITS)
    space.fit(arcs, memory.call(runs.drop_duplicates, arcs.start, arcs.end))
    return Adjacency(memory, arcs, index_lists(space, arcs, width, vertices), vertices, floats)


def transpose(space: Workspace, graph: Adjacency, digit_bits: int) -> Run:
    """The index of a copy of the arcs that is sorted by target, then source."""
    arcs = sort_low_bits(space, view(graph.arcs.start, graph.arcs.end), graph.width, digit_bits)
    return index_lists(space, arcs, 0, graph.vertices)


def index_lists(space: Workspace, arcs: Run, shift: int, vertices: int) -> Run:
    index, mask = space.allocate(vertices), (1 << width_for(vertices)) - 1
    space.memory.call(kernels.index_lists, arcs.start, arcs.end, shift, mask, index.start, vertices)
    index.length = vertices
    return index
