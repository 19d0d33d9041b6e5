"""How far a run has got: how often each place has seen each step, and its largest sizes."""

from collections import Counter
from functools import lru_cache
from typing import Literal, NamedTuple

from xtreap.structure.events import Event, Place
from xtreap.structure.geometry import BufferSizes, Geometry, LevelSizes, Shape

Size = Literal[
    "front",
    "held",  # a buffer's rear and kills; all the cells of a base case or a level
    "kills",  # 1 once a batch with kills has come
    "bottom",  # 1 once a buffer without a level has been flushed up
    "subtreaps",
    "parts",  # the subtreaps that one spread made
    "respread",  # the cells of a level that was spread anew
    "refilled",
    "batch",  # that made a level overflow
    "doublings",  # that a level's least pull was short of `fill`
    "pulled",
    "full pull",  # the dearest contract of a pull that wanted `fill`
    "short pull",  # and of one that wanted less
    "slots",  # of the head's table
]


class Reach:
    """The parts at one place, such as all the base cases of a level, count as one."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.grown = True
        self._steps: Counter[tuple[Place, Event]] = Counter()
        self._sizes: dict[tuple[Place, Size | Event], int] = {}

    def note_step(self, place: Place, event: Event, times: int = 1) -> None:
        """Counts are rounded up to a power of two."""
        self._steps[place, event] = times = self._steps[place, event] + times
        if times > self._sizes.get((place, event), 0):
            self._sizes[place, event] = 1 << (times - 1).bit_length()
            self.grown = True

    def note(self, place: Place, name: Size, size: int) -> None:
        """Sizes are rounded up to three binary digits, so that the prices seldom change."""
        if size > self._sizes.get((place, name), 0):
            cut = max(0, size.bit_length() - 3)
            self._sizes[place, name] = -(-size >> cut) << cut
            self.grown = True

    def times(self, place: Place, event: Event) -> int:
        return self._sizes.get((place, event), 0)

    def size(self, place: Place, name: Size) -> int:
        return self._sizes.get((place, name), 0)


class Plan(NamedTuple):
    """What the geometry prescribes at a buffer's place, or at that of the level under it."""

    buffer: BufferSizes
    level: LevelSizes | None  # None for a bottom buffer and a base case
    base_case: Shape | None


@lru_cache(maxsize=4096)
def plan_at(geometry: Geometry, place: Place) -> Plan:
    storey = place[-1] // 2
    if len(place) == 1:
        return Plan(*geometry.storey(storey), None)
    outer = plan_at(geometry, place[:-1]).level
    assert outer is not None
    shape = outer.sub
    level = shape.levels[storey] if storey < len(shape.levels) else None
    return Plan(shape.buffers[storey], level, None if shape.sub else shape)


def next_to(place: Place, steps: int) -> Place:
    """The place that many buffers and levels further down in the same treap."""
    return (*place[:-1], place[-1] + steps)
