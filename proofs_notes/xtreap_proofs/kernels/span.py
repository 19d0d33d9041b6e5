"""What a `for` loop knows of its variable without an invariant."""

import ast

from xtreap_proofs.kernels import terms
from xtreap_proofs.kernels.expressions import arithmetic
from xtreap_proofs.kernels.path import Path
from xtreap_proofs.kernels.terms import INT, ZERO, Term, at_most, less, plus
from xtreap_proofs.kernels.theory import are_words
from xtreap_proofs.kernels.values import Row


class Span:
    """The `range` of a `for`. It is evaluated once, and so the loop ends."""

    def __init__(self, node: ast.For, path: Path) -> None:
        assert isinstance(node.target, ast.Name)
        self.name = node.target.id
        self.start, self.stop, self.step = path.span(node.iter)
        self.upwards = (self.step.number or 0) >= 0
        if self.upwards:
            path.demand(less(ZERO, self.step), "a step that is not zero", node.iter)
        # Compiled code computes the length, and the value after the last.
        length, beyond = terms.minus(self.stop, self.start), plus(self.stop, self.step)
        extremes = Row((length, terms.minus(ZERO, length), beyond))
        path.demand(are_words(extremes), "no overflow", node.iter)

    def counter(self, head: Path, turns: Term) -> Term:
        """The value for the next turn. The one before it, if any, was in the range."""
        counter = head.theory.unknown(self.name, INT)
        head.assume(terms.equal(counter, plus(self.start, arithmetic(ast.Mult, turns, self.step))))
        head.assume(at_most(self.start, counter) if self.upwards else at_most(counter, self.start))
        went_on = self.goes_on(terms.minus(counter, self.step))
        head.assume(terms.any_of([terms.equal(turns, ZERO), went_on]))
        return counter

    def goes_on(self, counter: Term) -> Term:
        return less(counter, self.stop) if self.upwards else less(self.stop, counter)
