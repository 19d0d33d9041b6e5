"""An immutable picture of a concrete repository tree: what its invariants are stated over.

An element is stored as (value, key), so `Element.priority` holds the value here.
"""

from collections.abc import Iterator
from itertools import groupby, takewhile
from typing import NamedTuple

from xtreap_spec import repository
from xtreap_spec.rep import Element
from xtreap_spec.snapshot import Elements


class Sizes(NamedTuple):
    x: int
    capacity: int
    batch: int  # A level's buffer keeps a range with fewer elements than this.
    exits: int  # the most lookahead pointers in a sub-box
    groups: tuple[int, ...]  # A base case's runs shorter than a group add up to less than it.
    entrance: int  # the most entries in the guide at which a Search enters a base case
    levels: tuple[int, ...]  # the most load on each level
    path: int  # the most runs that one Search looks at


class Pointer(NamedTuple):
    """It serves the keys above its own, up to the next one's. The first serves all lower too."""

    key: int
    target: int


class Buffer(NamedTuple):
    """Its guide is given as two lists with the same keys.

    Entry i of the guide has the number `number + i`, which no other entry in the tree has.
    """

    elements: Elements
    number: int
    positions: tuple[Pointer, ...]  # into its own elements
    lookahead: tuple[Pointer, ...]  # to entries of the guide that a Search reads next, or -1
    is_closed: bool  # Each entry has the elements' end, and the largest key follows the last.


class Level(NamedTuple):
    """Sub-boxes with the buffer above them."""

    buffer: Buffer
    boxes: "tuple[Box, ...]"
    last_keys: tuple[int, ...]
    load: int


class XBox(NamedTuple):
    sizes: Sizes
    load: int
    exits: tuple[Pointer, ...]
    levels: tuple[Level, Level]
    output: Buffer


class Layer(NamedTuple):
    """A run of a base case, and the empty buffers that index its guide."""

    load: int
    buffers: tuple[Buffer, ...]


class BaseCase(NamedTuple):
    sizes: Sizes
    load: int
    exits: tuple[Pointer, ...]
    layers: tuple[Layer, ...]  # the oldest first


class Pile(NamedTuple):
    sizes: Sizes
    load: int
    exits: tuple[Pointer, ...]
    buffer: Buffer


Box = XBox | BaseCase | Pile


class Tree(NamedTuple):
    waiting: Elements  # the inbox's newest elements, in no order
    inbox: tuple[Elements, ...]  # its sorted runs
    boxes: tuple[Box, ...]
    entrance: int  # the entry at which a Search starts, or -1
    tombstone: int
    held: int
    dead: int
    excused: int  # the waste when a rebuild last found no room
    inbox_room: int
    inbox_size: int
    stride: int


def buffers(box: Box) -> tuple[Buffer, ...]:
    """Those of a box itself, without its sub-boxes', in the order in which a Search reads them."""
    if isinstance(box, XBox):
        return (*(level.buffer for level in box.levels), box.output)
    if isinstance(box, BaseCase):
        return tuple(buffer for layer in box.layers for buffer in layer.buffers)[::-1]
    return (box.buffer,)


def nested(*boxes: Box) -> Iterator[Box]:
    """Boxes and all that they contain, at any depth."""
    for box in boxes:
        yield box
        for level in box.levels if isinstance(box, XBox) else ():
            yield from nested(*level.boxes)


def runs(tree: Tree) -> Iterator[Elements]:
    yield tree.waiting
    yield from tree.inbox
    yield from (buffer.elements for box in nested(*tree.boxes) for buffer in buffers(box))


def live(tree: Tree) -> Iterator[Element]:
    """Within a run, a tombstone ends the live elements of its key."""
    for run in runs(tree):
        for _, equal in groupby(run, key=lambda element: element.key):
            yield from takewhile(lambda element: element.priority != tree.tombstone, equal)


def abstraction(tree: Tree) -> repository.Repository:
    """The multiset that a tree stands for."""
    pairs = [(key, int(value)) for value, key in live(tree)]
    return repository.insert_many(repository.EMPTY, pairs)
