"""Proves hints, and then lets the path use them."""

import ast
from typing import cast

from xtreap.kernels.contracts.check import lines
from xtreap.kernels.contracts.predicates import HEAP
from xtreap_proofs.kernels import facts, terms
from xtreap_proofs.kernels.aid import Fact
from xtreap_proofs.kernels.logic import Logic, mark
from xtreap_proofs.kernels.path import Path
from xtreap_proofs.kernels.promise import expression
from xtreap_proofs.kernels.terms import ZERO, less
from xtreap_proofs.kernels.values import integer


def follow(path: Path, logic: Logic, text: str, node: ast.AST) -> None:
    for line in map(expression, lines(text)):
        what = f"the hint `{ast.unparse(line)}`"
        match line:
            case ast.Call(
                ast.Name("by_induction"),
                [
                    ast.Call(ast.Name("all"), [ast.GeneratorExp(body, [clause])]) as whole,
                    useful,
                ],
            ):
                index = path.theory.unknown("index")
                inner, variables, guard = logic.clauses([clause])
                lower = terms.all_of([guard, less(variables[0], index)])
                step = path.fork(logic.quantify(True, variables, lower, inner.holds(body)))
                step.assume(mark(ZERO, HEAP))
                earlier = integer(logic.clauses([clause], index)[0].value(useful))
                step.assume(
                    terms.implies(less(earlier, index), logic.instance(clause, body, earlier))
                )
                step.prove(logic.instance(clause, body, index), what, node)
                path.assume(logic.holds(whole))
            case ast.Call(ast.Name(name), given) if isinstance(logic.module.get(name), Fact):
                fact = cast(Fact, logic.module[name])
                values = zip(fact.variables.split(), map(logic.value, given), strict=True)
                path.theory.facts.append(fact)
                path.assume(facts.statement(fact, dict(values)))
            case _:
                claim = logic.holds(line)
                path.theory.wording[claim] = ast.unparse(line)
                path.prove(claim, what, node)
                path.assume(claim)
