"""The recursive x-box: input buffer, upper level, middle buffer, lower level, output buffer.

Each buffer's guide samples what a Search reads next. A guide changes only while all that a Search
reads before it is empty or being rewritten, so no pointer is ever patched.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from xtreap.kernels.cells import INT_MAX, INT_MIN, KEY
from xtreap.memory.base import Run
from xtreap.repository.base import base_case, pile
from xtreap.repository.batch import Batch, Span, divide, size_of, span_of
from xtreap.repository.box import Box
from xtreap.repository.buffer import (
    Buffer,
    allocate_buffer,
    buffer_before,
    copy_of,
    lookahead_to,
    make_buffer,
    merged,
)
from xtreap.repository.events import BoxEvent
from xtreap.repository.geometry import BoxShape
from xtreap.repository.space import Space
from xtreap.repository.split import cut, exits_for


class Part(NamedTuple):
    """A sub-box. Its key range starts after that of the part before."""

    box: Box
    last_key: int


class Level(NamedTuple):
    """Sub-boxes over disjoint key ranges, with the buffer above them."""

    buffer: Buffer
    parts: list[Part]
    load: int  # the cells put in since Sample-Up
    stored: int

    def insert(self, space: Space, shape: BoxShape, batch: Batch) -> "Level":
        """Pass each range of batch and buffer that is worth it to its sub-box. Keep the others."""
        load, least = self.load + size_of(batch), self.parts[0].box.shape.batch
        batch = [*batch, self.buffer.elements]
        space.report(BoxEvent.LEVEL_INSERT, shape, size_of(batch))
        kept = allocate_buffer(space, min(size_of(batch), len(self.parts) * (least - 1)))
        parts: list[Part] = []
        first_key, staying = INT_MIN, 0
        for part in self.parts:
            share, batch = divide(space.memory, batch, part.last_key)
            if (size := size_of(share)) < least:
                space.merge_into(kept, share)
                staying += size
                parts.append(part)
            elif part.box.has_room(size):
                parts.append(Part(part.box.batched_insert(share), part.last_key))
            else:
                parts += _split(part, first_key, share)
            first_key = part.last_key + 1
        space.report(BoxEvent.KEEP, shape, staying)
        space.free(*self.buffer.runs)
        return _make_level(space, kept, parts, load)

    def flush_into(self, space: Space, out: Run, batch: Batch) -> None:
        batch = [*batch, self.buffer.elements]
        for box, last_key in self.parts:
            share, batch = divide(space.memory, batch, last_key)
            box.flush_into(out, share)
            space.free(box.exits)
        space.free(*self.buffer.runs)

    def flush(self, space: Space, batch: Batch) -> Run:
        out = space.allocate(self.stored + size_of(batch))
        self.flush_into(space, out, batch)
        return space.fit(out, out.end)


@dataclass(eq=False)
class XBox(Box):
    """`upper` includes the input buffer, and `lower` the middle buffer."""

    space: Space
    shape: BoxShape
    exits: Run
    load: int
    upper: Level
    lower: Level
    output: Buffer

    @property
    def guide(self) -> Span:
        return self.upper.buffer.guide

    @property
    def stored(self) -> int:
        return self.upper.stored + self.lower.stored + self.output.elements.length

    def batched_insert(self, batch: Batch) -> Box:
        """The paper's batches have at most x/2 elements. A larger one is taken in one pass."""
        space, shape, size = self.space, self.shape, size_of(batch)
        space.report(BoxEvent.BATCHED_INSERT, shape, size)
        if self.upper.load + size <= shape.levels[0]:
            return replace(
                self, load=self.load + size, upper=self.upper.insert(space, shape, batch)
            )
        space.report(BoxEvent.UPPER_OVERFLOW, shape, self.upper.load + size)
        if self.lower.load + self.upper.stored + size > shape.levels[1]:
            space.report(BoxEvent.LOWER_OVERFLOW, shape, self.stored + size)
            return initialize(space, shape, self.flush(batch), self.exits)
        run = self.upper.flush(space, batch)
        lower = self.lower.insert(space, shape, [span_of(run)])
        space.free(run)
        upper = _sample_up(space, self.upper.parts[0].box.shape, lower.buffer)
        return replace(self, load=self.load + size, upper=upper, lower=lower)

    def open(self, batch: Batch) -> tuple[Batch, list[Run]]:
        run = self.flush(batch)
        return [span_of(run)], [run]

    def flush_into(self, out: Run, batch: Batch) -> None:
        """Base cases merge what comes from above on the way. Deeper boxes would pass it twice."""
        space, output = self.space, self.output
        if self.shape.depth == 1:
            runs = [self.upper.flush(space, batch)]
            self.lower.flush_into(space, out, [span_of(runs[0]), output.elements])
        else:
            runs = [self.upper.flush(space, ()), self.lower.flush(space, ())]
            space.merge_into(out, [*batch, *map(span_of, runs), output.elements])
        space.free(*runs, *output.runs)


def initialize(space: Space, shape: BoxShape, run: Run, exits: Run) -> Box:
    """A box with a fresh sorted run in its output buffer. It keeps the run and `exits`."""
    load = run.length
    space.report(BoxEvent.INITIALIZE, shape, load)
    if shape.sub is None:
        return base_case(space, shape, exits, (), run, load)
    output = make_buffer(space, run, exits)
    lower = _sample_up(space, shape.sub, output)
    upper = _sample_up(space, shape.sub, lower.buffer)
    return XBox(space, shape, exits, load, upper, lower, output)


def _sample_up(space: Space, sub: BoxShape, below: Buffer) -> Level:
    """A level without elements, whose sub-boxes share out a lookahead to the buffer below."""
    lookahead = lookahead_to(space, [(below.guide, INT_MAX)])
    parts = []
    for start in range(lookahead.start, lookahead.end, sub.exits):
        end = min(start + sub.exits, lookahead.end)
        last_key = space.memory.read(end)[KEY] if end < lookahead.end else INT_MAX
        exits = copy_of(space, Span(start, end))
        parts.append(Part(initialize(space, sub, space.allocate(0), exits), last_key))
        if last_key == INT_MAX:
            break
    space.free(lookahead)
    return _make_level(space, space.allocate(0), parts, 0)


def _make_level(space: Space, run: Run, parts: list[Part], load: int) -> Level:
    stored = run.length + sum([box.stored for box, _ in parts])
    buffer = buffer_before(space, run, [(box.guide, last_key) for box, last_key in parts])
    return Level(buffer, parts, load, stored)


def _split(part: Part, first_key: int, batch: Batch) -> Iterator[Part]:
    """Replace a sub-box that has no room for a batch by ones that are at most two thirds full."""
    space, shape, old = part.box.space, part.box.shape, part.box
    space.report(BoxEvent.SPLIT, shape, old.load + size_of(batch))
    (batch, replaced), most = old.open(batch), 2 * shape.capacity // 3
    for piece, last_key, is_pile in cut(space.memory, batch, first_key, part.last_key, most):
        exits = copy_of(space, exits_for(space.memory, span_of(old.exits), first_key, last_key))
        if is_pile:
            space.report(BoxEvent.PILE, shape, size_of(piece))
            yield Part(pile(space, shape, exits, piece), last_key)
        else:
            yield Part(initialize(space, shape, merged(space, piece), exits), last_key)
        first_key = last_key + 1
    space.free(*replaced, old.exits)
