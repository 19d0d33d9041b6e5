"""Names for the parts of the queue, and a sketch of how full they are."""

from collections.abc import Iterator
from typing import Final, NamedTuple

from xtreap.structure.buffer import Buffer
from xtreap.structure.events import Part, Place
from xtreap.structure.geometry import Geometry
from xtreap.structure.parts import Treap
from xtreap.structure.queue import Queue
from xtreap_audit.queue.analysis.reach import plan_at

HEAD: Final[Place] = ()
RECORD: Final[Place] = (-1,)
STAGES: Final = ("top buffer", "upper level", "middle buffer", "lower level", "bottom buffer")


class Where(NamedTuple):
    """A place, which is named only if it comes to be shown."""

    geometry: Geometry
    place: Place

    def __str__(self) -> str:
        geometry, place = self
        if len(place) < 2:
            return spine_name(place)
        inner = "base case" if plan_at(geometry, place).base_case else STAGES[place[-1]]
        return f"{Where(geometry, place[:-1])} > {inner}"


def spine_name(place: Place) -> str:
    """The part of the spine that a place lies in. Invariants name it the same way."""
    if place in (HEAD, RECORD):
        return "head" if place == HEAD else "retired keys"
    number, is_level = divmod(place[0], 2)
    return f"spine > {'level' if is_level else 'buffer'} {number}"


def parts_of(treap: Treap) -> Iterator[Part]:
    """Every buffer, level and base case, from the top down."""
    yield treap
    if isinstance(treap, Buffer) and (level := treap.level):
        yield level
        for below in (*level.subtreaps, level.below):
            yield from parts_of(below)


class Fill(NamedTuple):
    held: int
    room: int


class Storey(NamedTuple):
    """A buffer of the spine, and the subtreaps of the level under it."""

    front: Fill
    rear: Fill  # with the kills
    subtreaps: list[Fill] | None


class Sketch(NamedTuple):
    """The queue after operation `number`, without its elements."""

    number: int
    log: Fill
    kills: Fill
    storeys: list[Storey]


def sketch(queue: Queue, number: int) -> Sketch:
    head = queue.head
    log, kills = (Fill(run.length, head.capacity) for run in (head.elements, head.kills))
    return Sketch(number, log, kills, list(map(_storey, queue.spine.buffers)))


def _storey(buffer: Buffer) -> Storey:
    front = Fill(buffer.front.length, buffer.keep + buffer.sizes.fill)
    rear = Fill(buffer.rear.length + buffer.kills.length, buffer.sizes.rear)
    if (level := buffer.level) is None:
        return Storey(front, rear, None)
    room = level.sizes.sub.capacity
    return Storey(front, rear, [Fill(sum(each.counts()), room) for each in level.subtreaps])
