"""A buffer: sorted elements, and the guide that holds its lookahead pointers."""

from collections.abc import Sequence
from typing import NamedTuple

from xtreap.kernels import cascade, runs
from xtreap.kernels.cells import INT_MIN
from xtreap.memory.base import Run
from xtreap.repository.batch import Batch, Span, size_of, span_of
from xtreap.repository.space import Space


class Buffer(NamedTuple):
    elements: Span
    guide: Span
    runs: tuple[Run, ...]  # where both are

    @property
    def entries(self) -> int:
        return self.guide.length // cascade.ENTRY


def allocate_buffer(space: Space, elements: int) -> Run:
    """A run for so many elements, with addresses after them that most guides fit in."""
    return space.allocate(elements, elements // 4 + 32)


def merged(space: Space, batch: Batch) -> Run:
    """The live elements of a batch, in such a run."""
    run = allocate_buffer(space, size_of(batch))
    space.merge_into(run, batch)
    return run


def make_buffer(space: Space, run: Run, lookahead: Run) -> Buffer:
    """A buffer of a fresh sorted run. The lookahead is only read.

    The guide follows the elements if it can, so that a short buffer is one stretch of memory.
    """
    elements, stride = span_of(space.fit(run, run.end)), space.geometry.stride
    cells = cascade.ENTRY * (elements.length // stride + lookahead.length) + 1
    if run.length + cells <= run.capacity:
        space.extend(run, cells)
        home = run
    else:
        home = space.allocate(cells)
    end = space.memory.call(cascade.weave, *elements, stride, *span_of(lookahead), home.end)
    guide = Span(home.end, end)
    space.fit(home, end + 1)
    return Buffer(elements, guide, (run,) if home is run else (run, home))


def buffer_before(space: Space, run: Run, guides: Sequence[tuple[Span, int]]) -> Buffer:
    """A buffer from which a Search goes on into one of some guides."""
    lookahead = lookahead_to(space, guides)
    buffer = make_buffer(space, run, lookahead)
    space.free(lookahead)
    return buffer


def lookahead_to(space: Space, guides: Sequence[tuple[Span, int]]) -> Run:
    """A lookahead into guides, each with the last key that it serves. With none, Search ends."""
    stride = space.geometry.stride
    cells = sum([guide.length for guide, _ in guides]) // (cascade.ENTRY * stride)
    out = space.allocate(max(1, len(guides)) + cells)
    if not guides:
        space.memory.write(out.start, (cascade.NOWHERE, INT_MIN))
        return space.fit(out, out.start + 1)
    end, fence = out.start, INT_MIN
    for guide, last_key in guides:
        end = space.memory.call(cascade.sample, *guide, stride, fence, end)
        fence = last_key
    return space.fit(out, end)


def copy_of(space: Space, pointers: Span) -> Run:
    out = space.allocate(pointers.length)
    return space.fit(out, space.memory.call(runs.copy, *pointers, out.start))
