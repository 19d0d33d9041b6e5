"""Puts a theory's obligations to Z3, within budgets that count steps and not time."""

from collections.abc import Sequence
from typing import Final, NamedTuple

import z3

from xtreap_proofs.kernels.bits import valid_on_bits
from xtreap_proofs.kernels.expressions import OPERATORS
from xtreap_proofs.kernels.logic import PAIRS, mark
from xtreap_proofs.kernels.terms import (
    BOOL,
    CELL,
    INT,
    ZERO,
    Term,
    all_of,
    apply,
    implies,
    is_quantified,
    is_word,
    negate,
    quantified,
)
from xtreap_proofs.kernels.theory import Obligation, Theory


class Attempt(NamedTuple):
    steps: int
    pairs: bool  # whether statements about all pairs of cells are tried
    arithmetic: int  # which of Z3's solvers for it


# The first two share a solver with the kernel's other obligations. Each later one has a new solver
# and another seed.
ATTEMPTS: Final = (
    Attempt(50_000, False, 6),
    Attempt(50_000, True, 6),
    Attempt(500_000, False, 6),
    Attempt(500_000, True, 6),
    Attempt(3_000_000, False, 2),
    Attempt(3_000_000, True, 2),
    Attempt(5_000_000, False, 6),
    Attempt(5_000_000, True, 6),
)
# For the search for a contradiction among the assumptions, which should find none.
DOUBT_STEPS: Final = 30_000

_C: Final = apply(CELL, "c")
_MARK: Final = apply(BOOL, "marked", apply(INT, "a"), apply(INT, "role"))
_SEEN: Final = apply(BOOL, "seen", _C)
_PRELUDE: Final = "".join(
    [
        "(declare-sort Cell 0)(declare-fun seen (Cell) Bool)(declare-fun marked (Int Int) Bool)",
        "(declare-fun is_float_sum (Int Int Int) Bool)",
        *(f"(declare-fun {name} (Cell) Int)" for name in ("first", "second", "origin")),
        *(f"(declare-fun {name} (Int) Int)" for name in ("bit_length", "lowest_bit")),
        *(f"(declare-fun {op} (Int Int) Int)" for op, _ in OPERATORS.values() if len(op) > 1),
    ]
)
# A cell holds two words. The rest steers the solver, and is always true.
_AXIOMS: Final = (
    *(
        quantified("forall", [_C], is_word(word), [(word,)])
        for word in (apply(INT, "first", _C), apply(INT, "second", _C))
    ),
    quantified("forall", [_C], _SEEN, [(_SEEN,)]),
    quantified("forall", _MARK.parts, _MARK, [(_MARK,)]),
)


class Session:
    """One solver in a context of its own, so that no answer depends on other kernels' questions."""

    def __init__(self, theory: Theory, attempt: int = 0) -> None:
        self._context = z3.Context()
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.set(mbqi=False, random_seed=attempt)
        self._solver.set("arith.solver", ATTEMPTS[attempt].arithmetic)
        self._solver.from_string(_PRELUDE + "".join(theory.declarations))
        self._facts: list[Term] = []
        self._assert([*_AXIOMS, *theory.axioms])

    def _assert(self, facts: Sequence[Term]) -> None:
        self._solver.from_string("".join(f"(assert {each.text})" for each in facts))

    def follows(self, facts: Sequence[Term], goal: Term, steps: int) -> bool:
        """The facts shared with the last question stay asserted."""
        shared = 0
        while shared < min(len(facts), len(self._facts)) and facts[shared] is self._facts[shared]:
            shared += 1
        self._solver.pop(len(self._facts) - shared)
        for fact in facts[shared:]:
            self._solver.push()
            self._assert([fact])
        self._facts = list(facts)
        self._solver.push()
        shown = self.refutes([negate(goal)], steps)
        self._solver.pop()
        return shown

    def refutes(self, facts: Sequence[Term], steps: int) -> bool:
        """Only Z3's `unsat` counts."""
        self._assert(facts)
        self._solver.set(rlimit=steps)
        answer = self._solver.check()
        self._solver.set(rlimit=0)
        return bool(answer == z3.unsat)


def successful_attempt(theory: Theory, session: Session, obligation: Obligation) -> int | None:
    if theory.on_bits:
        claim = implies(
            all_of(each for each in obligation.facts if not is_quantified(each)), obligation.goal
        )
        return 0 if valid_on_bits(claim) else None
    for number, attempt in enumerate(ATTEMPTS):
        goal = implies(mark(ZERO, PAIRS), obligation.goal) if attempt.pairs else obligation.goal
        if number < 2:
            shown = session.follows(obligation.facts, goal, attempt.steps)
        else:
            shown = Session(theory, number).refutes(
                [*obligation.facts, negate(goal)], attempt.steps
            )
        if shown:
            return number
    return None
