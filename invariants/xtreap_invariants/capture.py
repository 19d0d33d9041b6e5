"""Takes snapshots of the implementation. It reads through `inspect`, which costs no transfer."""

from collections import Counter

from xtreap.kernels.cells import KEY, Cell
from xtreap.memory.base import Memory, Run
from xtreap.structure.base_case import BaseCase
from xtreap.structure.buffer import Buffer
from xtreap.structure.drainable import DrainableQueue
from xtreap.structure.geometry import BufferSizes, Shape
from xtreap.structure.head import Head
from xtreap.structure.level import Level
from xtreap.structure.lone import LoneTreap
from xtreap.structure.parts import Treap
from xtreap.structure.queue import Queue
from xtreap.structure.retired import RetiredKeys
from xtreap_spec import snapshot
from xtreap_spec.rep import Element


def capture_queue(queue: Queue) -> snapshot.Queue:
    memory, retired = queue.memory, _retired(queue.retired)
    backlog = [snapshot.Waiting(_elements(memory, run), deletes) for run, deletes in queue.backlog]
    if isinstance(queue, DrainableQueue):
        # Two things are recorded only by the next step: what was put back, and the highest key of
        # a last resort. Until then the backlog is not empty, so nothing reads the record.
        keys, words = queue._returned.tolist()
        if keys:
            backlog.append(snapshot.Waiting(tuple(map(Element, words, keys)), False))
        logged = (
            tuple((Counter(retired.logged) - Counter(keys)).elements()) if keys else retired.logged
        )
        taken = [] if queue.resort is None else cells(memory, queue.resort.taken)
        highest = max([retired.highest, *(key for _, key in taken)])
        retired = retired._replace(logged=logged, highest=highest)
    return snapshot.Queue(
        backlog=tuple(backlog),
        head=_head(queue.head),
        spine=capture_treap(queue.spine.top)._replace(capacity=None),
        retired=retired,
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


def _head(head: Head) -> snapshot.Head:
    memory, ready = head.memory, None
    if head.limit is not None:
        ready = snapshot.Index(
            limit=Element(*head.limit),
            loaded=head.loaded,
            first=head.first,
            seen=head.seen,
            kills_seen=head.kills_seen,
            heap=_elements(memory, head.heap),
            slots=tuple(memory.inspect(head.table.start, head.table.start + (1 << head.bits))),
            room=head.room,
        )
    elements, kills = _elements(memory, head.elements), _kills(memory, head.kills)
    return snapshot.Head(elements, kills, head.size, ready)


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
        greatest=level.greatest,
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
