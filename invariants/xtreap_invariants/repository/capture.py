"""Takes snapshots of a repository tree. It reads through `inspect`, which costs no transfer."""

from xtreap.kernels.cells import INT_MAX, KEY
from xtreap.memory.base import Memory
from xtreap.repository.base import BaseCase, Pile
from xtreap.repository.batch import Span, span_of
from xtreap.repository.box import Box
from xtreap.repository.buffer import Buffer
from xtreap.repository.tree import Tree
from xtreap.repository.xbox import Level, XBox
from xtreap_spec import repository_snapshot as snapshot
from xtreap_spec.rep import Element
from xtreap_spec.snapshot import Elements


def capture_tree(tree: Tree) -> snapshot.Tree:
    memory, inbox = tree.memory, tree.inbox
    return snapshot.Tree(
        waiting=_elements(memory, Span(inbox.end - inbox.length, inbox.end - inbox.settled)),
        inbox=tuple(_elements(memory, span) for span in inbox.batch()),
        boxes=tuple(_box(memory, box) for box in tree.boxes),
        entrance=_number(tree.entrance),
        tombstone=tree.space.tombstone,
        held=tree.held,
        dead=tree.dead,
        excused=tree.excused,
        inbox_room=inbox.room,
        inbox_size=inbox.limit,
        stride=tree.geometry.stride,
    )


def _box(memory: Memory, box: Box) -> snapshot.Box:
    sizes = snapshot.Sizes(*(getattr(box.shape, name) for name in snapshot.Sizes._fields))
    cells = memory.inspect(*span_of(box.exits))
    exits = tuple(snapshot.Pointer(key, _number(target)) for target, key in cells)
    if isinstance(box, XBox):
        levels = _level(memory, box.upper), _level(memory, box.lower)
        return snapshot.XBox(sizes, box.load, exits, levels, _buffer(memory, box.output))
    if isinstance(box, Pile):
        return snapshot.Pile(sizes, box.load, exits, _buffer(memory, box.buffer))
    assert isinstance(box, BaseCase)
    layers = tuple(
        snapshot.Layer(load, tuple(_buffer(memory, buffer) for buffer in buffers))
        for load, buffers in box.layers
    )
    return snapshot.BaseCase(sizes, box.load, exits, layers)


def _level(memory: Memory, level: Level) -> snapshot.Level:
    return snapshot.Level(
        buffer=_buffer(memory, level.buffer),
        boxes=tuple(_box(memory, part.box) for part in level.parts),
        last_keys=tuple(part.last_key for part in level.parts),
        load=level.load,
    )


def _buffer(memory: Memory, buffer: Buffer) -> snapshot.Buffer:
    elements, guide, _ = buffer
    *cells, closing = memory.inspect(guide.start, guide.end + 1)
    entries = [(*own, *onward) for own, onward in zip(cells[::2], cells[1::2], strict=True)]
    return snapshot.Buffer(
        elements=_elements(memory, elements),
        number=_number(guide.start),
        positions=tuple(snapshot.Pointer(key, at - elements.start) for at, key, _, _ in entries),
        lookahead=tuple(snapshot.Pointer(key, _number(to)) for _, key, to, _ in entries),
        is_closed=closing[KEY] == INT_MAX and all(end == elements.end for *_, end in entries),
    )


def _number(address: int) -> int:
    """Entries two cells apart get consecutive numbers, and no two addresses the same."""
    return address if address < 0 else (address % 2 << 50) + address // 2


def _elements(memory: Memory, span: Span) -> Elements:
    return tuple(map(Element._make, memory.inspect(*span)))
