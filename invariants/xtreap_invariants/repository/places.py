"""A box together with what its invariants need to know about its surroundings."""

from collections.abc import Iterator
from typing import Final, NamedTuple

from xtreap_spec.repository_snapshot import Box, Buffer, Level, Tree, XBox, buffers
from xtreap_spec.snapshot import HIGHEST, LEVEL_NAMES, LOWEST

BUFFER_NAMES: Final = ("input buffer", "middle buffer", "output buffer")


class Place(NamedTuple):
    name: str
    box: Box
    first_key: int
    last_key: int
    following: Buffer | None  # where a Search goes on after this box
    stride: int
    tombstone: int
    in_chain: bool = False


def places(tree: Tree) -> Iterator[Place]:
    """Every box. Sub-boxes come first, so that a failure is named at its deepest place."""
    entrances = [*map(entrance, tree.boxes[1:]), None]
    for position, (box, following) in enumerate(zip(tree.boxes, entrances, strict=False)):
        around = LOWEST.key, HIGHEST.key, following, tree.stride, tree.tombstone
        yield from _nested(Place(f"box {position}", box, *around, in_chain=True))


def _nested(place: Place) -> Iterator[Place]:
    if isinstance(place.box, XBox):
        below = buffers(place.box)[1:]
        for name, level, following in zip(LEVEL_NAMES, place.box.levels, below, strict=True):
            for slot, (box, first, last) in enumerate(ranges(place, level)):
                path = f"{place.name} > {name} sub-box {slot}"
                yield from _nested(
                    Place(path, box, first, last, following, place.stride, place.tombstone)
                )
    yield place


def ranges(place: Place, level: Level) -> Iterator[tuple[Box, int, int]]:
    """Each sub-box, with the first and the last key that can reach it."""
    first = place.first_key
    for box, last in zip(level.boxes, level.last_keys, strict=True):
        yield box, max(first, place.first_key), min(last, place.last_key)
        first = last + 1


def entrance(box: Box) -> Buffer:
    return buffers(box)[0]


def named_buffers(place: Place) -> Iterator[tuple[str, Buffer]]:
    for number, buffer in enumerate(buffers(place.box)):
        name = BUFFER_NAMES[number] if isinstance(place.box, XBox) else f"buffer {number}"
        yield f"{place.name} > {name}", buffer


def named_levels(place: Place) -> Iterator[tuple[str, Level]]:
    if isinstance(place.box, XBox):
        for name, level in zip(LEVEL_NAMES, place.box.levels, strict=True):
            yield f"{place.name} > {name} level", level
