"""The invariants on what a box holds. The first line of each docstring states one."""

from itertools import pairwise
from typing import Final

from xtreap_invariants.repository.places import Place, named_buffers, named_levels
from xtreap_invariants.violation import Violation
from xtreap_spec.repository_snapshot import BaseCase, Box, Pile, XBox, buffers, nested
from xtreap_spec.snapshot import HIGHEST

# Splits add at most this many sub-boxes for each sub-box's capacity of load on the level.
SPLIT_PARTS: Final = 12


def runs_are_sorted(place: Place) -> None:
    """The keys of every buffer never descend."""
    for name, buffer in named_buffers(place):
        for pair in pairwise(buffer.elements):
            if pair[0].key > pair[1].key:
                raise Violation("runs_are_sorted", name, "the keys descend", pair)


def ranges_cover_the_box(place: Place) -> None:
    """The key ranges of a level's sub-boxes ascend, and leave out no key of the box."""
    for name, level in named_levels(place):
        keys = level.last_keys
        if not keys or keys[-1] != HIGHEST.key or any(a >= b for a, b in pairwise(keys)):
            raise Violation("ranges_cover_the_box", name, f"the ranges end at {keys}")


def keys_stay_in_range(place: Place) -> None:
    """An element lies in the key range of every box around it. A pile's range is one key."""
    first, last = place.first_key, place.last_key
    if isinstance(place.box, Pile) and first != last:
        raise Violation("keys_stay_in_range", place.name, f"a pile has keys {first} to {last}")
    for name, buffer in named_buffers(place):
        if strays := [each for each in buffer.elements if not first <= each.key <= last]:
            raise Violation("keys_stay_in_range", name, f"the range is {first} to {last}", strays)


def tombstones_lead_their_key(place: Place) -> None:
    """In a buffer, a key's elements are all live or all dead: a tombstone is the first."""
    for name, buffer in named_buffers(place):
        for pair in pairwise(buffer.elements):
            if pair[1].priority == place.tombstone and pair[0].key == pair[1].key:
                raise Violation("tombstones_lead_their_key", name, "a key is partly dead", pair)


def loads_are_within_capacity(place: Place) -> None:
    """A box or level stores at most its load, and that is at most its capacity."""
    box = place.box
    capacity = box.load if isinstance(box, Pile) else box.sizes.capacity
    loads = [(place.name, _stored(box), box.load, capacity)]
    for (name, level), limit in zip(named_levels(place), box.sizes.levels, strict=False):
        stored = len(level.buffer.elements) + _stored(*level.boxes)
        loads.append((name, stored, level.load, limit))
    for name, stored, load, limit in loads:
        if not stored <= load <= limit:
            reason = f"it stores {stored} with a load of {load} and a capacity of {limit}"
            raise Violation("loads_are_within_capacity", name, reason)


def buffers_keep_only_small_ranges(place: Place) -> None:
    """The buffer above a level keeps less than a batch for each sub-box."""
    for name, level in named_levels(place):
        kept, first = level.buffer.elements, 0
        for box, last_key in zip(level.boxes, level.last_keys, strict=True):
            due = first + box.sizes.batch - 1
            if due < len(kept) and kept[due].key <= last_key:
                reason = "its buffer keeps a whole batch"
                raise Violation("buffers_keep_only_small_ranges", name, reason, kept[first:due])
            first += sum(element.key <= last_key for element in kept[first:due])


def sub_boxes_are_few(place: Place) -> None:
    """A level has the sub-boxes that its pointers need, and a few more for each that it filled."""
    if isinstance(box := place.box, XBox):
        below = box.levels[1].buffer, box.output
        for (name, level), buffer in zip(named_levels(place), below, strict=True):
            sub = level.boxes[0].sizes
            sampled = -(-len(buffer.positions) // (place.stride * sub.exits))
            most = sampled + SPLIT_PARTS * level.load // sub.capacity
            if len(level.boxes) > most:
                reason = f"it has {len(level.boxes)} sub-boxes, and may have {most}"
                raise Violation("sub_boxes_are_few", name, reason)


def base_runs_are_few(place: Place) -> None:
    """A base case's short runs make less than a group, and a Search has room for all its runs."""
    if isinstance(box := place.box, BaseCase):
        loads = [layer.load for layer in box.layers]
        piled_up = any(sum(n for n in loads if n < group) >= group for group in box.sizes.groups)
        if piled_up or len(loads) > box.sizes.path or sum(loads) != box.load:
            reason = f"its load is {box.load}, and those of its runs are {loads}"
            raise Violation("base_runs_are_few", place.name, reason)


def _stored(*boxes: Box) -> int:
    return sum(len(buffer.elements) for box in nested(*boxes) for buffer in buffers(box))


INVARIANTS: Final = (
    runs_are_sorted,
    ranges_cover_the_box,
    keys_stay_in_range,
    tombstones_lead_their_key,
    loads_are_within_capacity,
    buffers_keep_only_small_ranges,
    sub_boxes_are_few,
    base_runs_are_few,
)
