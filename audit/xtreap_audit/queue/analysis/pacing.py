"""Checks the lemmas on buffers, base cases and levels."""

from collections import defaultdict
from dataclasses import dataclass

from xtreap.kernels.cells import HIGHEST
from xtreap.structure.base_case import BaseCase
from xtreap.structure.buffer import Buffer
from xtreap.structure.events import Event, Part
from xtreap.structure.geometry import Geometry, LevelSizes
from xtreap.structure.level import Level
from xtreap.structure.queue import Queue
from xtreap_audit.costs.amounts import ceil_div
from xtreap_audit.costs.ledger import Ledger
from xtreap_audit.queue.analysis.lemmas import Lemmas
from xtreap_audit.queue.analysis.queue_pacing import QueuePacing
from xtreap_audit.queue.analysis.reach import Plan, plan_at
from xtreap_audit.queue.analysis.steps import Step
from xtreap_audit.queue.places import parts_of


@dataclass(slots=True)
class _Tally:
    """What the lemmas remember of one part."""

    brought: int = 0  # by the last Flush-Up, pull or refill
    owed: int = 0  # elements that must leave the front before the next Flush-Up
    left: int = 0
    resolved: tuple[int, int] = (0, 0)  # the cells before and after a level's latest Resolve
    cells: int = 0  # a level's, before a batch came
    latest: Event | None = None  # on a level
    refills: int = 0  # those that a level may still have


class Pacing(Lemmas):
    def __init__(self, queue: Queue, geometry: Geometry, ledger: Ledger) -> None:
        super().__init__(queue, geometry, ledger)
        self.whole = QueuePacing(queue, geometry, ledger)
        self._tallies: defaultdict[Part, _Tally] = defaultdict(_Tally)
        self._forget_at = 1024

    def begin(self, step: Step, outer: Step | None) -> None:
        part = step.part
        self.whole.begin(step)
        if part is None:
            return
        if step.event in (Event.TAKE, Event.CANCEL):
            self._tallies[part].left += step.amount
        elif isinstance(part, Level):
            self._begin_level(step, part, outer)
        else:
            self._begin_buffer(step, outer, self._tallies[part], self._plan(step))

    def end(self, step: Step, outer: Step | None) -> None:
        part, event = step.part, step.event
        self.whole.end(step)
        if isinstance(part, Level):
            self._end_level(step, part, outer)
        elif isinstance(part, BaseCase) and outer and outer.event is Event.SHRINK and outer.part:
            tally = self._tallies[outer.part]
            self._hold("pace: Resolve", 3 * tally.resolved[1], 2 * tally.resolved[0], step)
            tally.resolved = step.held, sum(part.counts())
        elif isinstance(part, BaseCase | Buffer) and event is Event.FRONT_OVERFLOW:
            tally = self._tallies[part]
            self._hold("pace: trim", tally.owed - tally.left, part.front.length, step)
        elif isinstance(part, BaseCase | Buffer) and event is Event.FLUSH_UP:
            tally, fill = self._tallies[part], self._plan(step).buffer.fill
            tally.brought = part.front.length
            if not isinstance(part, Buffer) or part.level is None:
                self._hold("size: Flush-Up", tally.brought, fill, step)
                tally.owed = fill if part.limit < HIGHEST else 0
            if outer and outer.part and outer.event is Event.LEVEL_REFILL:
                self._tallies[outer.part].refills += 1

    def finish(self) -> None:
        """An operation has returned."""
        self.whole.finish()
        if len(self._tallies) > self._forget_at:
            live = {part: self._tallies[part] for part in parts_of(self.queue.spine.top)}
            self._tallies, self._forget_at = defaultdict(_Tally, live), 2 * len(live) + 1024

    def _begin_buffer(self, step: Step, outer: Step | None, tally: _Tally, plan: Plan) -> None:
        sizes, base = plan.buffer, plan.base_case
        front = sizes.front if base else max(tally.brought, sizes.fill) + sizes.fill
        sending = step.event in (Event.REAR_OVERFLOW, Event.FLUSH_UP)
        if sending and isinstance(step.part, Buffer) and step.part.level:
            self._tallies[step.part.level].cells = step.part.level.count
        match step.event:
            case Event.BATCHED_INSERT:
                self._hold("size: front", step.front, front, step)
                if base:
                    self._hold("size: subtreap", step.held + step.amount, base.capacity, step)
                elif isinstance(step.part, Buffer) and step.part.level:
                    self._hold("size: rear", step.held, sizes.rear, step)
            case Event.INITIALIZE if level := plan_at(self.geometry, step.place[:-1]).level:
                self._hold("size: subtreap", step.amount, level.load + 1, step)
            case Event.FRONT_OVERFLOW:
                self._hold("pace: trim", front + 1, step.amount, step)
            case Event.REAR_OVERFLOW:
                self._hold("pace: send", sizes.rear + 1, step.amount, step)
            case Event.RESOLVE:
                asked = outer is not None and outer.event in (Event.FLUSH_UP, Event.SHRINK)
                self._hold("pace: Resolve", 1, asked, step)
            case Event.FLUSH_UP:
                self._hold("pace: Flush-Up", tally.owed, tally.left, step)
                tally.owed = tally.left = 0

    def _begin_level(self, step: Step, level: Level, outer: Step | None) -> None:
        tally, sizes = self._tallies[level], self._level_sizes(step)
        capacity = max(sizes.capacity, 2 * tally.brought)
        batch = outer.held if outer else 0  # The step around it is that of the buffer above.
        latest, tally.latest = tally.latest, step.event
        shrunk = latest is Event.SHRINK
        if shrunk and step.event is not Event.LEVEL_OVERFLOW:
            self._hold("pace: shrink", 4 * (step.held + batch), 3 * capacity, step)
        match step.event:
            case Event.SHRINK:
                self._hold("pace: shrink", capacity + 1, step.held + batch, step)
                tally.resolved = (0, 0)
            case Event.LEVEL_OVERFLOW:
                self._hold(
                    "pace: overflow", 3 * capacity + 1, 4 * (step.held + batch) * shrunk, step
                )
                tally.refills = 1
            case Event.FLUSH_DOWN:
                tally.brought = 0
                if not outer or outer.event is not Event.LEVEL_REFILL:
                    self._hold("pace: overflow", 1, tally.refills, step)
            case Event.DISTRIBUTE:
                self._hold("size: level", step.held + min(step.amount, batch), capacity, step)
                self._hold("size: subtreaps", step.subtreaps, sizes.most_subtreaps(capacity), step)
                if step.subtreaps < sizes.spread and latest is not Event.SPREAD:
                    cells = step.held + step.amount
                    self._hold("size: subtreaps", cells, step.subtreaps * sizes.load, step)
            case Event.PULL if outer and outer.part:
                doubled = 2 * self._tallies[outer.part].brought
                due = min(
                    self._plan(step).buffer.fill, max(doubled, level.elements // sizes.share, 1)
                )
                self._hold("pace: Flush-Up", due, step.amount, step)
                self._hold("size: Flush-Up", step.amount, due, step)
            case Event.SPLIT:
                self._hold("pace: Split", sizes.sub.capacity + 1, step.amount, step)
            case Event.SPREAD if step.held and step.subtreaps <= sizes.most_subtreaps(capacity):
                self._hold("pace: spread", step.subtreaps + 1, sizes.spread, step)
                self._hold(
                    "pace: spread", step.subtreaps * sizes.load + 1, tally.cells + batch, step
                )
            case Event.OPEN if outer:
                last = sum(level.subtreaps[-1].counts())
                self._hold("pace: Split", sizes.load + 1, last + outer.amount, step)

    def _end_level(self, step: Step, level: Level, outer: Step | None) -> None:
        tally, sizes = self._tallies[level], self._level_sizes(step)
        if step.event is Event.SPREAD:
            parts = max(1, _parts(sizes, step.amount))
            self._hold("size: subtreaps", step.visits, parts, step)
            # A piece parts no key's two cells, so there may be half as many.
            self._hold("size: subtreaps", parts, 2 * step.visits, step)
        elif step.event is Event.LEVEL_REFILL:
            self._hold("pace: refill", 1, tally.refills, step)
            tally.brought, tally.refills = step.taken, 0
        elif step.event is Event.PULL and outer and isinstance(above := outer.part, Buffer):
            self._hold("size: Flush-Up", step.taken, most_pulled(step.amount, sizes), step)
            self._tallies[above].brought = above.front.length
            if above.limit < level.floor:
                # Stale copies that merged on the way count as having left.
                self._tallies[above].owed = step.amount - (step.taken - above.front.length)

    def _level_sizes(self, step: Step) -> LevelSizes:
        sizes = self._plan(step).level
        assert sizes is not None
        return sizes


def _parts(sizes: LevelSizes, cells: int) -> int:
    parts = cells // sizes.least
    return max(sizes.spread if 2 * parts >= sizes.spread else parts, ceil_div(cells, sizes.load))


def most_pulled(fill: int, level: LevelSizes) -> int:
    return 3 * fill + most_in_front(level)


def most_in_front(level: LevelSizes) -> int:
    """In the top front of one of a level's subtreaps."""
    sub = level.sub
    top = sub.buffers[0]
    return most_pulled(top.fill, sub.levels[0]) + top.fill if sub.levels else top.front
