"""Takes snapshots of the implementation. It reads through `inspect`, which costs no transfer."""

from xtreap.kernels.cells import KEY, Cell
from xtreap.memory.base import Memory, Run
from xtreap.structure.base_case import BaseCase
from xtreap.structure.buffer import Buffer
from xtreap.structure.geometry import BufferSizes, Shape
from xtreap.structure.level import Level
from xtreap.structure.lone import LoneTreap
from xtreap.structure.parts import Treap
from xtreap.structure.queue import Queue
from xtreap.structure.retired import RetiredKeys
from xtreap_spec import snapshot
from xtreap_spec.rep import Element


def capture_queue(queue: Queue) -> snapshot.Queue:
    head, memory = queue.head, queue.memory
    return snapshot.Queue(
        backlog=tuple(
            snapshot.Waiting(_elements(memory, run), deletes) for run, deletes in queue.backlog
        ),
        head=snapshot.Head(
            elements=_elements(memory, head.elements),
            kills=_kills(memory, head.kills),
            limit=None if head.limit is None else Element(*head.limit),
            size=head.size,
        ),
        spine=capture_treap(queue.spine.top)._replace(capacity=None),
        retired=_retired(queue.retired),
        reinsert=queue.reinsert,
        damaged=queue.damaged,
    )


def capture_lone(lone: LoneTreap) -> snapshot.LoneTreap:
    return snapshot.LoneTreap(capture_treap(lone.treap), _retired(lone.retired))


def capture_treap(treap: Treap) -> snapshot.Treap:
    if isinstance(treap, BaseCase):
        return snapshot.Treap((_base_case(treap),), (), treap.shape.capacity)
    buffers, levels = parts(treap)
    capacity = buffers[-1].sizes.size
    return snapshot.Treap(tuple(map(_buffer, buffers)), tuple(map(_level, levels)), capacity)


def parts(treap: Treap) -> tuple[list[Buffer], list[Level]]:
    """A live treap's buffers and levels, from above to below. A base case has neither."""
    buffers: list[Buffer] = []
    levels: list[Level] = []
    while isinstance(treap, Buffer):
        buffers.append(treap)
        if treap.level is None:
            break
        levels.append(treap.level)
        treap = treap.level.below
    return buffers, levels


def cells(memory: Memory, run: Run) -> list[Cell]:
    return memory.inspect(run.start, run.end) if run.length else []


def _base_case(treap: BaseCase) -> snapshot.Buffer:
    memory = treap.space.memory
    return snapshot.Buffer(
        front=_elements(memory, treap.front),
        rear=_elements(memory, treap.log.elements),
        kills=_kills(memory, treap.log.kills),
        limit=Element(*treap.limit),
        last=treap.last,
        runs=treap.appends,
        size=treap.sizes.size,
        front_capacity=treap.sizes.front,
        rear_capacity=treap.shape.capacity - treap.front.length,
    )


def _buffer(buffer: Buffer) -> snapshot.Buffer:
    memory, sizes = buffer.space.memory, buffer.sizes
    sub = None if buffer.level is None else buffer.level.sizes.sub
    return snapshot.Buffer(
        front=_elements(memory, buffer.front),
        rear=_elements(memory, buffer.rear),
        kills=_kills(memory, buffer.kills),
        limit=Element(*buffer.limit),
        last=buffer.last,
        runs=1,
        size=sizes.size,
        front_capacity=min(max(sizes.front, buffer.brought + sizes.fill), _most_front(sizes, sub)),
        rear_capacity=sizes.rear,
    )


def _most_front(sizes: BufferSizes, sub: Shape | None) -> int:
    """A pull brings at most three times `fill` and a subtreap's front. `fill` more may join it."""
    return sizes.front if sub is None else 4 * sizes.fill + _most_front(sub.buffers[0], sub.sub)


def _level(level: Level) -> snapshot.Level:
    index = cells(level.memory, level.index)
    return snapshot.Level(
        subtreaps=tuple(map(capture_treap, level.subtreaps)),
        least_keys=tuple(least for _, least in index),
        counters=tuple(counter for counter, _ in index),
        kills=level.kills,
        elements=level.elements,
        floor=Element(*level.floor),
        capacity=level.capacity,
        # The batch that takes it over the number adds at most one subtreap for each `load` cells.
        max_subtreaps=level.sizes.most_subtreaps(level.capacity)
        + level.capacity // level.sizes.load,
    )


def _retired(retired: RetiredKeys) -> snapshot.Retired:
    memory = retired.memory
    return snapshot.Retired(
        logged=tuple(cell[KEY] for log in retired.logs() for cell in cells(memory, log)),
        tables=tuple(
            snapshot.Table(tuple(cells(memory, slots)), tuple(cells(memory, screen)))
            for slots, _, screen in retired.index.tables()
        ),
        highest=retired.highest,
        stale=retired.stale,
        haunted=retired.haunted,
    )


def _elements(memory: Memory, run: Run) -> snapshot.Elements:
    return tuple(map(Element._make, cells(memory, run)))


def _kills(memory: Memory, run: Run) -> snapshot.Kills:
    return tuple(snapshot.Kill(key, -word) for word, key in cells(memory, run))
