"""The symbols and the obligations of one kernel's proof."""

from collections.abc import Sequence
from typing import NamedTuple, get_args, get_origin

from xtreap.kernels.contracts.contract import Kernel
from xtreap_proofs.kernels import terms
from xtreap_proofs.kernels.aid import Fact
from xtreap_proofs.kernels.source import Refused
from xtreap_proofs.kernels.terms import BOOL, CELL, INT, Term, apply
from xtreap_proofs.kernels.values import Memory, Row, Value, words


class Obligation(NamedTuple):
    what: str
    facts: tuple[Term, ...]
    goal: Term


class Theory:
    def __init__(self) -> None:
        self.declarations: list[str] = []
        self.functions: dict[str, str] = {}  # The sort of each that has arguments.
        self.axioms: list[Term] = []
        self.obligations: list[Obligation] = []
        # The facts at each place that must be reachable, by the place's name.
        self.places: dict[str, list[tuple[Term, ...]]] = {}
        # The kernels whose contracts were taken for granted.
        self.callees: list[Kernel] = []
        # Likewise the facts about words.
        self.facts: list[Fact] = []
        self.symbols: dict[object, str] = {}
        # Of each sum: its summand, its prefix function, and that function's parameters.
        self.sums: list[tuple[Term, str, list[Term]]] = []
        # The text of each statement of a contract or an aid.
        self.wording: dict[Term, str] = {}
        self.on_bits = False
        self._count = 0

    def variable(self, name: str, sort: str = INT) -> Term:
        """For a quantifier to bind. No name of Python's or of SMT-LIB's has the `!`."""
        self._count += 1
        return apply(sort, f"{name}!{self._count}")

    def function(self, name: str, domain: Sequence[str], sort: str) -> str:
        symbol = self.variable(name).text
        self.declarations.append(f"(declare-fun {symbol} ({' '.join(domain)}) {sort})")
        if domain:
            self.functions[symbol] = sort
        return symbol

    def unknown(self, name: str, sort: str = INT) -> Term:
        return apply(sort, self.function(name, [], sort))

    def memory(self) -> Memory:
        return Memory(self.function("memory", [INT], CELL))

    def any_value(self, name: str, shape: object) -> Value:
        if isinstance(shape, tuple):
            items = tuple(self.any_value(name, each) for each in shape)
            return Row(items, self.unknown("origin"))
        assert isinstance(shape, str)
        return self.unknown(name, shape)


def are_words(value: Value) -> Term:
    return terms.all_of(map(terms.is_word, words(value)))


def shape_of(annotation: object) -> object:
    if annotation is int or annotation is bool:
        return INT if annotation is int else BOOL
    if annotation is type(None):
        return ()
    if get_origin(annotation) is tuple:
        return tuple(map(shape_of, get_args(annotation)))
    raise Refused(f"the type {annotation} is unknown")
