"""Ways through a treap's snapshot that the invariants share."""

from collections.abc import Iterable, Iterator

from xtreap_spec.rep import Element
from xtreap_spec.snapshot import BUFFER_NAMES, LEVEL_NAMES, Buffer, Level, Treap


def buffers(treap: Treap) -> Iterator[tuple[str, Buffer]]:
    if treap.capacity is None:
        return ((f"buffer {number}", buffer) for number, buffer in enumerate(treap.buffers))
    names = [f"{name} buffer" for name in BUFFER_NAMES] if treap.levels else ["base case"]
    return zip(names, treap.buffers, strict=False)


def levels(treap: Treap) -> Iterator[tuple[str, Level]]:
    if treap.capacity is None:
        return ((f"level {number}", level) for number, level in enumerate(treap.levels))
    return zip((f"{name} level" for name in LEVEL_NAMES), treap.levels, strict=False)


def nested(treaps: Iterable[Treap]) -> list[Buffer]:
    """Every buffer of some treaps, at every depth."""
    found: list[Buffer] = []
    waiting = list(treaps)
    for treap in waiting:
        found += treap.buffers
        for level in treap.levels:
            waiting += level.subtreaps
    return found


def stored(treaps: Iterable[Treap]) -> list[Element]:
    """Every element in some treaps, stale copies included, in no particular order."""
    found: list[Element] = []
    for buffer in nested(treaps):
        found += buffer.front
        found += buffer.rear
    return found


def killed(treaps: Iterable[Treap]) -> list[int]:
    """The key of every kill in some treaps."""
    return [kill.key for buffer in nested(treaps) for kill in buffer.kills]


def from_buffer(treap: Treap, position: int) -> list[Element]:
    """Every element in the buffer at a position, and below it."""
    rest = treap._replace(buffers=treap.buffers[position:], levels=treap.levels[position:])
    return stored([rest])


def below_buffer(treap: Treap, position: int) -> list[Element]:
    """Every element below the buffer at a position."""
    if position == len(treap.levels):
        return []
    return stored(treap.levels[position].subtreaps) + from_buffer(treap, position + 1)


def up_to(bound: Element, elements: Iterable[Element]) -> list[Element]:
    return [element for element in elements if element <= bound]


def above(bound: Element, elements: Iterable[Element]) -> list[Element]:
    return [element for element in elements if element > bound]
