"""Turns a picture into a real treap, and a real treap into a picture."""

from dataclasses import replace
from typing import Final

from xtreap.kernels.cells import HIGHEST, KEY, LOWEST, Cell
from xtreap.memory.base import Run
from xtreap.memory.plain import PlainMemory
from xtreap.structure.batch import elements_only
from xtreap.structure.geometry import Geometry
from xtreap.structure.level import Level
from xtreap.structure.lone import LoneTreap
from xtreap.structure.parts import Treap
from xtreap.structure.workspace import Workspace
from xtreap_invariants.capture import parts
from xtreap_proofs.errata.picture import LAM, Buffer, Picture, Subtreap, by_key
from xtreap_spec.rep import Element
from xtreap_spec.snapshot import Elements

# With these shares the real buffers and levels hold as much as the paper's.
GEOMETRY: Final = replace(Geometry(LAM, 1).with_paper_fractions(), base_fill=1, level=1 / 4)


def new_run(space: Workspace, elements: Elements) -> Run:
    run = space.allocate(len(elements))
    for address, (priority, key) in enumerate(elements, run.start):
        space.memory.write(address, (int(priority), key))
    run.length = len(elements)
    return run


def give(treap: Treap, elements: Elements) -> None:
    """Batched-Insert."""
    run = new_run(treap.space, by_key(elements))
    treap.batched_insert(elements_only(run).borrowed())
    treap.space.free(run)


def column(treap: Treap) -> tuple[list[Treap], list[Level]]:
    """A treap's own buffers and levels, from above to below."""
    buffers, levels = parts(treap)
    return [*buffers] or [treap], levels


def load(picture: Picture) -> LoneTreap:
    lone = LoneTreap(PlainMemory(), GEOMETRY.shape(picture.x))
    _fill(lone.treap, picture)
    return lone


def draw(treap: Treap, x: int) -> Picture:
    """Kills are left out, so the picture may have stale copies that they will remove."""
    buffers, levels = column(treap)
    drawn = [Buffer(_read(each, each.front), _read(each, _rear(each))) for each in buffers]
    if not levels:
        return Picture(x, drawn[0])
    upper, lower = map(_draw_level, levels)
    return Picture(x, drawn[0], upper, drawn[1], lower, drawn[2])


def _rear(buffer: Treap) -> Run:
    return list(buffer.runs())[1]


def _read(buffer: Treap, run: Run) -> Elements:
    return tuple(map(Element._make, buffer.space.memory.inspect(run.start, run.end)))


def _draw_level(level: Level) -> tuple[Subtreap, ...]:
    subtreaps = []
    index = level.memory.inspect(level.index.start, level.index.end)
    for subtreap, entry in zip(level.subtreaps, index, strict=True):
        inner = draw(subtreap, level.sizes.sub.x)
        others = by_key(inner.top.rear + inner.stored(1))
        subtreaps.append(Subtreap(Buffer(inner.top.front, others), entry[KEY]))
    return tuple(subtreaps)


def _limit(front: Elements, behind: Elements) -> Cell:
    if not behind:
        return HIGHEST
    return (int(max(front).priority), max(front).key) if front else LOWEST


def _floor(below: Elements) -> Cell:
    """The highest that these elements allow."""
    return (int(min(below).priority), min(below).key - 1) if below else HIGHEST


def _fill(treap: Treap, picture: Picture) -> None:
    space = treap.space
    buffers, levels = column(treap)
    for position, buffer in enumerate(buffers):
        (drawn,) = picture.stages[2 * position]
        behind = drawn.rear + picture.stored(2 * position + 1)
        # An insert cuts its batch at the limit, and no buffer of a picture overflows.
        buffer.limit = _limit(drawn.front, behind)
        give(buffer, drawn.elements)
    for level, subtreaps in zip(levels, (picture.upper, picture.lower), strict=False):
        level.floor = _floor(picture.stored(level.place[-1] + 1))
        level.index = space.allocate(len(subtreaps))
        for drawn, least_key in subtreaps:
            level.subtreaps.append(level.new_treap(space, level.sizes.sub, level.place, False))
            _fill(level.subtreaps[-1], Picture(level.sizes.sub.x, top=drawn))
            space.memory.write(level.index.end, (0, least_key))
            level.index.length += 1
            level.greatest = max([least_key, *(element.key for element in drawn.elements)])
        level.recount()
