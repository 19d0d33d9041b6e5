"""The potential Φ: an account at each place, which operations pay into and steps draw on."""

from dataclasses import dataclass
from typing import Final

from xtreap.structure.events import Place
from xtreap.structure.geometry import Geometry
from xtreap_audit.costs.ledger import Ledger
from xtreap_audit.queue.analysis.contracts import Contracts
from xtreap_audit.queue.analysis.counts import Price
from xtreap_audit.queue.analysis.prices import Pricing
from xtreap_audit.queue.analysis.probes import Probes
from xtreap_audit.queue.analysis.reach import Reach, plan_at
from xtreap_audit.queue.places import HEAD, RECORD, Where

# The accounts of one kind add up to a term of Φ.
TERMS: Final = {
    "head": "Cells and lifts pay for spills and loads, and for reading the head again after each.",
    "buffers": "Cells and lifts pay for a buffer's inserts, trims, Flush-Ups and drains.",
    "levels": "Cells pay for a level's visits, Splits and spreads, and lifts for its pulls.",
    "base cases": "Cells pay for a base case's way in and out, and lifts for its Flush-Ups.",
    "retired keys": "Each retired key pays for its indexing, and each extraction for a look-up.",
}
_HEAD, _BUFFERS, _LEVELS, _BASE_CASES, _RECORD = range(len(TERMS))


@dataclass(slots=True)
class _Account:
    """It has received `extra`, and its present price for all of the run so far."""

    term: int
    price: Price = Price()  # noqa: RUF009 (a tuple)
    extra: int = 0
    drawn: int = 0


class Accounts:
    """All amounts are in cells. `terms` has their balances by kind, and their sum is Φ."""

    def __init__(self, geometry: Geometry, contracts: Contracts, ledger: Ledger) -> None:
        self.geometry, self.contracts, self.ledger = geometry, contracts, ledger
        self.probes = Probes(geometry, contracts)
        self.reach = Reach()
        self.terms = [0] * len(TERMS)
        self.price = Price()  # of all places together, at its highest
        self.paid = self.billed = 0
        self._accounts: dict[Place, _Account] = {}
        self._prices = [Price()] * len(TERMS)
        self._cells = self._kills = self._lifts = self._indexing = 0
        self._drawn_on: dict[Place, _Account] = {}

    def pay(self, cells: int, kills: int = 0, lifts: int = 0) -> None:
        self._cells += cells
        self._kills += kills
        self._lifts += lifts
        for term, (_, cell, kill, lift) in enumerate(self._prices):
            amount = cell * cells + kill * kills + lift * lifts
            self.terms[term] += amount
            self.paid += amount

    def pay_record(self, retired: int, look_ups: int, indexed: bool) -> None:
        """`retired` counts all that the record was given. Until it is `indexed`, it is a log."""
        per_key, look_up = self.probes.record(retired, indexed)
        amount = per_key * retired - self._indexing + look_up * look_ups
        self._indexing = per_key * retired
        self.deposit(RECORD, amount)
        self.deposit(HEAD, amount * self.probes.displacing)

    def draw(self, place: Place, amount: int) -> None:
        account = self._drawn_on[place] = self._account(place)
        account.drawn += amount
        self.terms[account.term] -= amount

    def reprice(self, held: list[int]) -> None:
        """The run has reached further: bill the cells in the queue for the rise in prices.

        For each position in the spine, `held` counts the cells that have yet to pass it, or that
        passed it in this operation.
        """
        self.reach.grown = False
        for place, price in Pricing(self.geometry, self.contracts, self.reach).prices.items():
            cells = held[min(place[0], len(held) - 1) if place else 0]
            self._raise_price(place, price, cells, min(held[-1], self._kills))
        self.price = Price(*map(max, self.price, map(sum, zip(*self._prices, strict=True))))

    def restart(self) -> None:
        """A compaction makes a new spine, which has reached nowhere. The balances stay."""
        self.reach.clear()
        self._prices = [Price()] * len(TERMS)
        for account in self._accounts.values():
            account.extra += self._so_far(account.price)
            account.price = Price()

    def check(self) -> None:
        """After an operation, no account is overdrawn."""
        for place, account in self._drawn_on.items():
            name = list(TERMS)[account.term]
            self.ledger.gauge(f"account: {name}", TERMS[name]).hold(
                account.drawn,
                account.extra + self._so_far(account.price),
                Where(self.geometry, place),
            )
        self._drawn_on.clear()

    def _raise_price(self, place: Place, price: Price, cells: int, kills: int) -> None:
        account = self._account(place)
        rise = Price(*(max(0, new - old) for new, old in zip(price, account.price, strict=True)))
        if any(rise):
            account.price = _sum(account.price, rise)
            account.extra -= self._so_far(rise)
            self._prices[account.term] = _sum(self._prices[account.term], rise)
            bill = rise.once + rise.cell * cells + rise.kill * kills
            self.billed += bill
            self.deposit(place, bill)

    def deposit(self, place: Place, amount: int) -> None:
        account = self._account(place)
        account.extra += amount
        self.terms[account.term] += amount
        self.paid += amount

    def _so_far(self, price: Price) -> int:
        return price.cell * self._cells + price.kill * self._kills + price.lift * self._lifts

    def _account(self, place: Place) -> _Account:
        if place not in self._accounts:
            if place in (HEAD, RECORD):
                term = _HEAD if place == HEAD else _RECORD
            elif plan_at(self.geometry, place).base_case:
                term = _BASE_CASES
            else:
                term = _LEVELS if place[-1] % 2 else _BUFFERS
            self._accounts[place] = _Account(term)
        return self._accounts[place]


def _sum(first: Price, second: Price) -> Price:
    return Price(*(a + b for a, b in zip(first, second, strict=True)))
