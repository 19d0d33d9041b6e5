"""Our tree in a simulated cache: a kernel is held to its contract, and a call to its bound."""

from bisect import bisect_left
from collections import Counter

import numpy as np

from xtreap.repository.base import BaseCase
from xtreap.repository.box import Box
from xtreap.repository.events import BoxEvent
from xtreap.repository.geometry import BoxShape
from xtreap.repository.tree import Tree
from xtreap.repository.xbox import XBox
from xtreap_audit.costs.amounts import Amount, Unit
from xtreap_audit.repository.accounts import CELLS, Accounts
from xtreap_audit.repository.bounds import TreeBounds
from xtreap_audit.repository.meter import Metered, charged
from xtreap_audit.repository.workloads import Batch, Workload, answers
from xtreap_audit.run.subject import Subject, WrongAnswer


class TreeSubject(Subject[Batch | int]):
    """`costs` has the transfers of each kind of call. Unless `judged`, none is checked."""

    def __init__(self, work: Workload, bounds: TreeBounds, judged: bool) -> None:
        self.accounts = Accounts(bounds)
        super().__init__(self.accounts.ledger)
        self.bounds, self.judged = bounds, judged
        self.memory = Metered(bounds.cache)
        self.tree = Tree(self.memory, bounds.geometry, self._observe)
        self.events: Counter[BoxEvent] = Counter()
        self.costs: Counter[str] = Counter()
        self._due = answers(work)
        self._spent: Amount = 0
        self._allowed: Amount = 0

    def apply(self, operation: Batch | int) -> None:
        memory, tree = self.memory, self.tree
        memory.peak = used = memory.used
        before, values = charged(memory), None
        if isinstance(operation, Batch):
            kind, count, buffers = "insert", len(operation.keys), 0
            tree.insert_many(*operation)
        else:
            buffers = sum(_buffers_to(box, operation) for box in tree.boxes)
            values = tree.extract(operation)
            kind, count = "extract", len(values)
        cost = charged(memory) - before
        self.costs[kind] += cost
        if self.judged:
            self._judge(kind, count, cost * self.bounds.cache.block, buffers, used)
        else:
            self.ledger.enter(
                kind, cost * self.bounds.cache.block, None, self.accounts.close_call()
            )
        memory.calls.clear()
        if values is not None:
            self.answers += 1
            if not np.array_equal(values, next(self._due)):
                raise WrongAnswer(f"it gives wrong values for the key {operation}")

    def describe(self, operation: Batch | int) -> str:
        if isinstance(operation, Batch):
            return f"insert {len(operation.keys)} pairs"
        return f"extract {operation}"

    def close(self) -> None:
        self.memory.close()

    def _judge(self, kind: str, count: int, cost: int, buffers: int, used: int) -> None:
        accounts, bounds, memory = self.accounts, self.bounds, self.memory
        searching = memory.hold_kernels(accounts, count, buffers)
        if kind == "insert":
            bound = accounts.pay_for_inserts(count)
            self._allowed += bound
        else:
            self._allowed += (paid := accounts.pay_for_extract(count))
            bound = paid + bounds.extract(count)
            accounts.hold("extract", "One Search and its copy.", searching, bounds.extract(count))
            says = "A Search passes few buffers."
            accounts.hold("path", says, buffers, bounds.buffers, Unit("buffers"))
        self._spent += cost - searching
        says = "Inserts and rebuilds together, from the start of the run."
        accounts.hold("insert", says, self._spent, self._allowed)
        accounts.hold("space", "Between calls.", memory.used, bounds.space(self.tree.held), CELLS)
        peak = bounds.peak(used, count if kind == "insert" else 0)
        accounts.hold("peak space", "During a call.", memory.peak, peak, CELLS)
        self.ledger.enter(kind, cost, bound, accounts.close_call())

    def _observe(self, event: BoxEvent, shape: BoxShape | None, amount: int) -> None:
        self.events[event] += 1
        if not self.judged:
            return
        if shape is not None:
            self.accounts.step(event, shape, amount)
        elif event is BoxEvent.SPILL:
            self.accounts.spill(amount, not self.tree.boxes)
        elif event is BoxEvent.REBUILD:
            self.accounts.rebuild(amount, self.tree.held)


def _buffers_to(box: Box, key: int) -> int:
    """How many a Search for this key passes in a box, found without its pointers."""
    if isinstance(box, XBox):
        parts = (
            level.parts[bisect_left(level.parts, key, key=lambda part: part.last_key)]
            for level in (box.upper, box.lower)
        )
        return 3 + sum(_buffers_to(part.box, key) for part in parts)
    return sum(len(layer.buffers) for layer in box.layers) if isinstance(box, BaseCase) else 1
