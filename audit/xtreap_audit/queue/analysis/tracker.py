"""Keeps both potentials up to date from the structure's events, at a cost that follows the work."""

from collections import defaultdict
from fractions import Fraction

from xtreap.structure.events import Event, Stage
from xtreap.structure.queue import Queue
from xtreap.structure.treap import Treap
from xtreap_invariants.outline import outline_live
from xtreap_invariants.paper_potential import PaperPotential, Twelfths
from xtreap_invariants.potential import (
    QueueCounters,
    QueueOutline,
    QueueRates,
    Terms,
    TreapCounters,
    queue_terms,
    rates_at,
    treap_terms,
)

_NOTHING = (0, 0, 0, 0, 0)


class Tracker:
    """It sees events and lengths, and never a measured cost. Without rates the repaired Φ is 0."""

    def __init__(self, rates: QueueRates | None, paper: PaperPotential) -> None:
        self.rates = rates
        self.paper = paper
        self.treap_counters: defaultdict[int, TreapCounters] = defaultdict(TreapCounters)
        self.ghosts = 0
        self.head_updates = 0
        self.paper_potential = Fraction(0)
        # Each treap's share, and their sums: three terms of the repaired Φ, then the paper's two.
        self._shares: dict[int, tuple[int, ...]] = {}
        self._sums = list(_NOTHING)
        self._changed: dict[Treap, None] = {}

    def observe(self, event: Event, treap: Treap | None, stage: Stage, amount: int) -> None:
        if treap is None:
            if event in (Event.SPILL, Event.LOAD):
                self.head_updates = 0
            return
        self._changed[treap] = None
        if event is Event.TAKE:
            if stage is Stage.TOP and len(treap.place) > 1:
                self.treap_counters[treap.serial].left += amount
        elif event is Event.DISTRIBUTE:
            self.treap_counters[treap.serial].inserted[stage // 2] += amount
        elif event in (Event.FLUSH_UP, Event.FRONT_OVERFLOW):
            counters = self.treap_counters[treap.serial]
            counters.left_at_fill[stage // 2] = counters.left
        elif event in (Event.LEVEL_OVERFLOW, Event.LEVEL_REFILL):
            self.treap_counters[treap.serial].inserted[stage // 2] = 0
        elif event is Event.DRAIN:
            self.treap_counters.pop(treap.serial, None)

    def note_departure(self, queue: Queue, count: int) -> None:
        """That many elements, live or ghosts, have left the queue."""
        for treap in queue.chain.treaps:
            self.treap_counters[treap.serial].left += count
            self._changed[treap] = None

    def terms(self, queue: Queue, counters: QueueCounters) -> Terms:
        """Bring both potentials up to date, and return the repaired one."""
        if self._changed:
            self._refresh()
        if self.rates is None:
            return Terms()
        head, chain = queue.head, queue.chain
        around = QueueOutline(
            head.inbox.length + head.ready.length,
            head.limit is None,
            [treap.count for treap in chain.treaps],
            [floor is None for floor in chain.floors],
            queue.retired.slots.length,
            queue.retired.occupied,
        )
        return queue_terms(around, self.rates, counters, self._sums)

    def _refresh(self) -> None:
        paper_before = self._sums[3:]
        for treap in self._changed:
            old = self._shares.pop(treap.serial, _NOTHING)
            new = self._share(treap)
            if any(new):
                self._shares[treap.serial] = new
            self._sums = [total + a - b for total, a, b in zip(self._sums, new, old, strict=True)]
        self._changed.clear()
        if self._sums[3:] != paper_before:
            self.paper_potential = self.paper.value(Twelfths(*self._sums[3:]))

    def _share(self, treap: Treap) -> tuple[int, ...]:
        outline = outline_live(treap)
        if not treap.count:
            self.treap_counters.pop(treap.serial, None)
        repaired = (0, 0, 0)
        if self.rates is not None and treap.count:
            rates = rates_at(self.rates, treap.place)
            repaired = treap_terms(outline, rates, self.treap_counters[treap.serial])
        return (*repaired, *self.paper.of_treap(outline, treap.place))
