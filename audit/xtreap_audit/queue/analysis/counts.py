"""How often each step can come in a run, by the lemmas of `pacing`."""

import math
from dataclasses import dataclass
from typing import Final, NamedTuple

from xtreap.structure.events import Event, Place
from xtreap.structure.geometry import Geometry
from xtreap_audit.queue.analysis.reach import Reach, next_to, plan_at


class Price(NamedTuple):
    """In cells. A *cell* is an element or a kill that enters the queue, and a *lift* is one copy
    of a key on its way to the head."""

    once: int = 0
    cell: int = 0
    kill: int = 0  # on top of `cell`
    lift: int = 0


@dataclass(frozen=True, slots=True)
class Count:
    """once + cell × cells + kill × kills + lift × lifts, for any run."""

    once: float = 0
    cell: float = 0
    kill: float = 0
    lift: float = 0

    def __add__(self, other: "Count") -> "Count":
        a, b = self, other
        return Count(a.once + b.once, a.cell + b.cell, a.kill + b.kill, a.lift + b.lift)

    def __mul__(self, times: float) -> "Count":
        return Count(self.once * times, self.cell * times, self.kill * times, self.lift * times)

    def __truediv__(self, parts: float) -> "Count":
        return self * (1 / parts)

    def at_most(self, times: int) -> "Count":
        """The same count, for a step that has come no more often so far."""
        return Count(min(self.once, times), self.cell, self.kill, self.lift)

    def rounded_up(self) -> Price:
        return Price(*map(math.ceil, (self.once, self.cell, self.kill, self.lift)))


NEVER: Final = Count()
ONCE: Final = Count(once=1)
CELL: Final = Count(cell=1)
KILL: Final = Count(kill=1)
LIFT: Final = Count(lift=1)


class Traffic(NamedTuple):
    """The most that all the treaps at one place see, together."""

    born: Count  # the treaps that are made
    batches: Count
    cells: Count  # that are on their way down
    again: Count  # cells that are put into a new treap, after they were in another
    lifts: Count  # elements that are taken from the treaps' top fronts, or killed there
    shrinks: Count = NEVER  # Resolves that the level asks for, and that free less than a third


class Frequencies:
    def __init__(self, geometry: Geometry, reach: Reach) -> None:
        self.geometry, self.reach = geometry, reach

    def flush_ups(self, place: Place, traffic: Traffic) -> Count:
        """One for `fill` lifts, and the short ones after a start: the treap's, or a refill."""
        level, starts = next_to(place, 1), traffic.born
        if len(place) > 1 and place[-1] == 4:
            # A bottom buffer is empty until the level above has overflowed.
            starts = self.overflows(next_to(place, -1), traffic)
        if self.reach.times(level, Event.LEVEL_REFILL):
            starts += self.refills(level, traffic)
        count = starts * (1 + self.reach.size(level, "doublings"))
        count += traffic.lifts / plan_at(self.geometry, place).buffer.fill
        return self.seen(place, Event.FLUSH_UP, count)

    def overflows(self, place: Place, traffic: Traffic) -> Count:
        """A batch counts towards the overflow that it causes, and towards the next."""
        sizes = plan_at(self.geometry, place).level
        assert sizes is not None
        room = sizes.capacity - min(self.reach.size(place, "refilled"), sizes.capacity // 2)
        inherited = traffic.born if len(place) > 1 else NEVER
        outer = plan_at(self.geometry, place[:-1]).level if len(place) > 1 else None
        if outer and outer.load + 1 < sizes.capacity:
            # A new treap's cells fit in this level, so only further inserts make it overflow.
            room, inherited = min(room, sizes.capacity - outer.load - 1), NEVER
        between = max(room - self.reach.size(place, "batch"), room / 2)
        return self.seen(place, Event.LEVEL_OVERFLOW, traffic.cells / between + inherited)

    def refills(self, place: Place, traffic: Traffic) -> Count:
        """One after each overflow, and one for each Flush-Up of the buffer below."""
        count = self.overflows(place, traffic) + self.flush_ups(next_to(place, 1), traffic)
        return self.seen(place, Event.LEVEL_REFILL, count)

    def seen(self, place: Place, event: Event, count: Count) -> Count:
        """A step has no price until the run has taken it."""
        times = self.reach.times(place, event)
        return count.at_most(times) if times else NEVER
