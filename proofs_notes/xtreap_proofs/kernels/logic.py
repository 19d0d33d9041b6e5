"""The meaning of a contract's text: expressions over unbounded integers, with quantifiers."""

import ast
import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import islice, product
from typing import Final

from xtreap.kernels.cells import KERNELS
from xtreap.kernels.contracts.predicates import is_float_sum, lowest_bit, marked, origin
from xtreap_proofs.kernels import terms
from xtreap_proofs.kernels.expressions import Expressions, arithmetic
from xtreap_proofs.kernels.source import Refused, definition
from xtreap_proofs.kernels.sums import sum_of
from xtreap_proofs.kernels.terms import CELL, INT, ONE, ZERO, Term, all_of, apply
from xtreap_proofs.kernels.theory import Theory
from xtreap_proofs.kernels.values import Closure, Memory, Value, integer, row, truth

MOST_TRIGGERS: Final = 4
BUILT_IN: Final = {lowest_bit: INT, marked: terms.BOOL, is_float_sum: terms.BOOL}
PAIRS: Final = -1
_PREFERRED: Final = ("marked", "lowest_bit")
# Gives the result of a kernel without cells as a term. It is `calls.as_function`.
Pure = Callable[[Theory, Callable[..., object], Sequence[Value]], Value]


def mark(address: Term, role: int) -> Term:
    return apply(terms.BOOL, "marked", address, terms.number(role))


class Logic(Expressions):
    def __init__(
        self, theory: Theory, names: Mapping[str, Value], module: Mapping[str, object], pure: Pure
    ) -> None:
        super().__init__(names, module)
        self.theory = theory
        self.pure = pure
        # The names at other moments, for `before` and `previous`.
        self.earlier: Mapping[str, Mapping[str, Value]] = {}

    def with_names(self, names: Mapping[str, Value]) -> "Logic":
        logic = Logic(self.theory, self.names | dict(names), self.module, self.pure)
        logic.earlier = self.earlier
        return logic

    def demand(self, condition: Term, what: str, node: ast.AST) -> None:
        """Nothing: where Python would raise, the solver knows nothing of the value."""

    def value(self, node: ast.expr) -> Value:
        match node:
            case ast.Lambda(args=ast.arguments(args=parameters, defaults=[]), body=body):
                return Closure(
                    tuple(each.arg for each in parameters), body, self.names, self.module
                )
            case ast.Call(func=ast.Lambda() as function, keywords=[]):
                return self.call(self.value(function), node)
            case ast.Call(func=ast.Attribute(value=whole, attr="bit_length"), args=[]):
                return apply(INT, "bit_length", integer(self.value(whole)))
            case ast.Call(func=ast.Name(id=moment), args=[inner]) if moment in self.earlier:
                return self.with_names(self.earlier[moment]).value(inner)
        return super().value(node)

    def item(self, whole: Value, index: Value, node: ast.AST) -> Value:
        if isinstance(whole, Memory):
            return whole.read(integer(index))
        return super().item(whole, index, node)

    def call(self, function: Value, node: ast.Call) -> Value:
        match node.args:
            case [ast.GeneratorExp(elt=body, generators=clauses)]:
                if function is all or function is any:
                    inner, variables, guard = self.clauses(clauses)
                    return self.quantify(function is all, variables, guard, inner.holds(body))
                if function is sum and len(clauses) == 1:
                    return self._sum(body, clauses[0])
        arguments = [self.value(each) for each in node.args]
        if function is origin and len(arguments) == 1:
            return row(arguments[0], 2).origin
        if callable(function) and function in BUILT_IN:
            return apply(BUILT_IN[function], function.__name__, *map(integer, arguments))
        if callable(function) and function in KERNELS:
            return self.pure(self.theory, function, arguments)
        if isinstance(function, partial):
            result: Value = function(*map(integer, arguments))
            return result
        if inspect.isfunction(function):
            function = _predicate(inspect.unwrap(function))
        if not isinstance(function, Closure) or len(arguments) != len(function.parameters):
            raise Refused("an unknown call", node)
        names = dict(function.names) | dict(zip(function.parameters, arguments, strict=True))
        return Logic(self.theory, names, function.module, self.pure).value(function.body)

    def holds(self, node: ast.expr) -> Term:
        return truth(self.value(node))

    def instance(self, clause: ast.comprehension, body: ast.expr, at: Term) -> Term:
        inner, _, guard = self.clauses([clause], at)
        return terms.implies(guard, inner.holds(body))

    def clauses(
        self, clauses: Sequence[ast.comprehension], at: Term | None = None
    ) -> tuple["Logic", list[Term], Term]:
        """The scope inside a generator, its variables (new ones, or `at`), and what they meet."""
        inner, variables, guards = self.with_names({}), [], []
        for clause in clauses:
            start, stop, step = inner.span(clause.iter)
            if step.number is None or step.number < 1 or clause.is_async:
                raise Refused("a step that is no positive constant", clause.iter)
            variables.append(variable := at or self.theory.variable("each"))
            inner = inner.with_names({})
            inner.bind(clause.target, variable)
            guards.append(terms.within(start, variable, stop))
            if step != ONE:
                rest = arithmetic(ast.Mod, terms.minus(variable, start), step)
                guards.append(terms.equal(rest, ZERO))
            guards += map(inner.holds, clause.ifs)
        return inner, variables, all_of(guards)

    def quantify(self, every: bool, variables: Sequence[Term], guard: Term, body: Term) -> Term:
        found = [self._triggers(each, variables, all_of([guard, body])) for each in variables]
        if terms.is_quantified(body):
            # `seen` is always true. It shows the solver cells that inner quantifiers would hide.
            cells = [term for terms_of_one in found for term in terms_of_one if term.sort == CELL]
            guard = all_of([guard, *(apply(terms.BOOL, "seen", each) for each in cells)])
        if sum(each[0].sort == CELL for each in found if each) > 1:
            # One over all pairs of cells is dear, so the solver first tries to do without it.
            variables = [*variables, self.theory.variable("topic")]
            found.append([mark(variables[-1], PAIRS)])
            guard = all_of([guard, *found[-1]])
        whole = terms.implies(guard, body) if every else all_of([guard, body])
        triggers = islice(product(*found), MOST_TRIGGERS)
        return terms.quantified("forall" if every else "exists", variables, whole, triggers)

    def _triggers(self, variable: Term, variables: Sequence[Term], body: Term) -> list[Term]:
        """Its marks, or else the newest cell at that very address, or else any function of it."""
        bound = [each.parts[:-1] for each in body.walk() if each.head in ("forall", "exists")]
        unfit = {"ite", *(each.text for group in bound for each in group)}
        indirect = unfit | {each.text for each in variables}
        found = [
            term
            for term in dict.fromkeys(body.walk())
            if (term.head in self.theory.functions or term.head in _PREFERRED)
            and variable in term.parts
            and not any(
                inner.head in (unfit if part in variables else indirect)
                for part in term.parts
                for inner in part.walk()
            )
        ]
        preferred = [term for term in found if term.head in _PREFERRED]
        age = list(self.theory.functions).index
        cells = sorted((term for term in found if term.sort == CELL), key=lambda t: age(t.head))
        return preferred or cells[-1:] or found

    def _sum(self, body: ast.expr, clause: ast.comprehension) -> Term:
        start, stop, step = self.span(clause.iter)
        if step != ONE or clause.is_async:
            raise Refused("a sum with a step", clause.iter)
        inner, variable = self.with_names({}), self.theory.variable("each")
        inner.bind(clause.target, variable)
        chosen = all_of(map(inner.holds, clause.ifs))
        summand = terms.choose(chosen, integer(inner.value(body)), ZERO)
        return sum_of(self.theory, variable, summand, start, stop)

    def define(self, statements: Sequence[ast.stmt]) -> None:
        for statement in statements:
            if not isinstance(statement, ast.Assign) or len(statement.targets) != 1:
                raise Refused("no definition", statement)
            match statement:
                case ast.Assign([ast.Name(name)], ast.Call(ast.Name("recursive"), [source])):
                    value: Value = self._recursive(name, self.value(source))
                case ast.Assign(
                    [ast.Name(name)], ast.Call(ast.Name("witness"), [ast.Lambda(parameters)])
                ):
                    value = self._witness(name, len(parameters.args))
                case _:
                    value = self.value(statement.value)
            self.names = dict(self.names)  # A closure keeps the names that it was made with.
            self.bind(statement.targets[0], value)

    def _witness(self, name: str, arity: int) -> Value:
        """An unknown function. A callee's proof holds for any, so it gets the caller's namesake."""
        symbols, label = self.theory.symbols, ("witness", name, arity)
        if label not in symbols:
            symbols[label] = self.theory.function(name, [INT] * arity, INT)
        return partial(apply, INT, symbols[label])

    def _recursive(self, name: str, step: Value) -> Value:
        """An inner call that does not go down counts as 0, so every definition has a solution."""
        if not isinstance(step, Closure) or len(step.parameters) != 1:
            raise Refused(f"{name} is no function of one number")
        whole = partial(apply, INT, self.theory.function(name, [INT], INT))
        variable = self.theory.variable("each")
        inner = partial(lambda at: terms.choose(terms.within(ZERO, at, variable), whole(at), ZERO))
        body = integer(
            self.with_names({name: inner, step.parameters[0]: variable}).value(step.body)
        )
        trigger = [whole(variable), *self._triggers(variable, [variable], body)[:1]]
        law = terms.equal(whole(variable), body)
        self.theory.axioms.append(terms.quantified("forall", [variable], law, [trigger]))
        return whole


def _predicate(function: Callable[..., object]) -> Closure:
    node = definition(function)
    match node.body:
        case [ast.Return(value=ast.expr() as body)]:
            parameters = tuple(each.arg for each in node.args.args)
            return Closure(parameters, body, {}, function.__globals__)
    raise Refused("a predicate must be one `return`", node)
