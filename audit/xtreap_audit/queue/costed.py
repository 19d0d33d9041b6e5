"""The queue in a simulated memory, with every operation charged and entered in a ledger."""

from collections import Counter

from xtreap.kernels.cells import KEY, Cell
from xtreap.memory.simulated import Cache
from xtreap.structure.events import Event
from xtreap.structure.geometry import Geometry
from xtreap_audit.costs.amounts import Unit
from xtreap_audit.costs.ledger import SPACE, Ledger
from xtreap_audit.queue.analysis import bounds, space
from xtreap_audit.queue.analysis.accounts import TERMS, Accounts
from xtreap_audit.queue.analysis.contracts import Contracts
from xtreap_audit.queue.analysis.lemmas import CELLS
from xtreap_audit.queue.analysis.meter import Meter
from xtreap_audit.queue.paper import PaperLedger
from xtreap_audit.queue.places import HEAD, Where


class CostedQueue:
    """Priorities are words. It knows each key's copies from the operations, not from the queue."""

    def __init__(
        self,
        geometry: Geometry,
        cache: Cache,
        reinsert: bool = False,
        built_as: Geometry | None = None,
    ) -> None:
        """`built_as` gives the queue a geometry other than the one that it is held to."""
        self.geometry, self.reinsert = geometry, reinsert
        self.ledger = Ledger(Unit("transfers", cache.block), dict.fromkeys([*TERMS, "cache"], 0))
        if reason := bounds.out_of_range(geometry, cache):
            self.ledger.undecided = f"the cost bounds do not cover these parameters: {reason}"
        self.accounts = Accounts(geometry, Contracts(geometry, cache), self.ledger)
        self.meter = Meter(built_as or geometry, cache, reinsert, self.ledger, self.accounts)
        self.meter.on_event = self._on_event
        self.queue = self.meter.queue
        self.paper = PaperLedger(self.ledger.unit)
        self.keys = self.storeys = self.space_allowed = 0  # each the most so far
        self._space = self.ledger.gauge(SPACE, "Space goes by the keys that are live.", CELLS)
        self._copies: Counter[int] = Counter()  # the updates since each key's last kill
        self._most_copies = bounds.most_copies(geometry, 0)
        self._elements = self._kills = self._lives = 0  # since the last compaction
        self._retirements = self._moved = self._paid = self._peak = 0
        # The positions in the spine at which this operation took steps, and what it put there.
        self._touched: set[int] = set()
        self._inserted: Counter[int] = Counter()

    def update(self, key: int, priority: int, kind: str = "update") -> None:
        self.queue.update(key, priority)
        self._add(key, priority)
        self._enter(kind)

    def set_priority(self, key: int, priority: int) -> None:
        self.queue.set_priority(key, priority)
        self._kill(key)
        self._add(key, priority)
        self._enter("set_priority")

    def delete(self, key: int) -> None:
        self.queue.delete(key)
        self._kill(key)
        self._retire(1, 0)
        self._enter("delete")

    def extract_min(self) -> Cell | None:
        least = self.queue.extract_min()
        self.accounts.deposit(HEAD, self.accounts.probes.asking)
        if least is not None:
            self._kill(least[KEY])
            self._retire(1, 1)
        self._enter("extract_min")
        return least

    def _add(self, key: int, priority: int) -> None:
        self._lives += key not in self._copies
        self._copies[key] += 1
        self._elements += 1
        self.keys = max(self.keys, len(self._copies))
        self.accounts.pay(1)
        if (limit := self.queue.head.limit) is not None and (priority, key) <= limit:
            self.accounts.deposit(HEAD, self.accounts.probes.indexing)

    def _kill(self, key: int) -> None:
        """A kill pays for lifting each copy that its key can have."""
        self._kills += 1
        self.meter.pacing.whole.kills += 1
        if self.queue.head.limit is not None:
            self.accounts.deposit(HEAD, self.accounts.probes.asking)
        self.accounts.pay(1, 1, min(self._copies.pop(key, 0), self._most_copies))

    def _retire(self, keys: int, look_ups: int) -> None:
        if not self.reinsert:
            self._retirements += keys
            # Its log's last block may have left the cache, and a new log starts another.
            self.accounts.deposit(HEAD, keys * 2 * self.ledger.unit.scale)
            self.accounts.pay_record(self._retirements, look_ups, self._indexed)

    @property
    def _indexed(self) -> bool:
        return self.queue.retired.haunted

    def _on_event(self, event: Event, position: int, amount: int) -> None:
        self._touched.add(position)
        if event is Event.BATCHED_INSERT:
            self._inserted[position] += amount
        elif event is Event.GHOST:
            end = self.queue.head.kills.end
            self._kill(self.meter.memory.inspect(end - 1, end)[0][KEY])
            self._retire(0, 1)
        elif event is Event.GROWTH:
            self.storeys = max(self.storeys, len(self.queue.spine.buffers))
            self._most_copies = bounds.most_copies(self.geometry, self.storeys)
        elif event is Event.COMPACT:
            self._allow_space()
            if not self.ledger.undecided:
                self.accounts.reprice(self._held())
            self.accounts.restart()
            self._elements = self._lives = len(self._copies) + 1
            self._kills = 1

    def _enter(self, kind: str) -> None:
        meter, accounts, ledger = self.meter, self.accounts, self.ledger
        where = self.paper.where = Where(self.geometry, meter.finish())
        reads, writes, dirty = meter.memory.transfers()
        cost, self._moved = (reads + writes - self._moved) * ledger.unit.scale, reads + writes
        if meter.memory.peak > self._peak:
            self._peak = meter.memory.peak
            self._allow_space()
            if len(ledger.history) or self._peak > self.space_allowed:  # The first makes the head.
                self._space.hold(self._peak, self.space_allowed)
        if ledger.undecided:
            bound = None
            ledger.enter(kind, cost, None, [0] * (len(TERMS) + 1))
        else:
            if accounts.reach.grown:
                accounts.reprice(self._held())
            accounts.check()
            bound, self._paid = accounts.paid - self._paid, accounts.paid
            ledger.enter(kind, cost, bound, [*accounts.terms, dirty * ledger.unit.scale], where)
        self.paper.enter(self.queue, self._touched, cost, bound)
        if not self._copies:
            self.paper.note_empty()
        self._touched.clear()
        self._inserted.clear()

    def _held(self) -> list[int]:
        above = min(self._elements + self._kills, 2 * self.geometry.head)
        held = []
        for buffer in self.queue.spine.buffers:
            above += buffer.front.length + buffer.rear.length + buffer.kills.length
            above += buffer.level.count if buffer.level else 0
            held += [above + self._inserted[buffer.place[0] + 2]] * 2
        return held

    def _allow_space(self) -> None:
        geometry, keys = self.geometry, self.keys + self.geometry.head
        most = space.stored_bound(geometry, self.accounts.reach, self.storeys, keys, self._lives)
        stored = min(self._elements, most)
        kills = min(self._kills, int(geometry.garbage * stored) + 2 * geometry.head)
        allowed = space.space_bound(geometry, stored, keys, kills)
        allowed += space.record_bound(geometry, self._retirements, self._indexed)
        self.space_allowed = max(self.space_allowed, allowed)
