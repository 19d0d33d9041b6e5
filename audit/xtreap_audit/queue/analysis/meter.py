"""Puts every transfer down to the step that made it, and holds each step to its contract."""

import sys
from collections import Counter
from collections.abc import Callable
from types import FrameType
from typing import Final

from xtreap.kernels import kills, runs, screen, table
from xtreap.memory.simulated import Cache
from xtreap.structure.events import Event, Part, Place
from xtreap.structure.geometry import Geometry
from xtreap.structure.parts import Treap
from xtreap.structure.queue import Queue
from xtreap_audit.costs.ledger import Ledger
from xtreap_audit.queue.analysis.accounts import Accounts
from xtreap_audit.queue.analysis.pacing import Pacing
from xtreap_audit.queue.analysis.scans import KERNELS
from xtreap_audit.queue.analysis.steps import STEPS, Step, Steps
from xtreap_audit.queue.analysis.watched import WatchedMemory
from xtreap_audit.queue.places import HEAD, RECORD, Where

OUTSIDE: Final = {HEAD: "head's index", RECORD: "retired keys' index"}


class Meter:
    """A queue in a watched memory. The queue reports only the start of a step. So, as a profiler
    would, the meter takes a step to last until the function that reported it has returned.

    While the ledger is undecided, costs are only counted.
    """

    def __init__(
        self, built_as: Geometry, cache: Cache, reinsert: bool, ledger: Ledger, accounts: Accounts
    ) -> None:
        self.memory = WatchedMemory(cache, self)
        self.queue = Queue(self.memory, built_as, self._observe, reinsert)
        geometry = accounts.geometry
        self.ledger, self.accounts, self.geometry = ledger, accounts, geometry
        self.steps = Steps(self.queue.head, geometry, accounts.contracts, accounts.reach)
        self.pacing = Pacing(self.queue, geometry, ledger)
        self.events: Counter[tuple[Place, Event]] = Counter()
        self.spent: Counter[tuple[Place, str]] = Counter()  # transfers, by place and step
        self.contracted = 0  # the cells that the contracts have allowed
        # Hears each event, with its position in the spine and its amount.
        self.on_event: Callable[[Event, int, int], None] = lambda *_: None
        self._open: dict[FrameType, Step] = {}
        self._step: Step | None = None
        self._dearest: Step | None = None
        self._outside = HEAD
        self._moved = self._charged = self._before_kernel = 0

    def finish(self) -> Place:
        """An operation has returned. Return the place of its dearest step."""
        self._book()
        while self._open:
            self._end()
        self._outside = HEAD
        self.pacing.finish()
        dearest, self._dearest = self._dearest, None
        return dearest.place if dearest else HEAD

    def before(self, kernel: Callable[..., object] | None) -> bool:
        of_record = kernel is not None and kernel.__module__ in (table.__name__, screen.__name__)
        # Both indexes clear tables, each after its own work.
        self._locate(self._outside if kernel is runs.fill else RECORD if of_record else HEAD)
        if kernel not in KERNELS and kernel is not kills.stamp:
            return False
        if self._step and kernel in (kills.drop_killed, kills.stamp):
            self._step.killing = True
        self._before_kernel = sum(self.memory.transfers())
        return kernel in KERNELS and not self.ledger.undecided

    def after(
        self, kernel: Callable[..., object], given: tuple[object, ...], result: object
    ) -> None:
        cost = (sum(self.memory.transfers()) - self._before_kernel) * self.ledger.unit.scale
        name, says, contract = KERNELS[kernel]
        allowed = contract(self.accounts.contracts, given, result)
        self.ledger.gauge(f"scan: {name}", says).hold(cost, allowed, self._place(self._step))

    def _observe(self, event: Event, part: Part | None, amount: int) -> None:
        self._locate(self._outside)
        outer, place = self._step, part.place if part else ()
        self.events[place, event] += 1
        step = self.steps.begin(event, part, amount)
        self.pacing.begin(step, outer)
        self.on_event(event, place[0] if place else 0, amount)
        if event in STEPS:
            self._book()
            frame = sys._getframe(1)
            while frame.f_code.co_name == "report" and frame.f_back:
                frame = frame.f_back
            if outer:
                outer.visits += len(place) > len(outer.place)
            self._open[frame] = self._step = step
        elif event is Event.TAKE and outer and isinstance(part, Treap):
            outer.scanned += step.front + amount
            outer.taken += amount
        elif event is Event.LEVEL_OVERFLOW:
            self.accounts.reach.note_step(place, event)

    def _locate(self, outside: Place) -> None:
        """End the steps that are over. `outside` is the account to use if none is left."""
        if self._open:
            frame: FrameType | None = sys._getframe(2)
            while frame is not None and frame not in self._open:
                frame = frame.f_back
            current = self._open.get(frame) if frame else None
            if current is not self._step:
                self._book()
                while current is not self._step:
                    self._end()
        if outside is not self._outside and not self._open:
            self._book()
            self._outside = outside

    def _book(self) -> None:
        """Put down the transfers since the last call."""
        reads, writes, dirty = self.memory.transfers()
        step, charged = self._step, reads + writes + dirty
        if charged == self._charged:
            return
        cost, self._charged = (charged - self._charged) * self.ledger.unit.scale, charged
        if step:
            step.spent += cost
        else:
            self.accounts.draw(self._outside, cost)
            self.contracted += cost
        place = self._outside if not step else RECORD if step.event is Event.REHASH else step.place
        self.spent[place, STEPS[step.event][0] if step else OUTSIDE[place]] += (
            reads + writes - self._moved
        )
        self._moved = reads + writes

    def _end(self) -> None:
        _, step = self._open.popitem()
        outer = self._step = next(reversed(self._open.values()), None)
        allowed, lent = self.steps.allowed(step, outer)
        if outer:
            outer.lent += lent
        self.pacing.end(step, outer)
        if self._dearest is None or step.spent > self._dearest.spent:
            self._dearest = step
        self.accounts.draw(RECORD if step.event is Event.REHASH else step.place, allowed + lent)
        self.contracted += allowed + lent
        if not self.ledger.undecided:
            name, says = STEPS[step.event]
            gauge = self.ledger.gauge(f"step: {name}", says)
            gauge.hold(step.spent, allowed + step.lent, self._place(step))

    def _place(self, step: Step | None) -> Where:
        return Where(self.geometry, step.place if step else self._outside)
