"""Checks the lemmas on the queue as a whole: spills, loads, growth and compaction."""

from xtreap.structure.events import Event
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import Queue
from xtreap_audit.costs.ledger import Ledger
from xtreap_audit.queue.analysis.lemmas import Lemmas
from xtreap_audit.queue.analysis.steps import Step


class QueuePacing(Lemmas):
    def __init__(self, queue: Queue, geometry: Geometry, ledger: Ledger) -> None:
        super().__init__(queue, geometry, ledger)
        self.kills = 0  # since the last load; the caller counts them
        self._loaded = self._last_rear = 0
        self._room = max(1, geometry.head // 3)  # in the head
        self._spilled: tuple[Step, int, int] | None = None  # if it was not full
        self._full = False

    def begin(self, step: Step) -> None:
        geometry, head = self.geometry, self.queue.head
        if step.event is Event.DRAIN and step.place == (0,):
            kills, share = self._garbage()
            self._hold("pace: compaction", share + 1, kills, step)
        elif step.event is Event.SPILL:
            longer = max(head.elements.length, head.kills.length)
            self._hold("size: head", longer, self._room, step)
            self._full = self._full or longer >= self._room
            self._spilled = None if longer >= self._room else (step, self._room, longer)
            self._room = geometry.head if head.kills.length else max(1, geometry.head // 3)
        elif step.event is Event.LOAD:
            self._hold("pace: load", 0 if self._full else self._loaded, self.kills, step)
            self._spilled, self._full, self._room = None, False, geometry.head
        elif step.event is Event.GROWTH:
            rear = geometry.storey(len(self.queue.spine.buffers) - 1)[0].rear
            self._hold("pace: send", rear + 1, step.amount, step)

    def _garbage(self) -> tuple[int, int]:
        """The spine's kills, and the most that it may keep."""
        kills, elements = self.queue.spine.top.counts()
        return kills, int(self.geometry.garbage * elements + self.geometry.head)

    def end(self, step: Step) -> None:
        if step.event is Event.SPILL:
            self._hold("size: kills", *self._garbage(), step)
        elif step.event is Event.LOAD:
            due = min(step.scanned, self.geometry.head // 2)
            self._hold("size: head", step.taken, due, step)
            self._hold("pace: load", due, step.taken, step)
            self._loaded, self.kills = step.taken, 0

    def finish(self) -> None:
        """An operation has returned."""
        last = self.queue.spine.buffers[-1]
        if last.rear.length != self._last_rear:
            self._last_rear, step = last.rear.length, Step(Event.GROWTH, last, last.place, 0)
            self._hold("size: rear", last.rear.length, self._plan(step).buffer.rear, step)
        if self._spilled:
            step, room, held = self._spilled
            self._hold("pace: spill", room, held, step)
            self._spilled = None
