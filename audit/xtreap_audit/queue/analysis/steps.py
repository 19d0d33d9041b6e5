"""Gives each step that the queue reports its contract, at the sizes that it really has."""

from dataclasses import dataclass
from typing import Final

from xtreap.structure.base_case import BaseCase
from xtreap.structure.buffer import Buffer
from xtreap.structure.events import Event, Part, Place
from xtreap.structure.geometry import Geometry
from xtreap.structure.head import Head
from xtreap.structure.level import Level
from xtreap_audit.costs.amounts import ceil_div
from xtreap_audit.queue.analysis.contracts import Contracts, Pull, head_slots
from xtreap_audit.queue.analysis.reach import Reach, plan_at

# Each step's name, and what its contract says. Other events only mark a moment.
STEPS: Final = {
    Event.BATCHED_INSERT: (
        "insert",
        "A buffer scans itself and the batch; a base case appends.",
    ),
    Event.INITIALIZE: ("Initialize", "A new subtreap costs a few scans of its cells."),
    Event.DRAIN: ("drain", "Making one batch of a treap costs a few scans at each buffer."),
    Event.RESOLVE: ("Resolve", "A base case is put in order inside the cache."),
    Event.FLUSH_UP: ("Flush-Up", "A bottom buffer or base case fills its front by a select."),
    Event.FRONT_OVERFLOW: ("trim", "A front gives its surplus to the rear by a select and a cut."),
    Event.REAR_OVERFLOW: ("send", "A rear goes to its level with at most one scan."),
    Event.DISTRIBUTE: ("distribute", "A batch finds its subtreaps by one pass over the index."),
    Event.SPREAD: ("spread", "A batch is cut into new subtreaps by one scan."),
    Event.OPEN: ("open", "Keys beyond a level's last get new subtreaps by one scan."),
    Event.SHRINK: ("shrink", "Making room in a level costs a pass over its index, and Resolves."),
    Event.SPLIT: ("Split", "A subtreap and a batch are merged, and cut once."),
    Event.PULL: ("pull", "A level gives up its least by scans of its fronts and one sort."),
    Event.FLUSH_DOWN: ("Flush-Down", "Emptying a level costs only its drains and one insert."),
    Event.LEVEL_REFILL: ("refill", "A refill costs only a Flush-Down, a Flush-Up and a spread."),
    Event.SPILL: ("spill", "The head is put in order inside the cache."),
    Event.LOAD: ("load", "The head takes the least of the top front by a select and a cut."),
    Event.REHASH: ("rehash", "A table of retired keys is built in one sweep."),
}


@dataclass(slots=True)
class Step:
    """The sizes are those at its start. The fields from `spent` on grow while it runs."""

    event: Event
    part: Part | None
    place: Place
    amount: int
    front: int = 0  # for a level, all its subtreaps' fronts, but only in a pull
    held: int = 0  # as in `Reach`
    subtreaps: int = 0
    under: tuple[int, int] = (0, 0)  # in a buffer's drain, the cells of its level and below that
    spent: int = 0
    lent: int = 0  # for work that the contracts of the steps inside it cover
    killing: bool = False
    visits: int = 0  # steps on subtreaps
    scanned: int = 0
    taken: int = 0


class Steps:
    def __init__(self, head: Head, geometry: Geometry, contracts: Contracts, reach: Reach) -> None:
        self.head = head
        self.geometry, self.contracts, self.reach = geometry, contracts, reach

    def begin(self, event: Event, part: Part | None, amount: int) -> Step:
        step = Step(event, part, part.place if part else (), amount)
        if isinstance(part, BaseCase):
            step.front, step.held = part.front.length, sum(part.counts())
        elif isinstance(part, Buffer):
            step.front, step.held = part.front.length, part.rear.length + part.kills.length
            if event is Event.DRAIN and part.level:
                step.under = part.level.count, sum(part.level.below.counts())
        elif isinstance(part, Level):
            step.held, step.subtreaps = part.count, len(part.subtreaps)
            if event is Event.PULL:
                step.front = sum(subtreap.front.length for subtreap in part.subtreaps)
        return step

    def allowed(self, step: Step, outer: Step | None) -> tuple[int, int]:
        """What a step that has ended may cost, and what it lends to the step around it."""
        self.reach.note_step(step.place, step.event)
        if isinstance(step.part, Level):
            return self._level(step, outer)
        if step.part is None:
            return self._queue(step), 0
        if step.event is Event.BATCHED_INSERT:
            self.reach.note(step.place, "kills", step.killing)
        own = self._base_case(step) if isinstance(step.part, BaseCase) else self._buffer(step)
        contracts = self.contracts
        if step.event is Event.DRAIN:
            copied = contracts.keep(step.amount) if isinstance(step.part, Buffer) else 0
            return own, contracts.visit() + copied
        borrows = step.event is Event.BATCHED_INSERT and isinstance(step.part, Buffer)
        return own, contracts.keep(step.amount) if borrows else 0

    def _buffer(self, step: Step) -> int:
        contracts, buffer = self.contracts, step.part
        assert isinstance(buffer, Buffer)
        match step.event:
            case Event.BATCHED_INSERT:
                self.reach.note(step.place, "front", step.front)
                self.reach.note(step.place, "held", step.held)
                return contracts.accept(step.amount, step.front, step.held, step.killing)
            case Event.FRONT_OVERFLOW:
                self.reach.note(step.place, "front", buffer.front.length)
                return contracts.trim(step.front, buffer.front.length, step.held)
            case Event.REAR_OVERFLOW:
                return contracts.send(step.amount)
            case Event.FLUSH_UP:
                self.reach.note(step.place, "held", step.held)
                if buffer.level:
                    return contracts.send(step.held)
                self.reach.note(step.place, "bottom", 1)
                return contracts.flush_bottom(step.held, self._fill(step))
            case Event.DRAIN:
                return contracts.drain(step.front + step.held, *step.under)
        return 0

    def _base_case(self, step: Step) -> int:
        contracts, reach = self.contracts, self.reach
        reach.note(step.place, "held", max(step.held, step.amount))
        match step.event:
            case Event.BATCHED_INSERT:
                reach.note(step.place, "front", step.front)
                return contracts.append(step.amount, step.front, step.killing)
            case Event.INITIALIZE:
                return contracts.start(step.amount, self._fill(step))
            case Event.RESOLVE:
                return contracts.resolve(step.held)
            case Event.FLUSH_UP:
                return contracts.flush_base(step.held, self._fill(step))
            case Event.FRONT_OVERFLOW:
                return contracts.trim_base(step.front, self._fill(step))
        return contracts.drain_base(step.held)

    def _level(self, step: Step, outer: Step | None) -> tuple[int, int]:
        contracts, reach, level = self.contracts, self.reach, step.part
        assert isinstance(level, Level)
        subtreaps = max(step.subtreaps, len(level.subtreaps))
        reach.note(step.place, "subtreaps", subtreaps)
        reach.note(step.place, "held", level.count)
        match step.event:
            case Event.DISTRIBUTE:
                return contracts.distribute(step.amount, subtreaps, step.visits), 0
            case Event.OPEN:
                return contracts.rebuild(step.amount, subtreaps, step.visits), 0
            case Event.SHRINK:
                return contracts.shrink(subtreaps), 0
            case Event.SPLIT:
                return contracts.split(step.amount, subtreaps, step.visits), 0
            case Event.SPREAD:
                reach.note(step.place, "parts", step.visits)
                reach.note(step.place, "respread", step.held + bool(step.subtreaps))
                lent = contracts.compose(step.amount + step.held) if step.held else 0
                return contracts.rebuild(step.amount, 0, step.visits), lent
            case Event.FLUSH_DOWN if outer and outer.event is not Event.LEVEL_REFILL:
                reach.note(step.place, "batch", outer.held)
            case Event.LEVEL_REFILL:
                reach.note(step.place, "refilled", step.taken)
            case Event.PULL:
                lifted = step.scanned - step.front
                sizes = Pull(subtreaps, step.visits, step.scanned, lifted, step.taken)
                short = ceil_div(self._fill(step), step.amount) - 1
                allowed = contracts.pull(sizes, step.amount)
                reach.note(step.place, "pulled", step.taken)
                reach.note(step.place, "doublings", short.bit_length())
                reach.note(step.place, "short pull" if short else "full pull", allowed)
                return allowed, 0
        return 0, 0

    def _queue(self, step: Step) -> int:
        contracts, head = self.contracts, self.geometry.head
        if step.event is Event.LOAD:
            slots = min(1 << self.head.bits, head_slots(head))
            self.reach.note((), "front", step.scanned)
            self.reach.note((), "slots", slots)
            return contracts.load(step.scanned, head, slots)
        return (contracts.spill if step.event is Event.SPILL else contracts.rehash)(step.amount)

    def _fill(self, step: Step) -> int:
        return plan_at(self.geometry, step.place).buffer.fill
