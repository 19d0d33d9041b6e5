"""The invariants of fractional cascading: no pointer overshoots, and none falls far short.

They are stated for every key that a pointer serves. Since the right place only moves forward as the
key grows, it is enough to look at the least and the greatest of those.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import Final, NamedTuple

from xtreap_invariants.repository.places import Place, entrance, named_buffers, named_levels
from xtreap_invariants.violation import Violation
from xtreap_spec.repository_snapshot import BaseCase, Buffer, Pointer, XBox

_KEY: Final = attrgetter("key")


class _Served(NamedTuple):
    target: int
    key: int


def guides_ascend(place: Place) -> None:
    """After the first, the keys of a guide and of a box's exits ascend strictly."""
    guides = [(name, buffer.positions) for name, buffer in named_buffers(place)]
    for name, pointers in (*guides, (f"{place.name} > exits", place.box.exits)):
        if not pointers or any(a.key >= b.key for a, b in pairwise(pointers[1:])):
            reason = f"the keys are {[pointer.key for pointer in pointers]}"
            raise Violation("guides_ascend", name, reason)


def guides_are_closed(place: Place) -> None:
    """No Search can run past a guide or past its buffer's elements."""
    for name, buffer in named_buffers(place):
        if not buffer.is_closed:
            raise Violation("guides_are_closed", name, "an end is wrong")


def guides_lead_into_their_buffer(place: Place) -> None:
    """A guide leads to less than a stride before a key's first place in its buffer."""
    for name, buffer in named_buffers(place):
        for served in _served(place, buffer.positions):
            last = max(0, len(buffer.elements) - 1)
            right = bisect_left(buffer.elements, served.key, hi=last, key=_KEY)
            _demand_near("guides_lead_into_their_buffer", name, served, right, place.stride)


def lookaheads_lead_into_the_level(place: Place) -> None:
    """A buffer leads to the key's sub-box, less than a stride before the key's entry there."""
    for name, level in named_levels(place):
        for served in _served(place, level.buffer.lookahead):
            box = level.boxes[bisect_left(level.last_keys, served.key)]
            _demand_entry("lookaheads_lead_into_the_level", name, served, entrance(box), place)


def exits_lead_to_the_next_buffer(place: Place) -> None:
    """A Search leaves a box or run less than a stride before its entry in the next guide."""
    own = list(named_buffers(place))[-1 if isinstance(place.box, XBox) else 0 :]
    onward = [*(buffer for _, buffer in own[1:]), place.following]
    lists = [(name, buffer.lookahead, to) for (name, buffer), to in zip(own, onward, strict=True)]
    for name, pointers, to in [(f"{place.name} > exits", place.box.exits, place.following), *lists]:
        for served in _served(place, pointers):
            _demand_entry("exits_lead_to_the_next_buffer", name, served, to, place)


def entrances_are_short(place: Place) -> None:
    """A base case's guides are cheap to sample: each run ends in one of few entries."""
    if isinstance(box := place.box, BaseCase):
        count = max(len(layer.buffers[-1].positions) for layer in box.layers)
        if count > box.sizes.entrance:
            raise Violation("entrances_are_short", place.name, f"a guide has {count} entries")


def exits_are_few(place: Place) -> None:
    """A sub-box carries no more lookahead pointers than its share."""
    count, most = len(place.box.exits), place.box.sizes.exits
    if count > most and not place.in_chain:
        raise Violation("exits_are_few", place.name, f"it has {count} exits, and may have {most}")


def _served(place: Place, pointers: Sequence[Pointer]) -> Iterator[_Served]:
    """Each pointer, with the least and the greatest key of the box that it serves."""
    firsts = [place.first_key, *(max(place.first_key, each.key + 1) for each in pointers[1:])]
    lasts = [*(min(place.last_key, each.key) for each in pointers[1:]), place.last_key]
    for pointer, first, last in zip(pointers, firsts, lasts, strict=True):
        if first <= last:
            yield _Served(pointer.target, first)
            yield _Served(pointer.target, last)


def _demand_entry(
    invariant: str, name: str, served: _Served, buffer: Buffer | None, place: Place
) -> None:
    """The pointer is to this buffer's guide, and near the entry that serves the key."""
    if buffer is None:
        _demand_near(invariant, name, served._replace(target=served.target + 1), 0, 1)
    else:
        right = bisect_left(buffer.positions, served.key, lo=1, key=_KEY) - 1
        entry = served._replace(target=served.target - buffer.number)
        _demand_near(invariant, name, entry, right, place.stride)


def _demand_near(invariant: str, name: str, served: _Served, right: int, stride: int) -> None:
    if not 0 <= served.target <= right < served.target + stride:
        reason = f"the key {served.key} is led to {served.target}, and belongs at {right}"
        raise Violation(invariant, name, reason)


INVARIANTS: Final = (
    guides_ascend,
    guides_are_closed,
    guides_lead_into_their_buffer,
    lookaheads_lead_into_the_level,
    exits_lead_to_the_next_buffer,
    entrances_are_short,
    exits_are_few,
)
