"""The boxes that do not recurse: the base case, and the pile of one key."""

from dataclasses import dataclass
from typing import NamedTuple

from xtreap.kernels import cascade
from xtreap.kernels.cells import INT_MAX
from xtreap.kernels.multiset import VALUE
from xtreap.memory.base import Run
from xtreap.repository.batch import Batch, Span, size_of, span_of
from xtreap.repository.box import Box
from xtreap.repository.buffer import Buffer, buffer_before, make_buffer, merged
from xtreap.repository.events import BoxEvent
from xtreap.repository.geometry import BoxShape
from xtreap.repository.space import Space


class Layer(NamedTuple):
    """A sorted run of a base case. The buffers after the first are empty, and index its guide."""

    load: int
    buffers: tuple[Buffer, ...]


@dataclass(eq=False)
class BaseCase(Box):
    """At most λ elements in a few sorted runs, oldest first. Each has pointers into the one before.

    The paper scans one array of λ elements for each Extract (erratum 20). Here the runs shorter
    than a group are merged when they add up to one, which moves an element once for each group.
    """

    space: Space
    shape: BoxShape
    exits: Run
    load: int
    layers: tuple[Layer, ...]

    @property
    def guide(self) -> Span:
        return self.layers[-1].buffers[-1].guide

    @property
    def stored(self) -> int:
        return sum([layer.buffers[0].elements.length for layer in self.layers])

    def batched_insert(self, batch: Batch) -> Box:
        space, layers, size = self.space, self.layers, size_of(batch)
        space.report(BoxEvent.BATCHED_INSERT, self.shape, size)
        # What a Split or Sample-Up left may be less than a batch. It never stays as a run.
        kept, load = (len(layers), size) if self.load >= self.shape.batch else (0, self.load + size)
        for group in self.shape.groups:
            longer = sum([layer.load >= group for layer in layers])
            waiting = size + sum([layer.load for layer in layers[longer:]])
            if waiting >= group and longer < kept:
                kept, load = longer, waiting
        if load > size:
            space.report(BoxEvent.GROUP, self.shape, load - size)
        batch, replaced = _open(layers[kept:], batch)
        run = merged(space, batch)
        space.free(*replaced)
        return base_case(space, self.shape, self.exits, layers[:kept], run, load)

    def open(self, batch: Batch) -> tuple[Batch, list[Run]]:
        return _open(self.layers, batch)


def _open(layers: tuple[Layer, ...], batch: Batch) -> tuple[Batch, list[Run]]:
    runs = [run for layer in layers for buffer in layer.buffers for run in buffer.runs]
    return [*batch, *(layer.buffers[0].elements for layer in layers)], runs


def base_case(
    space: Space, shape: BoxShape, exits: Run, older: tuple[Layer, ...], run: Run, load: int
) -> BaseCase:
    """A base case of some layers and a fresh run.

    Whatever comes before it samples its guide for each batch, so a long guide gets an index.
    """
    if older:
        buffers = [buffer_before(space, run, [(older[-1].buffers[-1].guide, INT_MAX)])]
    else:
        buffers = [make_buffer(space, run, exits)]
    while buffers[-1].entries > shape.entrance:
        buffers.append(buffer_before(space, space.allocate(0), [(buffers[-1].guide, INT_MAX)]))
    layers = (*older, Layer(load, tuple(buffers)))
    return BaseCase(space, shape, exits, sum([layer.load for layer in layers]), layers)


@dataclass(eq=False)
class Pile(Box):
    """The sub-box of a range with only one key. No split could divide it, so it is never full.

    It is one run, which grows in place and moves when it has doubled.
    """

    space: Space
    shape: BoxShape
    exits: Run
    load: int
    buffer: Buffer

    @property
    def guide(self) -> Span:
        return self.buffer.guide

    @property
    def stored(self) -> int:
        return self.buffer.elements.length

    def has_room(self, count: int) -> bool:
        return True

    def batched_insert(self, batch: Batch) -> Box:
        space, size, (run, guide) = self.space, size_of(batch), self.buffer.runs
        space.report(BoxEvent.BATCHED_INSERT, self.shape, size)
        space.free(guide)
        is_dead = run.length and space.memory.read(run.start)[VALUE] == space.tombstone
        if is_dead or run.length + size > run.capacity:
            if not is_dead:
                space.report(BoxEvent.GROUP, self.shape, run.length)
                batch = [span_of(run), *batch]
            grown = pile(space, self.shape, self.exits, batch)
            space.free(run)
            return grown
        space.extend(run, size)
        space.merge_into(run, batch)
        return _pile_of(space, self.shape, self.exits, run)

    def open(self, batch: Batch) -> tuple[Batch, list[Run]]:
        return [*batch, self.buffer.elements], [*self.buffer.runs]


def pile(space: Space, shape: BoxShape, exits: Run, batch: Batch) -> Pile:
    run = space.allocate(size_of(batch), size_of(batch))
    space.merge_into(run, batch)
    return _pile_of(space, shape, exits, run)


def _pile_of(space: Space, shape: BoxShape, exits: Run, run: Run) -> Pile:
    """Its guide has one entry, since no stride is shorter than the run."""
    elements, guide = span_of(space.fit(run, run.end)), space.allocate(cascade.ENTRY + 1)
    end = space.memory.call(
        cascade.weave, *elements, run.length + 1, exits.start, exits.start + 1, guide.start
    )
    buffer = Buffer(elements, Span(guide.start, end), (run, space.fit(guide, end + 1)))
    return Pile(space, shape, exits, run.length, buffer)
