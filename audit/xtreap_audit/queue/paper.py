"""The paper's own Φ, held against our bounds. What fails is a finding about the paper."""

from array import array
from collections.abc import Iterable
from fractions import Fraction

from xtreap.structure.queue import Queue
from xtreap_audit.costs.amounts import Unit
from xtreap_audit.costs.gauge import Breach
from xtreap_audit.costs.ledger import AMORTIZED, NON_NEGATIVE
from xtreap_invariants.paper_potential import Twelfths, of_buffer, of_level, total


class PaperLedger:
    """`changes` has each operation's ΔΦ in cells, and `breaches` the first of each obligation."""

    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self.changes = array("d")
        self.breaches: dict[str, Breach] = {}
        self.potential = Fraction(0)
        self.where: object = None  # where the latest operation spent most
        self._shares: list[Twelfths] = []

    def enter(self, queue: Queue, touched: Iterable[int], cost: int, bound: int | None) -> None:
        """`touched` has the positions in the spine at which the operation took a step."""
        if not touched:
            self.changes.append(0)
            return
        parts = 2 * len(queue.spine.buffers) - 1
        if parts != len(self._shares):
            self._shares, touched = [Twelfths()] * parts, range(parts)
        for position in touched:
            if position < parts:
                buffer = queue.spine.buffers[position // 2]
                level = buffer.level if position % 2 else None
                self._shares[position] = of_level(level) if level else of_buffer(buffer)
        potential = total(self._shares).value(queue.geometry)
        change, self.potential = potential - self.potential, potential
        self.changes.append(float(change))
        show = self.unit.show
        if potential < 0:
            self._note(NON_NEGATIVE, f"Φ is {show(potential)}")
        if bound is not None and cost + change > bound:
            found = f"cost + ΔΦ is {show(cost + change)}, and the bound is {show(bound)}"
            self._note(AMORTIZED, found)

    def note_empty(self) -> None:
        """No key is live."""
        if self.potential:
            self._note("Φ = 0 when empty", f"Φ is {self.unit.show(self.potential)}")

    def _note(self, check: str, message: str) -> None:
        self.breaches.setdefault(check, Breach(check, message, str(self.where)))
