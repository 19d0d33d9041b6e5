"""One path through a kernel: its variables, its memory, and what is known on it."""

import ast
from collections.abc import Sequence
from copy import copy

from xtreap.kernels.cells import KERNELS, load, store
from xtreap.kernels.contracts.contract import Kernel, contract_of
from xtreap_proofs.kernels import terms
from xtreap_proofs.kernels.expressions import Expressions
from xtreap_proofs.kernels.promise import Promise, as_function, signature
from xtreap_proofs.kernels.source import Refused
from xtreap_proofs.kernels.terms import INT, ONE, ZERO, Term, all_of, apply, equal, implies, negate
from xtreap_proofs.kernels.theory import Obligation, Theory, are_words
from xtreap_proofs.kernels.values import Memory, Row, Value, are_equal, integer, row, shape


def stores(function: object) -> bool:
    contract = contract_of(function) if callable(function) and function in KERNELS else None
    return function is store or bool(contract and contract.writes)


class Path(Expressions):
    """Every integer that it holds was shown to fit 64 bits, or was given as such."""

    def __init__(self, theory: Theory, kernel: Kernel, promise: Promise, memory: Memory) -> None:
        local = kernel.__code__.co_varnames
        # A local name that has no value on this path must not find a global or a builtin.
        super().__init__(promise.arguments, kernel.__globals__ | dict.fromkeys(local, "unset"))
        self.theory = theory
        self.promise = promise
        self.memory = memory
        self.accesses = ZERO
        self.turns = ZERO  # Those finished by the innermost loop that the path is in.
        self.facts: tuple[Term, ...] = ()

    def fork(self, condition: Term) -> "Path":
        other = copy(self)
        other.names, other.guards = dict(self.names), []
        other.assume(condition)
        return other

    def assume(self, fact: Term) -> None:
        if fact != terms.TRUE:
            self.facts += (implies(all_of(self.guards), fact),)

    def prove(self, goal: Term, what: str, node: ast.AST) -> None:
        if goal != terms.TRUE:
            where = f"line {getattr(node, 'lineno', '?')}: {what}"
            guarded = implies(all_of(self.guards), goal)
            self.theory.obligations += [
                Obligation(where, self.facts, each) for each in terms.pieces(guarded)
            ]

    def establish(self, goal: Term, what: str, node: ast.AST) -> None:
        """Prove it, and go on with it unless it has quantifiers, which would slow the solver."""
        self.prove(goal, what, node)
        if not terms.is_quantified(goal):
            self.assume(goal)

    def demand(self, condition: Term, what: str, node: ast.AST) -> None:
        self.establish(condition, f"{what} in `{ast.unparse(node)}`", node)

    def call(self, function: Value, node: ast.Call) -> Value:
        arguments = [self.value(each) for each in node.args]
        if stores(function) and self.guards:
            raise Refused("a store under a condition within an expression", node)
        match arguments:
            case [Memory(), address] if function is load and shape(address) == INT:
                return self._load(integer(address), node)
            case [Memory(), address, cell] if function is store and shape(address) == INT:
                return self._store(integer(address), cell, node)
        if not callable(function) or function not in KERNELS:
            raise Refused("a call of something that is no kernel", node)
        now = [self.memory if isinstance(each, Memory) else each for each in arguments]
        return self._call(function, now, node)

    def _count(self, accesses: Term) -> None:
        made = terms.choose(all_of(self.guards), accesses, ZERO) if self.guards else accesses
        self.accesses = terms.plus(self.accesses, made)

    def _load(self, address: Term, node: ast.AST) -> Row:
        self.demand(self.promise.may_read(address), "a load in bounds", node)
        self._count(ONE)
        self.assume(apply(terms.BOOL, "seen", self.memory.slot(address)))
        return self.memory.read(address)

    def _store(self, address: Term, cell: Value, node: ast.AST) -> Row:
        if shape(cell) != (INT, INT):
            raise Refused("a store of something that is no cell", node)
        self.demand(self.promise.may_write(address), "a store in bounds", node)
        self._count(ONE)
        before, self.memory = self.memory, self.theory.memory()
        stored = self.memory.read(address)
        self.assume(all_of([are_equal(stored, cell), equal(stored.origin, row(cell, 2).origin)]))
        at = self.theory.variable("at")
        self.keep(at, negate(equal(at, address)), before)
        return Row(())

    def keep(self, at: Term, condition: Term, before: Memory) -> None:
        """Each cell whose address meets the condition is as it was."""
        slots = self.memory.slot(at), before.slot(at)
        triggers = [(each,) for each in slots]
        self.assume(terms.quantified("forall", [at], implies(condition, equal(*slots)), triggers))

    def _call(self, kernel: Kernel, arguments: Sequence[Value], node: ast.AST) -> Value:
        """The callee's contract stands in for its code."""
        theory, callee = self.theory, Promise(self.theory, kernel, arguments)
        theory.callees.append(kernel)
        for text, claim in callee.requires():
            self.demand(claim, f"the precondition `{text}`", node)
        if all(isinstance(each, Term) for each in arguments) and signature(kernel)[1] == INT:
            return as_function(theory, kernel, arguments)
        at = theory.unknown("at")
        self.prove(
            implies(callee.may_read(at), self.promise.may_read(at)), "the callee's loads", node
        )
        self.prove(
            implies(callee.may_write(at), self.promise.may_write(at)), "the callee's stores", node
        )
        before, after = self.memory, self.memory.at_call()
        if stores(kernel):
            after = self._overwrite(callee)
        result, accesses = (
            theory.any_value("result", callee.result_shape),
            theory.unknown("accesses"),
        )
        self.assume(all_of([are_words(result), terms.at_most(ZERO, accesses)]))
        if "cells" not in callee.arguments:
            accesses = ZERO
        for _, claim in callee.ensures(result, after, accesses):
            self.assume(claim)
        self._count(accesses)
        return self._returned(result, callee, before)

    def _overwrite(self, callee: Promise) -> Memory:
        """Forget what the callee may write. Return the new memory, with the callee's origins."""
        before, self.memory = self.memory, self.theory.memory()
        source, at = self.theory.function("source", [INT], INT), self.theory.variable("at")
        self.keep(at, negate(callee.may_write(at)), before)
        came = apply(INT, source, at)
        traced = equal(self.memory.read(at).origin, self._traced(came, callee, before))
        law = terms.choose(callee.may_write(at), traced, equal(came, at))
        self.assume(terms.quantified("forall", [at], law, [(self.memory.slot(at),), (came,)]))
        return Memory(self.memory.function, lambda address: apply(INT, source, address))

    def _traced(self, origin: Term, callee: Promise, before: Memory) -> Term:
        """An origin since the callee's call, as one since this kernel's."""
        traced = terms.choose(terms.less(origin, ZERO), origin, before.read(origin).origin)
        for label, meaning in callee.origins:
            traced = terms.choose(equal(origin, label), meaning, traced)
        return traced

    def _returned(self, result: Value, callee: Promise, before: Memory) -> Value:
        if not isinstance(result, Row):
            return result
        items = tuple(self._returned(each, callee, before) for each in result.items)
        return Row(items, self._traced(result.origin, callee, before))
