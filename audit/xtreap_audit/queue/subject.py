"""Runs operations on the queue in a simulated memory, and books each one's cost against its bound.

Amounts are integers in cells, so the arithmetic is exact: B cells are one transfer.
"""

from collections import Counter
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from xtreap.kernels.cells import Cell
from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap.structure.events import Event, Stage
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import Queue
from xtreap.structure.treap import Place, Treap
from xtreap_audit.queue.analysis.bounds import Bounds, Load, SpaceBound, chain_for, derive
from xtreap_audit.queue.analysis.prices import OutOfRangeError
from xtreap_audit.queue.analysis.tracker import Tracker
from xtreap_invariants.paper_potential import PaperPotential
from xtreap_invariants.potential import QueueCounters, Terms
from xtreap_spec.operations import Delete, Operation, Update


class Kind(IntEnum):
    UPDATE = 0
    RETIRED_UPDATE = 1
    EXTRACT_MIN = 2
    DELETE = 3


class Entry(NamedTuple):
    """One operation. Outside the range of the bounds `bound` is None and `change` is 0."""

    kind: Kind
    answer: Cell | None
    cost: int
    change: int  # ΔΦ
    bound: int | None
    paper_change: Fraction | int

    @property
    def amortized(self) -> int:
        return self.cost + self.change


class Breach(NamedTuple):
    """An obligation that failed. `step` is where the operation spent most, if it spent anything."""

    obligation: str
    number: int  # of the operation, from 1
    operation: Operation
    value: Fraction | int
    allowed: int
    step: "Step | None"


# An event with the place of its treap (empty for the queue's own) and its stage there.
Step = tuple[Event, Place, Stage]

AMORTIZED = "cost + ΔΦ ≤ bound"
NON_NEGATIVE = "Φ ≥ 0"
ZERO_WHEN_EMPTY = "Φ = 0 when empty"
SPACE = "space ≤ bound"


class Ledger:
    """Priorities must be words. The operations must stay within `load`.

    `breaches` and `paper_breaches` have the first failure of each obligation. The paper's Φ is held
    against the same bounds; its failures are findings about the paper, and no part of the verdict.
    """

    def __init__(self, geometry: Geometry, cache: Cache, load: Load) -> None:
        self.cache = cache
        self.bounds: Bounds | None = None
        self.out_of_range: str | None = None
        try:
            self.bounds = derive(geometry, cache, load)
        except OutOfRangeError as reason:
            self.out_of_range = str(reason)
        self.space_bound = SpaceBound(geometry, load)
        paper = PaperPotential(geometry, len(chain_for(geometry, load.updates)))
        self.tracker = Tracker(self.bounds.rates if self.bounds else None, paper)
        self.memory = SimulatedMemory(cache)
        self.queue = Queue(self.memory, geometry, self._observe)
        self.counters = QueueCounters(0, 0, 0, 0)
        self.terms = Terms()
        self.operations = 0
        self.updates = 0
        self.breaches: dict[str, Breach] = {}
        self.paper_breaches: dict[str, Breach] = {}
        self.events: Counter[Step] = Counter()
        # Transfers, each put down to the step reported last in its operation, or else to None.
        self.transfers: Counter[Step | None] = Counter()
        self._retired: set[int] = set()
        self._booked = 0
        self._step: Step | None = None
        self._spent: dict[Step | None, int] = {}

    def apply(self, operation: Operation) -> Entry:
        before, paper_before = self._booked, self.tracker.paper_potential
        kind, answer = self._run(operation)
        self.operations += 1
        dirty = self._book(None)
        terms = self.tracker.terms(self.queue, self._count(kind, dirty))
        paper = self.tracker.paper_potential
        entry = Entry(
            kind,
            answer,
            (self._booked - before) * self.cache.block,
            sum(terms) - sum(self.terms),
            self._bound(kind),
            0 if paper is paper_before else paper - paper_before,
        )
        self.terms = terms
        self._check(operation, entry)
        self._spent.clear()
        return entry

    @property
    def space_allowed(self) -> int:
        return self.space_bound.after(self.updates, len(self._retired))

    def _run(self, operation: Operation) -> tuple[Kind, Cell | None]:
        tracker = self.tracker
        if isinstance(operation, Update):
            self.queue.update(operation.key, int(operation.priority))
            self.updates += 1
            tracker.head_updates = min(tracker.head_updates + 1, self.queue.head.size)
            if operation.key not in self._retired:
                return Kind.UPDATE, None
            tracker.ghosts += 1
            return Kind.RETIRED_UPDATE, None
        copies = self.bounds.ghosts_per_key if self.bounds else 0
        if isinstance(operation, Delete):
            self.queue.delete(operation.key)
            self._retired.add(operation.key)
            tracker.ghosts += copies
            return Kind.DELETE, None
        answer = self.queue.extract_min()
        if answer is not None:
            self._retired.add(answer[1])
            tracker.ghosts += max(0, copies - 1)
            tracker.note_departure(self.queue, 1)
        return Kind.EXTRACT_MIN, answer

    def _observe(self, event: Event, treap: Treap | None, stage: Stage, amount: int) -> None:
        step = (event, treap.place if treap else (), stage)
        self._book(step)
        self.events[step] += amount if event is Event.GHOST else 1
        if event is Event.GHOST:
            self.tracker.ghosts -= amount
            self.tracker.note_departure(self.queue, amount)
        self.tracker.observe(event, treap, stage, amount)

    def _book(self, next_step: Step | None) -> int:
        """Put the transfers since the last call down to the last step. Return the dirty blocks."""
        reads, writes, dirty = self.memory.transfers()
        if spent := reads + writes - self._booked:
            self.transfers[self._step] += spent
            self._spent[self._step] = self._spent.get(self._step, 0) + spent
            self._booked += spent
        self._step = next_step
        return dirty

    def _count(self, kind: Kind, dirty: int) -> QueueCounters:
        tracker, block = self.tracker, self.cache.block
        appended = 2 * block
        if kind <= Kind.RETIRED_UPDATE:
            appended = self.queue.head.inbox.end % block or block
        if tracker.ghosts:
            tracker.ghosts = min(tracker.ghosts, self.queue.stored())
        self.counters = QueueCounters(tracker.ghosts, tracker.head_updates, dirty, appended)
        return self.counters

    def _bound(self, kind: Kind) -> int | None:
        bounds = self.bounds
        if bounds is None:
            return None
        update = bounds.first_update if self.operations == 1 else bounds.update
        return (update, bounds.retired_update, bounds.extract_min, bounds.delete)[kind]

    def _check(self, operation: Operation, entry: Entry) -> None:
        def breach(
            book: dict[str, Breach], obligation: str, value: Fraction | int, allowed: int
        ) -> None:
            if obligation not in book:
                step = max(self._spent, key=self._spent.__getitem__, default=None)
                book[obligation] = Breach(
                    obligation, self.operations, operation, value, allowed, step
                )

        paper = self.tracker.paper_potential
        empty = entry.kind is Kind.EXTRACT_MIN and not self.queue.stored()
        if self.memory.peak > self.space_allowed:
            breach(self.breaches, SPACE, self.memory.peak, self.space_allowed)
        if entry.paper_change and paper < 0:
            breach(self.paper_breaches, NON_NEGATIVE, paper, 0)
        if empty and paper:
            breach(self.paper_breaches, ZERO_WHEN_EMPTY, paper, 0)
        if entry.bound is None:
            return
        if entry.cost + entry.paper_change > entry.bound:
            breach(self.paper_breaches, AMORTIZED, entry.cost + entry.paper_change, entry.bound)
        if entry.amortized > entry.bound:
            breach(self.breaches, AMORTIZED, entry.amortized, entry.bound)
        if min(self.terms) < 0:
            breach(self.breaches, NON_NEGATIVE, min(self.terms), 0)
        # The head, the table and the cache outlast the elements, and so do their terms.
        if empty and (left := sum(self.terms[: Terms._fields.index("head")])):
            breach(self.breaches, ZERO_WHEN_EMPTY, left, 0)
