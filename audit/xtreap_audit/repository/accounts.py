"""The terms of the tree's Φ: an account for each kind of step and size of box.

Inserts and Extracts pay in at the rates of `TreeBounds`. A step takes out its price, which comes
from its size and never from what was measured.
"""

from collections import defaultdict
from fractions import Fraction

from xtreap.repository.events import BoxEvent
from xtreap.repository.geometry import BoxShape
from xtreap_audit.costs.amounts import Amount, Unit
from xtreap_audit.costs.ledger import Ledger
from xtreap_audit.repository import bounds as prices
from xtreap_audit.repository.bounds import OVERHEAD, REBUILD, STORE, TreeBounds, account
from xtreap_audit.repository.contracts import READ

CELLS = Unit("cells")


class Accounts:
    """`passes` and `probes` are what the steps of the present call allow its kernels."""

    def __init__(self, bounds: TreeBounds) -> None:
        self.bounds = bounds
        self.names = (*bounds.rates, REBUILD)
        self.ledger = Ledger(Unit("transfers", bounds.cache.block), dict.fromkeys(self.names, 0))
        self.paid: dict[str, Amount] = defaultdict(int)
        self.spent: dict[str, Amount] = defaultdict(int)
        self.passes = self.probes = 0
        self._used: set[str] = set()

    def pay_for_inserts(self, count: int) -> Amount:
        for name, rate in self.bounds.rates.items():
            self.paid[name] += count * rate
        return count * self.bounds.insert + self._pay_for_call()

    def pay_for_extract(self, count: int) -> Amount:
        self.paid[REBUILD] += count * self.bounds.rebuild
        self.paid[OVERHEAD] += count * self.bounds.rebuild_overhead
        return count * (self.bounds.rebuild + self.bounds.rebuild_overhead) + self._pay_for_call()

    def spend(self, name: str, amount: Amount) -> None:
        self.spent[name] += amount
        self._used.add(name)

    def hold(
        self, name: str, says: str, used: Amount, allowed: Amount, unit: Unit | None = None
    ) -> None:
        self.ledger.gauge(name, says, unit).hold(used, allowed)

    def close_call(self) -> list[Amount]:
        """Check the accounts that the call drew on, and return every balance."""
        for name in sorted(self._used):
            gauge = self.ledger.gauge(f"account: {name}", "It is never overdrawn.")
            gauge.hold(self.spent[name], self.paid[name], name)
        self._used.clear()
        self.passes = self.probes = 0
        return [self.paid[name] - self.spent[name] for name in self.names]

    def step(self, event: BoxEvent, shape: BoxShape, size: int) -> None:
        """A step on a box. Its shape is looked up afresh, so a wrong size in the tree shows."""
        shape = self.bounds.geometry.shape(shape.x)
        if event in (BoxEvent.INITIALIZE, BoxEvent.PILE):
            self.probes += self.bounds.probing()
        match event:
            case BoxEvent.BATCHED_INSERT if shape.sub is None:
                self._due("a batch", shape.batch, size, shape)
                self.probes += self.bounds.cache.block  # A pile looks whether it is dead.
                self._pass(account("batches", shape), STORE * size)
            case BoxEvent.LEVEL_INSERT:
                self._pass(account("buffers", shape), READ * size)
            case BoxEvent.KEEP:
                self._pass(account("buffers", shape), STORE * size)
            case BoxEvent.GROUP:
                self._pass(account("groups", shape), STORE * size)
            case BoxEvent.INITIALIZE if shape.sub is None:
                regrouping = STORE * size * sum(size < n for n in (shape.batch, *shape.groups))
                self._transfer(OVERHEAD, account("groups", shape), regrouping)
            case BoxEvent.SPLIT:
                self._due("a Split", shape.capacity + 1, size, shape)
                self._pass(account("splits", shape), prices.split(shape) * size)
                self.probes += prices.PROBES * size
            case BoxEvent.UPPER_OVERFLOW:
                self._due("an overflow", shape.levels[0] + 1, size, shape)
                scans = READ + prices.flush(shape.sub or shape)
                self._pass(account("upper overflow", shape), scans * size)
            case BoxEvent.LOWER_OVERFLOW:
                self._pass(account("lower overflow", shape), prices.lower_overflow(shape) * size)
            case BoxEvent.CHAIN_OVERFLOW:
                self._due("an overflow", shape.capacity + 1, size, shape)
                self._pass(account("chain overflow", shape), (prices.flush(shape) + READ) * size)

    def spill(self, size: int, is_first: bool) -> None:
        self._due("a spill", self.bounds.geometry.inbox // 2, size, self.bounds.geometry.base)
        if is_first:
            self._pass("first spill", STORE * size)

    def rebuild(self, size: int, survivors: int) -> None:
        self._pass(REBUILD, self.bounds.rebuilding * size)
        for name, scans in self.bounds.onward.items():
            self._transfer(REBUILD, name, scans * survivors)

    def _pay_for_call(self) -> int:
        self.paid[prices.INBOX] += self.bounds.per_call - self.bounds.per_call_overhead
        self.paid[OVERHEAD] += self.bounds.per_call_overhead
        return self.bounds.per_call

    def _pass(self, name: str, cells: int) -> None:
        self.passes += cells
        self.spend(name, cells)

    def _transfer(self, source: str, target: str, amount: int | Fraction) -> None:
        self.spend(source, amount)
        self.paid[target] += amount

    def _due(self, step: str, least: int, size: int, shape: BoxShape) -> None:
        says = "The step waits until it has as many elements as the analysis counts on."
        self.ledger.gauge(f"{step} is due", says, CELLS).hold(least, size, f"x = {shape.x}")
