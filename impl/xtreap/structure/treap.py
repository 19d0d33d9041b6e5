"""Builds x-treaps: three buffers and two levels of subtreaps, or a base case."""

from xtreap.structure.base_case import BaseCase
from xtreap.structure.buffer import Buffer
from xtreap.structure.events import Place
from xtreap.structure.geometry import BufferSizes, LevelSizes, Shape
from xtreap.structure.level import Level
from xtreap.structure.parts import Treap
from xtreap.structure.workspace import Workspace


def new_treap(space: Workspace, shape: Shape, within: Place = (), last: bool = True) -> Treap:
    """An empty treap. `within` is the place of the level that it is part of, if any."""
    if shape.sub is None:
        return BaseCase(space, shape, (*within, 0), last)
    top = buffer = Buffer(space, shape.buffers[0], (*within, 0), last)
    for level, below in zip(shape.levels, shape.buffers[1:], strict=True):
        buffer = extend(buffer, level, below)
    return top


def extend(buffer: Buffer, level: LevelSizes, below: BufferSizes) -> Buffer:
    """Put an empty level and a new buffer under a buffer that has none, and return the new one."""
    *within, position = buffer.place
    new = Buffer(buffer.space, below, (*within, position + 2), buffer.last)
    buffer.level = Level(level, (*within, position + 1), new, new_treap)
    return new
