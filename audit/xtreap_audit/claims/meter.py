"""Asks a target for its cost, its potential and its bounds, and enters each call in a ledger."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Final

from xtreap.errors import InputError
from xtreap_audit.claims.entry import Entry, bound_questions, show
from xtreap_audit.costs.amounts import Amount, Unit
from xtreap_audit.costs.ledger import Ledger
from xtreap_spec.rep import Element
from xtreap_stateful.conformance.answers import read_amount
from xtreap_stateful.conformance.calls import Call, Check, Reset, line_of, method_of
from xtreap_stateful.conformance.connection import Connection
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.finding import Kind, Misbehaviour
from xtreap_stateful.conformance.mirror import TargetMirror
from xtreap_stateful.conformance.subject import TargetSubject
from xtreap_stateful.core.census import Census

# The report's floats must hold the sums of a run.
_MOST: Final = 10**100
_ASKED: Final = ("cost", "potential", "bound")


class Unusable(InputError):
    """The target's figures cannot be judged. That is no verdict on the queue."""


class Meter(TargetMirror):
    """A mirror that keeps a ledger. It raises Unusable, also when it is made.

    `entry` is that of the last call, if it was measured. While `is_on` is false none is, which is
    many times faster. The cost is read just before and just after a call, so the work that the
    target does to answer our other questions is never billed.
    """

    def __init__(self, connection: Connection, contract: Contract, census: Census) -> None:
        super().__init__(connection, contract, census)
        methods = connection.methods
        self.counts_comparisons = methods is not None and "cost" not in methods
        self.is_on = True
        self.entry: Entry | None = None
        self._cost = "comparisons" if self.counts_comparisons else "cost"
        self._size = 0
        with self._asking():
            self._spent = self._first_cost()
            self._potential = self._first_potential()
        self.has_potential = self._potential is not None
        unit = Unit("comparisons" if self.counts_comparisons else "units")
        self.ledger = Ledger(unit, {} if self._potential is None else {"Φ": self._potential})

    def _first_cost(self) -> Amount:
        if (line := self._first_answer(self._cost)) == "none":
            raise Unusable("a program must answer cost with a number: it has to count its own work")
        return self._amount("cost", line)

    def _first_potential(self) -> Amount | None:
        methods = self.connection.methods
        if methods is not None and "potential" not in methods:
            return None
        if (line := self._first_answer("potential")) == "none":
            return None
        if methods is not None and "bound" not in methods:
            raise Unusable("it has potential() but no bound(operation, size)")
        self._amount("bound update 0", self._first_answer("bound update 0"))
        return self._amount("potential", line)

    def _first_answer(self, line: str) -> str:
        try:
            return self.connection.ask(line)
        except Misbehaviour as error:
            if error.kind in (Kind.RAISED, Kind.NONSENSE):
                raise
            raise Unusable(f"it must answer the line {line!r}; instead: {error.actual}") from None

    def play(self, call: Call) -> Sequence[Element | None]:
        self._size, self.entry = len(self.spec), None
        return super().play(call)

    def _send(self, sent: Call) -> Sequence[Element | None]:
        if isinstance(sent, Check):
            return super()._send(sent)
        if not self.is_on or isinstance(sent, Reset):
            self._potential = None
            self._spent = -_MOST if isinstance(sent, Reset) else self._spent
            return super()._send(sent)
        stale = self.has_potential and self._potential is None
        bounds = list(bound_questions(sent, self._size)) if self.has_potential else []
        first = [*["potential"] * stale, *bounds, self._cost]
        last = [self._cost, *["potential"] * self.has_potential]
        connection = self.connection
        with self._asking():
            for line in first:
                connection.post(line)
            extracted = super()._send(sent)
            for line in last[:-1]:
                connection.post(line)
            final = connection.ask(last[-1])
            amounts = list(map(self._amount, first + last, [*connection.collect(), final]))
            if stale:
                self.ledger.potential = amounts.pop(0)
            self._enter(sent, amounts[: len(bounds)], *amounts[len(bounds) :])
        return extracted

    def await_all(self) -> None:
        """Wait until the calls that were not measured are done."""
        with self._asking():
            self.connection.ask(self._cost)

    def _enter(self, call: Call, bounds: list[Amount], *readings: Amount) -> None:
        start, end, *terms = readings
        for earlier, later in ((self._spent, start), (start, end)):
            if later < earlier:
                fall = f"fell from {show(earlier)} to {show(later)}"
                raise Unusable(f"its cost must be all the work so far, but {fall}")
        self._spent, self._potential = end, sum(terms)
        bound = sum(bounds) if bounds else None
        self.entry = entry = Entry(
            method_of(call), self._size, end - start, self.ledger.potential, self._potential, bound
        )
        self.ledger.enter(entry.method, entry.cost, bound, terms, entry)

    def _amount(self, question: str, line: str) -> Amount:
        if (amount := read_amount(line)) is None:
            raise Unusable(f"it answered {question!r} with {line[:60]!r}, not a finite number")
        if not -_MOST < amount < _MOST:
            raise Unusable(f"it answered {question!r} with 10^100 or more")
        return amount

    @contextmanager
    def _asking(self) -> Iterator[None]:
        """Tells a fault of the three methods from one of the queue, and says when it came."""
        try:
            yield
        except Misbehaviour as error:
            if error.kind not in (Kind.RAISED, Kind.NONSENSE):
                raise
            if not error.actual.startswith(_ASKED):
                raise
            advice = ", not a finite number" * (error.kind is Kind.NONSENSE)
            raise Unusable(f"{error.actual}{advice}{self._when()}") from None
        except Unusable as error:
            raise Unusable(f"{error}{self._when()}") from None

    def _when(self) -> str:
        calls = [call for call in self.history if not isinstance(call, Check)]
        return f" (at operation {len(calls):,}, {line_of(calls[-1])[:60]})" if calls else ""


@dataclass(frozen=True)
class MeteredSubject(TargetSubject):
    def _mirror_on(self, connection: Connection, contract: Contract, census: Census) -> Meter:
        return Meter(connection, contract, census)

    def meter(self) -> Meter:
        """Start the target."""
        meter = self.mirror(Census())
        assert isinstance(meter, Meter)
        return meter
