"""What the proofs use of division, shifts and bit operations, and how that is proved itself."""

import ast
from collections.abc import Mapping
from functools import cache
from typing import Final

import z3

from xtreap.kernels.contracts import predicates
from xtreap.kernels.contracts.check import lines
from xtreap_proofs.kernels import terms
from xtreap_proofs.kernels.aid import Fact
from xtreap_proofs.kernels.bits import on_bits
from xtreap_proofs.kernels.logic import Logic
from xtreap_proofs.kernels.promise import as_function, expression
from xtreap_proofs.kernels.terms import Term
from xtreap_proofs.kernels.theory import Theory
from xtreap_proofs.kernels.values import Value, as_term, integer
from xtreap_proofs.smt import SOLVER_STEPS

# A proof gets each of these whose triggers have an operation that occurs in it.
COMMON: Final = (
    Fact("a b", "b <= 0 or 0 <= a % b < b and (a % b == a or not 0 <= a < b)", "a % b", "integers"),
    Fact("a b", "(a != 0 or a * b == 0) and (a != 1 or a * b == b)", "a * b", "integers"),
    Fact("a b", "b <= 0 or a != b or a % b == 0", "a % b", "integers"),
    Fact("a b", "a < 0 or b <= 0 or 0 <= a // b <= a", "a // b", "integers"),
    Fact("n", "not 0 <= n < 64 or n < 1 << n and (1 << n <= 1 << 62 or n == 63)", "1 << n"),
    Fact(
        "m n",
        "not 0 <= m < n < 64 or (2 * (1 << m) == 1 << n if n == m + 1 else 4 * (1 << m) <= 1 << n)",
        "1 << m, 1 << n",
    ),
    Fact("n", "n != 0 or 1 << n == 1", "1 << n"),
    Fact("a n", "not 0 <= n < 64 or (0 <= a >> n <= a if a >= 0 else a <= a >> n < 0)", "a >> n"),
    Fact(
        "a b",
        "-1 << 63 <= a & b < 1 << 63 and (b < 0 or 0 <= a & b <= b) and (a < 0 or 0 <= a & b <= a)",
        "a & b",
    ),
    Fact(
        "a b",
        "-1 << 63 <= a | b < 1 << 63 and (a < 0 or b < 0 or max(a, b) <= a | b <= a + b)",
        "a | b",
    ),
    Fact("a b", "a < 0 or b < 0 or 0 <= a ^ b <= a + b", "a ^ b"),
    Fact("a", "a < 0 or (a > 0) <= a.bit_length() <= min(a, 63)", "a.bit_length()"),
    Fact(
        "a b",
        """not 0 <= a <= b or a.bit_length() + (0 < 2 * a <= b) <= b.bit_length()
        and (b > 2 * a + 1 or b.bit_length() <= a.bit_length() + 1)""",
        "a.bit_length(), b.bit_length()",
    ),
)


def statement(fact: Fact, names: Mapping[str, Value]) -> Term:
    """It holds if the variables are words. It can name only them and the shared predicates."""
    logic = Logic(Theory(), names, vars(predicates), as_function)
    given = terms.all_of(terms.is_word(integer(names[each])) for each in fact.variables.split())
    return terms.implies(given, logic.holds(ast.parse(f"({fact.statement})", mode="eval").body))


def _variables(fact: Fact) -> dict[str, Term]:
    return {name: terms.apply(terms.INT, f"{name}!") for name in fact.variables.split()}


def triggers(fact: Fact, logic: Logic) -> list[list[Term]]:
    logic = logic.with_names(_variables(fact))
    nodes = map(expression, lines(fact.triggers))
    groups = (node.elts if isinstance(node, ast.Tuple) else [node] for node in nodes)
    return [[as_term(logic.value(each)) for each in group] for group in groups]


def axiom(fact: Fact, logic: Logic) -> Term:
    variables = _variables(fact)
    body = statement(fact, variables)
    return terms.quantified("forall", [*variables.values()], body, triggers(fact, logic))


@cache
def is_true(fact: Fact) -> bool:
    variables = _variables(fact)
    cases = [statement(fact, variables)]
    if fact.cases:
        others = terms.negate(terms.within(terms.ZERO, variables[fact.cases], terms.number(64)))
        cases = [terms.implies(others, cases[0])]
        cases += [statement(fact, variables | {fact.cases: terms.number(n)}) for n in range(64)]
    context = z3.Context()
    for case in cases:
        solver = z3.SolverFor("QF_BV", context) if fact.on == "bits" else z3.Solver(ctx=context)
        solver.set(rlimit=SOLVER_STEPS)
        solver.from_string(
            (on_bits if fact.on == "bits" else on_integers)(case, [*variables.values()])
        )
        if solver.check() != z3.unsat:
            return False
    return True


def on_integers(claim: Term, variables: list[Term]) -> str:
    """The claim's negation. Of all operations but division, nothing is known."""
    unknown = ("shift_left", "shift_right", "bit_and", "bit_or", "bit_xor")
    return "".join(
        [
            *(f"(declare-const {each.text} Int)" for each in variables),
            *(f"(declare-fun {each} (Int Int) Int)" for each in unknown),
            *(
                f"(define-fun {name} ((a Int) (b Int)) Int (ite (> b 0) ({op} a b) 0))"
                for name, op in (("quotient", "div"), ("remainder", "mod"))
            ),
            "(define-fun product ((a Int) (b Int)) Int (* a b))",
            f"(assert (not {claim.text}))",
        ]
    )
