"""The chain of x-boxes of growing size. Each function runs within a transaction."""

from xtreap.kernels.cells import INT_MAX
from xtreap.memory.base import Run
from xtreap.repository.batch import Batch, size_of, span_of
from xtreap.repository.box import Box
from xtreap.repository.buffer import lookahead_to, merged
from xtreap.repository.events import BoxEvent
from xtreap.repository.space import Space
from xtreap.repository.xbox import initialize


def push(space: Space, boxes: list[Box], batch: Batch) -> list[Box]:
    """Insert a batch in the first box with room for it and for all that the boxes before hold."""
    position, size = 0, size_of(batch)
    while position < len(boxes) and not boxes[position].has_room(size):
        space.report(BoxEvent.CHAIN_OVERFLOW, boxes[position].shape, boxes[position].load + size)
        size += boxes[position].stored
        position += 1
    if position == len(boxes):
        return chain_of(space, flush(space, boxes, batch), position)
    if not position:
        return [boxes[0].batched_insert(batch), *boxes[1:]]
    run = flush(space, boxes[:position], batch)
    box = boxes[position].batched_insert([span_of(run)])
    space.free(run)
    return _restore(space, position, [box, *boxes[position + 1 :]])


def flush(space: Space, boxes: list[Box], batch: Batch) -> Run:
    """The live elements of some boxes and a batch, as one run. The boxes are freed."""
    if not boxes:
        return merged(space, batch)
    run = boxes[0].flush(batch)
    for box in boxes[1:]:
        smaller, run = run, box.flush([span_of(run)])
        space.free(smaller)
    space.free(*(box.exits for box in boxes))
    return run


def chain_of(space: Space, run: Run, position: int = 0) -> list[Box]:
    """A chain with a run in its last box, which is at least at this position."""
    if not run.length:
        space.free(run)
        return []
    while run.length > space.geometry.chain(position).capacity:
        position += 1
    last = initialize(space, space.geometry.chain(position), run, lookahead_to(space, []))
    return _restore(space, position, [last])


def _restore(space: Space, missing: int, boxes: list[Box]) -> list[Box]:
    """Put empty boxes in the chain's first places, each with pointers into the next."""
    for position in reversed(range(missing)):
        exits = lookahead_to(space, [(boxes[0].guide, INT_MAX)])
        boxes.insert(0, initialize(space, space.geometry.chain(position), space.allocate(0), exits))
    return boxes
