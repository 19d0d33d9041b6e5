"""A kernel's contract at one call, as terms. The kernel's own proof and its callers' share it."""

import ast
from collections.abc import Callable, Iterator, Sequence
from typing import get_type_hints

from xtreap.kernels.cells import KERNELS, Cells
from xtreap.kernels.contracts.check import lines, ranges
from xtreap.kernels.contracts.contract import ADDRESSES, Kernel, contract_of, vocabulary
from xtreap.kernels.contracts.predicates import NOWHERE
from xtreap_proofs.kernels import terms
from xtreap_proofs.kernels.logic import Logic
from xtreap_proofs.kernels.source import Refused, definition
from xtreap_proofs.kernels.terms import ZERO, Term, all_of, apply, number
from xtreap_proofs.kernels.theory import Theory, are_words, shape_of
from xtreap_proofs.kernels.values import Memory, Row, Value, integer, row, shape

Claims = Iterator[tuple[str, Term]]
MEMORY = "memory"
RESERVED = frozenset({"old", "result", "turns", "accesses"})


def signature(kernel: Kernel) -> tuple[dict[str, object], object]:
    """The shapes of its parameters, and of its result."""
    hints, names = get_type_hints(kernel), [each.arg for each in definition(kernel).args.args]
    if set(hints) != {*names, "return"}:
        raise Refused(f"{kernel.__name__} lacks an annotation")
    if [name for name in names if hints[name] is Cells] != [
        each for each in names if each == "cells"
    ]:
        raise Refused(f"the memory of {kernel.__name__}, and nothing else, must be called `cells`")
    if reserved := RESERVED.intersection(names):
        raise Refused(f"{kernel.__name__} has a parameter called {min(reserved)}")
    shapes = {name: MEMORY if name == "cells" else shape_of(hints[name]) for name in names}
    return shapes, shape_of(hints["return"])


def expression(line: ast.stmt) -> ast.expr:
    if not isinstance(line, ast.Expr):
        raise Refused("no expression", line)
    return line.value


def claims(logic: Logic, text: str) -> Claims:
    for line in lines(text):
        claim = logic.holds(expression(line))
        logic.theory.wording[claim] = ast.unparse(line)
        yield ast.unparse(line), claim


def amount(logic: Logic, text: str) -> Term:
    return integer(logic.value(ast.parse(f"({text})", mode="eval").body))


class Promise:
    def __init__(self, theory: Theory, kernel: Kernel, arguments: Sequence[Value]) -> None:
        contract = contract_of(kernel)
        if contract is None or kernel not in KERNELS:
            raise Refused(f"{kernel.__name__} is no kernel with a contract")
        self.contract = contract
        parameters, self.result_shape = signature(kernel)
        given = [MEMORY if isinstance(each, Memory) else shape(each) for each in arguments]
        if given != list(parameters.values()):
            raise Refused(f"the arguments of {kernel.__name__} are not of its parameters' types")
        # What each origin below NOWHERE stands for in the caller.
        self.origins: list[tuple[Term, Term]] = []
        self.arguments = dict(zip(parameters, map(self._at_call, arguments), strict=True))
        self.logic = Logic(theory, self.arguments, vocabulary(kernel), as_function)
        if "cells" in self.arguments:
            self.logic.names["old"] = self.arguments["cells"]
        self.logic.define(lines(contract.where))

    def _at_call(self, argument: Value) -> Value:
        if isinstance(argument, Row):
            label = number(NOWHERE - 1 - len(self.origins))
            self.origins.append((label, argument.origin))
            return Row(tuple(map(self._at_call, argument.items)), label)
        return argument.at_call() if isinstance(argument, Memory) else argument

    def requires(self) -> Claims:
        for text in (self.contract.reads, self.contract.writes):
            ends = self._ranges(
                text, True, lambda *ends: terms.at_most(ZERO, *ends, number(ADDRESSES))
            )
            yield from ((f"{each} is a range of addresses", claim) for each, claim in ends)
        yield from claims(self.logic, self.contract.requires)

    def may_write(self, address: Term) -> Term:
        return self._contains(self.contract.writes, address)

    def may_read(self, address: Term) -> Term:
        return terms.any_of([self._contains(self.contract.reads, address), self.may_write(address)])

    def ensures(self, result: Value, memory: Memory, accesses: Term) -> Claims:
        after = self.logic.with_names({"result": result, "cells": memory})
        yield from claims(after, self.contract.ensures)
        if bound := self.contract.accesses:
            yield f"accesses <= {bound}", terms.at_most(accesses, amount(after, bound))

    def _contains(self, text: str, address: Term) -> Term:
        tests = self._ranges(text, False, lambda start, end: terms.within(start, address, end))
        return terms.any_of(test for _, test in tests)

    def _ranges(self, text: str, every: bool, test: Callable[[Term, Term], Term]) -> Claims:
        """A test of each range. Of a starred generator, it is of every range or of some."""

        def tested(logic: Logic, node: ast.expr) -> Term:
            return test(*map(integer, row(logic.value(node), 2).items))

        listed = expression(lines(ranges(text))[0])
        assert isinstance(listed, ast.List)
        for node in listed.elts:
            if isinstance(node, ast.Starred) and isinstance(node.value, ast.GeneratorExp):
                inner, variables, guard = self.logic.clauses(node.value.generators)
                claim = self.logic.quantify(every, variables, guard, tested(inner, node.value.elt))
            else:
                claim = tested(self.logic, node)
            yield ast.unparse(node), claim


def as_function(theory: Theory, kernel: Kernel, arguments: Sequence[Value]) -> Value:
    """A kernel of integers alone is a function, which its contract describes."""
    parameters, result = signature(kernel)
    sorts = [each for each in (*parameters.values(), result) if each in (terms.INT, terms.BOOL)]
    if len(sorts) != len(parameters) + 1 or [*map(shape, arguments)] != sorts[:-1]:
        raise Refused(f"{kernel.__name__} is no function of such integers")
    *domain, sort = map(str, sorts)
    if kernel not in theory.symbols:
        theory.symbols[kernel] = theory.function(kernel.__name__, domain, sort)
        theory.callees.append(kernel)
        variables = [theory.variable("argument", each) for each in domain]
        promise = Promise(theory, kernel, variables)
        value = apply(sort, theory.symbols[kernel], *variables)
        given = all_of([*map(are_words, variables), *(each for _, each in promise.requires())])
        ensured = (each for _, each in promise.ensures(value, theory.memory(), ZERO))
        law = terms.implies(given, all_of([are_words(value), *ensured]))
        theory.axioms.append(terms.quantified("forall", variables, law, [(value,)]))
    given_terms = [each for each in arguments if isinstance(each, Term)]
    return apply(sort, theory.symbols[kernel], *given_terms)
