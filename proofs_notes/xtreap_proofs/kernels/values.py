"""What an expression stands for: an integer or a truth (a term), a tuple, or a memory."""

import ast
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from xtreap.kernels.contracts.predicates import NOWHERE
from xtreap_proofs.kernels import terms
from xtreap_proofs.kernels.source import Refused
from xtreap_proofs.kernels.terms import BOOL, CELL, INT, Term, apply, choose

_NOWHERE = terms.number(NOWHERE)


@dataclass(frozen=True)
class Row:
    """A tuple. None is the empty one. A kernel cannot see `origin`, which serves contracts."""

    items: tuple["Value", ...]
    origin: Term = _NOWHERE


@dataclass(frozen=True)
class Memory:
    """All cells at one moment, as a function from addresses. A store makes a new function."""

    function: str
    origins: Callable[[Term], Term] | None = None

    def slot(self, address: Term) -> Term:
        return apply(CELL, self.function, address)

    def read(self, address: Term) -> Row:
        slot = self.slot(address)
        origin = self.origins(address) if self.origins else apply(INT, "origin", slot)
        return Row((apply(INT, "first", slot), apply(INT, "second", slot)), origin)

    def at_call(self) -> "Memory":
        """As a kernel that is called now sees it: each cell's origin is its address."""
        return Memory(self.function, lambda address: address)


@dataclass(frozen=True)
class Closure:
    """A `lambda` or a predicate in a contract."""

    parameters: tuple[str, ...]
    body: ast.expr
    names: Mapping[str, "Value"]
    module: Mapping[str, object]


Value: TypeAlias = Term | Row | Memory | Closure | Callable[..., object]


def constant(value: object) -> Value:
    if isinstance(value, bool):
        return terms.TRUE if value else terms.FALSE
    if type(value) is int:
        return terms.number(value)
    if type(value) is tuple and value:
        return Row(tuple(map(constant, value)))
    if callable(value):
        return value
    raise Refused(f"a constant of an unknown kind, {value!r}")


def as_term(value: Value) -> Term:
    if not isinstance(value, Term):
        raise Refused("an integer or a truth is needed")
    return value


def integer(value: Value) -> Term:
    term = as_term(value)
    return choose(term, terms.ONE, terms.ZERO) if term.sort == BOOL else term


def truth(value: Value) -> Term:
    term = as_term(value)
    return term if term.sort == BOOL else terms.negate(terms.equal(term, terms.ZERO))


def row(value: Value, length: int) -> Row:
    if not isinstance(value, Row) or len(value.items) != length:
        raise Refused(f"a tuple of {length} is needed")
    return value


def shape(value: Value) -> object:
    """Its type: a sort, or a tuple of shapes."""
    if isinstance(value, Row):
        return tuple(map(shape, value.items))
    if isinstance(value, Term):
        return value.sort
    raise Refused("only integers, truths and tuples of them are values")


def words(value: Value) -> Iterator[Term]:
    if isinstance(value, Row):
        for item in value.items:
            yield from words(item)
    elif isinstance(value, Term) and value.sort == INT:
        yield value


def either(condition: Term, then: Value, otherwise: Value) -> Value:
    if shape(then) != shape(otherwise):
        raise Refused("the branches differ in type")
    if isinstance(then, Row) and isinstance(otherwise, Row):
        pairs = zip(then.items, otherwise.items, strict=True)
        items = tuple(either(condition, *pair) for pair in pairs)
        return Row(items, choose(condition, then.origin, otherwise.origin))
    assert isinstance(then, Term) and isinstance(otherwise, Term)
    return choose(condition, then, otherwise)


def are_equal(first: Value, second: Value) -> Term:
    if isinstance(first, Row):
        others = row(second, len(first.items)).items
        return terms.all_of(map(are_equal, first.items, others))
    if isinstance(first, Term) and isinstance(second, Term) and first.sort == second.sort:
        return terms.equal(first, second)
    return terms.equal(integer(first), integer(second))


def is_less(first: Value, second: Value) -> Term:
    """Tuples compare as words do in a dictionary."""
    if not isinstance(first, Row):
        return terms.less(integer(first), integer(second))
    pairs = list(zip(first.items, row(second, len(first.items)).items, strict=True))
    return terms.any_of(
        terms.all_of([*(are_equal(*pair) for pair in pairs[:at]), is_less(*pairs[at])])
        for at in range(len(pairs))
    )
