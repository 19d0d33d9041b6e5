"""`sum` over a range, as the difference of two prefix sums."""

from collections.abc import Callable
from itertools import combinations

from xtreap_proofs.kernels import terms
from xtreap_proofs.kernels.source import Refused
from xtreap_proofs.kernels.terms import (
    INT,
    ONE,
    ZERO,
    Term,
    all_of,
    any_of,
    apply,
    at_most,
    implies,
    less,
    minus,
    plus,
    within,
)
from xtreap_proofs.kernels.theory import Theory


def sum_of(theory: Theory, variable: Term, summand: Term, start: Term, stop: Term) -> Term:
    """Summands that differ only in parts without the variable share one prefix function."""
    arguments: list[Term] = []
    form = _abstract(summand, variable, arguments)
    if form not in theory.symbols:
        parameters = [apply(each.sort, f"part!{at}") for at, each in enumerate(arguments)]
        theory.symbols[form] = _define(theory, form, parameters)
        theory.sums.append((form, theory.symbols[form], parameters))
    low, high = (apply(INT, theory.symbols[form], *arguments, end) for end in (start, stop))
    return terms.choose(terms.at_most(start, stop), terms.minus(high, low), ZERO)


def _abstract(term: Term, variable: Term, arguments: list[Term]) -> Term:
    if term.head in ("forall", "exists"):
        raise Refused("a quantifier in a sum")
    if term == variable:
        return apply(INT, "index!")
    if term.number is not None or term in (terms.TRUE, terms.FALSE):
        return term
    if variable not in term.walk():
        arguments.append(term)
        return apply(term.sort, f"part!{len(arguments) - 1}")
    return apply(term.sort, term.head, *(_abstract(p, variable, arguments) for p in term.parts))


def _at(form: Term, index: Term) -> Term:
    if not form.parts:
        return index if form.text == "index!" else form
    return apply(form.sort, form.head, *(_at(part, index) for part in form.parts))


def _define(theory: Theory, form: Term, parameters: list[Term]) -> str:
    """From `low` up to `high`, the prefix sum grows by the summand at `low`, and by those between.

    So it grows only if a summand is positive. Those between add at least 0 unless one of them is
    negative, and at most their number unless one is above 1.
    """
    sorts = [each.sort for each in parameters]
    prefix = theory.function("prefix", [*sorts, INT], INT)
    low, high = theory.variable("low"), theory.variable("high")
    lower, higher = (apply(INT, prefix, *parameters, end) for end in (low, high))

    def some(start: Term, test: Callable[[Term], Term]) -> Term:
        if form.head == "ite" and all(test(each) == terms.FALSE for each in form.parts[1:]):
            return terms.FALSE
        at = apply(INT, theory.function("some", [*sorts, INT, INT], INT), *parameters, low, high)
        return all_of([within(start, at, high), test(_at(form, at))])

    between, after = minus(higher, plus(lower, _at(form, low))), plus(low, ONE)
    laws = [
        any_of([at_most(higher, lower), some(low, lambda each: less(ZERO, each))]),
        any_of([at_most(ZERO, between), some(after, lambda each: less(each, ZERO))]),
        any_of([at_most(between, minus(high, after)), some(after, lambda each: less(ONE, each))]),
    ]
    law = implies(less(low, high), all_of(laws))
    theory.axioms.append(
        terms.quantified("forall", [*parameters, low, high], law, [(lower, higher)])
    )
    return prefix


def compare_sums(theory: Theory) -> None:
    """Two sums over one range are equal unless their summands differ somewhere in it."""
    for (form, prefix, parameters), (other, its_prefix, its) in combinations(theory.sums, 2):
        sorts = [each.sort for each in parameters]
        if sorts != [each.sort for each in its]:
            continue
        variables = [*parameters, low := theory.variable("low"), high := theory.variable("high")]
        ends = [
            apply(INT, f, *parameters, end) for f in (prefix, its_prefix) for end in (high, low)
        ]
        at = apply(INT, theory.function("differs", [*sorts, INT, INT], INT), *variables)
        differs = all_of(
            [within(low, at, high), terms.negate(terms.equal(_at(form, at), _at(other, at)))]
        )
        agree = terms.equal(minus(*ends[:2]), minus(*ends[2:]))
        law = implies(less(low, high), any_of([agree, differs]))
        theory.axioms.append(terms.quantified("forall", variables, law, [ends]))
