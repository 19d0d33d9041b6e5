"""The meaning of the expressions that kernels and contracts have in common."""

import ast
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Final

from xtreap_proofs.kernels import terms
from xtreap_proofs.kernels.source import Refused, look_up
from xtreap_proofs.kernels.terms import BOOL, INT, ONE, ZERO, Term, apply, negate, number
from xtreap_proofs.kernels.values import (
    Row,
    Value,
    are_equal,
    constant,
    either,
    integer,
    is_less,
    row,
    truth,
    words,
)

# Unless an operand is constant, the solver knows of the named ones only what `facts.py` proves.
OPERATORS: Final[dict[type[ast.operator], tuple[str, Callable[[int, int], int]]]] = {
    ast.Add: ("+", operator.add),
    ast.Sub: ("-", operator.sub),
    ast.Mult: ("product", operator.mul),
    ast.FloorDiv: ("quotient", operator.floordiv),
    ast.Mod: ("remainder", operator.mod),
    ast.LShift: ("shift_left", operator.lshift),
    ast.RShift: ("shift_right", operator.rshift),
    ast.BitAnd: ("bit_and", operator.and_),
    ast.BitOr: ("bit_or", operator.or_),
    ast.BitXor: ("bit_xor", operator.xor),
}
_COMPARISONS: Final[dict[type[ast.cmpop], Callable[[Value, Value], Term]]] = {
    ast.Eq: are_equal,
    ast.NotEq: lambda left, right: negate(are_equal(left, right)),
    ast.Lt: is_less,
    ast.Gt: lambda left, right: is_less(right, left),
    ast.LtE: lambda left, right: negate(is_less(right, left)),
    ast.GtE: lambda left, right: negate(is_less(left, right)),
}


def arithmetic(kind: type[ast.operator], left: Term, right: Term) -> Term:
    """With a positive divisor, SMT-LIB's `div` and `mod` round down as Python does."""
    head, compute = OPERATORS[kind]
    known = right.number
    if known is not None and is_defined(kind, right) == terms.TRUE:
        if left.number is not None:
            return number(compute(left.number, known))
        if kind in (ast.FloorDiv, ast.Mod):
            return apply(INT, "div" if kind is ast.FloorDiv else "mod", left, right)
        if kind in (ast.LShift, ast.RShift):
            return apply(INT, "*" if kind is ast.LShift else "div", left, number(1 << known))
        if kind is ast.BitAnd and known >= 0 and known & known + 1 == 0:
            return apply(INT, "mod", left, number(known + 1))
    linear = kind is ast.Mult and (left.number, known) != (None, None)
    return apply(INT, "*" if linear else head, left, right)


def is_defined(kind: type[ast.operator], right: Term) -> Term:
    """Where Python and a 64-bit machine agree on the operation, if the result fits."""
    if kind in (ast.FloorDiv, ast.Mod):
        return terms.TRUE if (right.number or 0) > 0 else terms.less(ZERO, right)
    if kind in (ast.LShift, ast.RShift):
        known = right.number is not None and 0 <= right.number < 64
        return terms.TRUE if known else terms.within(ZERO, right, number(64))
    return terms.TRUE


class Expressions(ABC):
    """Evaluates in Python's order. `guards` are the conditions under which it got this far."""

    def __init__(self, names: Mapping[str, Value], module: Mapping[str, object]) -> None:
        self.names = dict(names)
        self.module = module
        self.guards: list[Term] = []

    @abstractmethod
    def demand(self, condition: Term, what: str, node: ast.AST) -> None:
        """The expression has a meaning in a kernel only if the condition holds."""

    @abstractmethod
    def call(self, function: Value, node: ast.Call) -> Value: ...

    def value(self, node: ast.expr) -> Value:
        match node:
            case ast.Constant(value=int() as value):
                return self._word(constant(value), node)
            case ast.Name(id=name) if name in self.names:
                return self.names[name]
            case ast.Name(id=name):
                return self._word(constant(look_up(name, self.module)), node)
            case ast.Tuple(elts=[_, *_] as items):
                return Row(tuple(map(self.value, items)))
            case ast.Subscript(value=whole, slice=index):
                return self.item(self.value(whole), self.value(index), node)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return negate(truth(self.value(operand)))
            case ast.UnaryOp(op=ast.USub() | ast.Invert() as sign, operand=operand):
                base = ZERO if isinstance(sign, ast.USub) else number(-1)
                return self._word(arithmetic(ast.Sub, base, self._number(operand)), node)
            case ast.BinOp(left=left, op=kind, right=right) if type(kind) in OPERATORS:
                first, second = self.value(left), self.value(right)
                if all(isinstance(each, Term) and each.sort == BOOL for each in (first, second)):
                    raise Refused("arithmetic on two truths", node)
                self.demand(is_defined(type(kind), integer(second)), "a legal operand", node)
                return self._word(arithmetic(type(kind), integer(first), integer(second)), node)
            case ast.BoolOp(op=kind, values=operands):
                return self._short_circuit(isinstance(kind, ast.And), operands)
            case ast.Compare(ops=kinds) if all(type(kind) in _COMPARISONS for kind in kinds):
                return self._compare(self.value(node.left), kinds, node.comparators)
            case ast.IfExp(test=test, body=body, orelse=orelse):
                condition = truth(self.value(test))
                with self.given(condition):
                    then = self.value(body)
                with self.given(negate(condition)):
                    return either(condition, then, self.value(orelse))
            case ast.Call(func=ast.Name() as name, keywords=[]):
                function = self.value(name)
                if (function is min or function is max) and len(node.args) == 2:
                    first, second = map(self.value, node.args)
                    wins = is_less(second, first) if function is min else is_less(first, second)
                    return either(wins, second, first)
                return self.call(function, node)
        raise Refused("unknown syntax", node)

    def item(self, whole: Value, index: Value, node: ast.AST) -> Value:
        at = integer(index)
        if isinstance(whole, Row) and at.number is not None and 0 <= at.number < len(whole.items):
            return whole.items[at.number]
        first, second = row(whole, 2).items
        self.demand(terms.at_most(ZERO, at, ONE), "an index of 0 or 1", node)
        return either(terms.equal(at, ZERO), first, second)

    def bind(self, target: ast.expr, value: Value) -> None:
        match target:
            case ast.Name(id=name):
                self.names[name] = value
            case ast.Tuple(elts=parts):
                for part, item in zip(parts, row(value, len(parts)).items, strict=True):
                    self.bind(part, item)
            case _:
                raise Refused("unknown syntax", target)

    def span(self, node: ast.expr) -> tuple[Term, Term, Term]:
        """The start, stop and step of a `range`."""
        match node:
            case ast.Call(func=name, args=[_] | [_, _] | [_, _, _] as given, keywords=[]):
                if self.value(name) is range:
                    bounds = [self._number(each) for each in given]
                    start, stop, step, *_ = (
                        [ZERO, *bounds, ONE] if not given[1:] else [*bounds, ONE]
                    )
                    return start, stop, step
        raise Refused("a loop over no range", node)

    @contextmanager
    def given(self, condition: Term) -> Iterator[None]:
        self.guards.append(condition)
        yield
        self.guards.pop()

    def _number(self, node: ast.expr) -> Term:
        value = self.value(node)
        if not isinstance(value, Term) or value.sort != INT:
            raise Refused("no integer", node)
        return value

    def _word(self, value: Value, node: ast.AST) -> Value:
        self.demand(terms.all_of(map(terms.is_word, words(value))), "no overflow", node)
        return value

    def _short_circuit(self, both: bool, operands: Sequence[ast.expr]) -> Term:
        first = self.value(operands[0])
        if not isinstance(first, Term) or first.sort != BOOL:
            raise Refused("`and` and `or` take only truths", operands[0])
        if len(operands) == 1:
            return first
        with self.given(first if both else negate(first)):
            rest = self._short_circuit(both, operands[1:])
        return terms.all_of([first, rest]) if both else terms.any_of([first, rest])

    def _compare(self, left: Value, kinds: Sequence[ast.cmpop], others: Sequence[ast.expr]) -> Term:
        right = self.value(others[0])
        first = _COMPARISONS[type(kinds[0])](left, right)
        if len(kinds) == 1:
            return first
        with self.given(first):
            return terms.all_of([first, self._compare(right, kinds[1:], others[1:])])
