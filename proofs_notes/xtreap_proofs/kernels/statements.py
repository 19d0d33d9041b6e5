"""Walks a kernel's statements on every path, and notes what must be proved.

A loop is cut at its head: the invariants are proved on arrival, all that the loop assigns is
forgotten, and from the invariants alone they are proved again after one turn.
"""

import ast
from collections.abc import Iterator, Sequence
from typing import Literal

from xtreap.kernels.contracts.contract import Kernel
from xtreap_proofs.kernels import terms
from xtreap_proofs.kernels.aid import Aid, aid_names
from xtreap_proofs.kernels.hints import follow
from xtreap_proofs.kernels.logic import Logic
from xtreap_proofs.kernels.path import Path, stores
from xtreap_proofs.kernels.promise import amount, claims
from xtreap_proofs.kernels.source import Refused, definition
from xtreap_proofs.kernels.span import Span
from xtreap_proofs.kernels.terms import ONE, ZERO, Term, at_most, less, negate, plus
from xtreap_proofs.kernels.theory import are_words
from xtreap_proofs.kernels.values import Row, Value, shape, truth

Exits = Iterator[tuple[Literal["next", "break", "continue"], Path]]


class Statements:
    def __init__(self, kernel: Kernel, aid: Aid, entry: Path) -> None:
        self.tree, self.aid, self.entry = definition(kernel), aid, entry
        self.promise = entry.promise
        self.logic = self.promise.logic.with_names({})
        self.logic.module = aid_names() | dict(self.logic.module)
        self.theory = entry.theory
        loops = [each for each in ast.walk(self.tree) if isinstance(each, ast.While | ast.For)]
        if len(loops) != len(aid.loops):
            raise Refused(f"{len(loops)} loops, and invariants for {len(aid.loops)}")
        loops.sort(key=lambda each: each.lineno)
        self.loops = dict(zip(loops, aid.loops, strict=True))

    def run(self) -> None:
        follow(self.entry, self.logic, self.aid.hints, self.tree)
        for _, ending in self.block(self.tree.body, self.entry.fork(terms.TRUE)):
            self._return(ending, Row(()), self.tree)

    def block(self, body: Sequence[ast.stmt], path: Path) -> Exits:
        if not body:
            yield "next", path
            return
        for how, after in self._statement(body[0], path):
            yield from self.block(body[1:], after) if how == "next" else [(how, after)]

    def _statement(self, node: ast.stmt, path: Path) -> Exits:
        for text, summary in self.aid.summaries.items():
            if text in ast.unparse(node).splitlines()[0]:
                self._summarize(path, summary, node)
        match node:
            case ast.Assign(targets=targets, value=source):
                value = path.value(source)
                shape(value)
                for target in targets:
                    path.bind(target, value)
                yield "next", path
            case ast.AugAssign(target=ast.Name() as target, op=kind, value=source):
                whole = ast.copy_location(ast.BinOp(target, kind, source), node)
                path.bind(target, path.value(whole))
                yield "next", path
            case ast.Expr(value=ast.Call() as call):
                path.value(call)
                yield "next", path
            case ast.If(test=test, body=body, orelse=orelse):
                condition = truth(path.value(test))
                yield from self.block(body, path.fork(condition))
                yield from self.block(orelse, path.fork(negate(condition)))
            case ast.While(orelse=[]) | ast.For(target=ast.Name(), orelse=[]):
                yield from self._loop(node, path)
            case ast.Return(value=source):
                self._return(path, Row(()) if source is None else path.value(source), node)
            case ast.Pass():
                yield "next", path
            case ast.Break():
                yield "break", path
            case ast.Continue():
                yield "continue", path
            case _:
                raise Refused("unknown syntax", node)

    def _summarize(self, path: Path, summary: str, node: ast.AST) -> None:
        said = list(claims(self.logic.with_names(self._names(path)), summary))
        for text, claim in said:
            path.prove(claim, f"the summary `{text}`", node)
        learnt = path.facts[len(self.entry.facts) :]
        path.facts = self.entry.facts + tuple(
            each for each in learnt if not terms.is_quantified(each)
        )
        self._frame(path)
        for _, claim in said:
            path.assume(claim)

    def _frame(self, path: Path) -> None:
        """Every store was shown to be in bounds, so all other cells are as at the call."""
        at = self.theory.variable("at")
        path.keep(at, negate(self.promise.may_write(at)), self.entry.memory)

    def _return(self, path: Path, result: Value, node: ast.AST) -> None:
        self.theory.places.setdefault("the end", []).append(path.facts)
        if shape(result) != self.promise.result_shape:
            raise Refused("a result that is not of the annotated type", node)
        logic = self.logic.with_names(self._names(path) | {"result": result})
        follow(path, logic, self.aid.final_hints, node)
        for text, claim in self.promise.ensures(result, path.memory, path.accesses):
            path.prove(claim, f"the postcondition `{text}`", node)
            path.assume(claim)

    def _loop(self, node: ast.While | ast.For, arrival: Path) -> Exits:
        loop, span = self.loops[node], None
        if isinstance(node, ast.For):
            span = Span(node, arrival)
        elif not loop.decreases:
            raise Refused("a loop with nothing that decreases", node)
        earlier = self._names(arrival)

        def view(path: Path, turns: Term, counter: Term) -> Logic:
            names = self._names(path) | {"turns": turns, "outer": arrival.turns}
            names |= {span.name: counter} if span else {}
            logic = self.logic.with_names(names)
            logic.earlier = {"before": earlier}
            return logic

        for text, claim in claims(
            view(arrival, ZERO, span.start if span else ZERO), loop.invariants
        ):
            arrival.establish(claim, f"the invariant `{text}` on arrival", node)
        head, turns = self._forget(node, arrival), self.theory.unknown("turns")
        head.assume(at_most(ZERO, turns))
        counter = span.counter(head, turns) if span else ZERO
        known = view(head, turns, counter)
        for _, claim in claims(known, loop.invariants):
            head.assume(claim)
        types = {name: shape(value) for name, value in head.names.items() if name != "cells"}
        if isinstance(node, ast.While):
            condition = truth(head.value(node.test))
        else:
            assert span
            condition = span.goes_on(counter)
        turn = head.fork(condition)
        turn.turns = turns
        if span:
            turn.names[span.name] = counter
        for how, path in self.block(node.body, turn):
            self.theory.places.setdefault(f"the loop on line {node.lineno}", []).append(path.facts)
            if how == "break":
                path.turns = arrival.turns
                yield "next", path
                continue
            if any(
                name not in path.names or shape(path.names[name]) != types[name] for name in types
            ):
                raise Refused("a variable changes its type or loses its value in the loop", node)
            after = view(path, plus(turns, ONE), plus(counter, span.step) if span else ZERO)
            after.earlier = {"before": earlier, "previous": known.names}
            follow(path, after, loop.hints, node)
            after.earlier = {"before": earlier}
            for text, claim in claims(after, loop.invariants):
                path.establish(claim, f"the invariant `{text}` after a turn", node)
            if not span:
                left, had = amount(after, loop.decreases), amount(known, loop.decreases)
                path.prove(terms.all_of([at_most(ZERO, had), less(left, had)]), "termination", node)
        if not (isinstance(node, ast.While) and condition == terms.TRUE):
            yield "next", head.fork(negate(condition))

    def _names(self, path: Path) -> dict[str, Value]:
        first = {f"{name}_0": value for name, value in self.promise.arguments.items()}
        return first | path.names | {"cells": path.memory, "accesses": path.accesses}

    def _forget(self, node: ast.While | ast.For, arrival: Path) -> Path:
        """The state after any number of turns. What is first assigned in the loop has no value."""
        head, names = (
            arrival.fork(terms.TRUE),
            [n for n in ast.walk(node) if isinstance(n, ast.Name)],
        )
        for name in dict.fromkeys(each.id for each in names if isinstance(each.ctx, ast.Store)):
            if name in head.names:
                head.names[name] = self.theory.any_value(name, shape(head.names[name]))
                head.assume(are_words(head.names[name]))
        head.accesses = self.theory.unknown("accesses")
        if any(stores(head.module.get(each.id)) for each in names):
            head.memory = self.theory.memory()
            self._frame(head)
        return head
