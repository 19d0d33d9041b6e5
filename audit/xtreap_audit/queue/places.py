"""Names for the parts of the queue, and a sketch of how full they are."""

import re
from typing import Final, NamedTuple

from xtreap.structure.events import Event, Stage
from xtreap.structure.geometry import Geometry
from xtreap_audit.queue.subject import Step
from xtreap_spec import snapshot

STAGE_NAMES: Final = ("top buffer", "upper level", "middle buffer", "lower level", "bottom buffer")
_VIOLATION_PATH: Final = re.compile(r"treap (\d+) > (base|top|upper|middle|lower|bottom)")


class Part(NamedTuple):
    """A stage of a treap in the chain, with all that is inside it."""

    position: int
    stage: Stage

    def __str__(self) -> str:
        name = STAGE_NAMES[self.stage] if self.position else "base case"
        return f"treap {self.position} > {name}"


class Fill(NamedTuple):
    held: int
    room: int


class TreapSketch(NamedTuple):
    x: int
    held: int
    buffers: list[tuple[Fill, Fill]]  # the front and the rear
    levels: list[list[Fill]]  # the subtreaps


class Sketch(NamedTuple):
    """The queue after operation `number`, without its elements."""

    number: int
    inbox: Fill
    heap: Fill
    treaps: list[TreapSketch]

    @property
    def held(self) -> int:
        return self.inbox.held + self.heap.held + sum(treap.held for treap in self.treaps)


def sketch(queue: snapshot.Queue, number: int) -> Sketch:
    head = queue.head
    inbox, heap = (Fill(len(part), 2 * head.size) for part in (head.inbox, head.ready))
    return Sketch(number, inbox, heap, list(map(_sketch_treap, queue.treaps)))


def _sketch_treap(treap: snapshot.Treap) -> TreapSketch:
    buffers = [
        (Fill(len(b.front), b.front_capacity), Fill(len(b.rear), b.rear_capacity))
        for b in treap.buffers
    ]
    levels = [[Fill(s.counter, s.capacity) for s in level.subtreaps] for level in treap.levels]
    return TreapSketch(treap.x, treap.counter, buffers, levels)


def part_of_step(step: Step | None) -> Part | None:
    """None for the head and the table."""
    if step is None or not step[1]:
        return None
    _, place, stage = step
    return Part(place[0], Stage(place[1]) if len(place) > 1 else stage)


def part_of_path(path: str) -> Part | None:
    """The part in which a violation's path lies."""
    if not (match := _VIOLATION_PATH.match(path)):
        return None
    return Part(int(match[1]), Stage.TOP if match[2] == "base" else Stage[match[2].upper()])


def level_name(step: Step | None) -> str:
    """Where a step's transfers are booked."""
    if part := part_of_step(step):
        return str(part)
    return "rehashing" if step and step[0] is Event.REHASH else "head and table look-ups"


def step_name(step: Step | None, geometry: Geometry) -> str:
    """A step with its whole path."""
    if step is None or not step[1]:
        return "the head or the table" + (f", in {step[0].value}" if step else "")
    event, place, stage = step
    shape = geometry.chain(place[0])
    path = [f"treap {place[0]}"]
    for level in place[1:]:
        path.append(STAGE_NAMES[level].replace("level", "subtreap"))
        shape = shape.sub or shape
    path.append(STAGE_NAMES[stage] if shape.sub else "base case")
    return f"{' > '.join(path)}, in {event.value}"
