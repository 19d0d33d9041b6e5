"""Terms of SMT-LIB, over mathematical integers."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Final

from xtreap.kernels.cells import INT_MAX, INT_MIN

INT: Final = "Int"
BOOL: Final = "Bool"
CELL: Final = "Cell"


@dataclass(frozen=True, slots=True)
class Term:
    text: str
    sort: str = field(compare=False)
    head: str = field(compare=False)
    parts: tuple["Term", ...] = field(default=(), compare=False)
    number: int | None = field(default=None, compare=False)

    def walk(self) -> Iterator["Term"]:
        yield self
        for part in self.parts:
            yield from part.walk()


def apply(sort: str, head: str, *parts: Term) -> Term:
    text = f"({head} {' '.join(part.text for part in parts)})" if parts else head
    return Term(text, sort, head, parts)


def number(value: int) -> Term:
    text = str(value) if value >= 0 else f"(- {-value})"
    return Term(text, INT, text, (), value)


TRUE: Final = apply(BOOL, "true")
FALSE: Final = apply(BOOL, "false")
ZERO: Final = number(0)
ONE: Final = number(1)


def all_of(conditions: Iterable[Term]) -> Term:
    parts = [each for each in conditions if each != TRUE]
    return apply(BOOL, "and", *parts) if len(parts) > 1 else parts[0] if parts else TRUE


def any_of(conditions: Iterable[Term]) -> Term:
    parts = [each for each in conditions if each != FALSE]
    return apply(BOOL, "or", *parts) if len(parts) > 1 else parts[0] if parts else FALSE


def negate(condition: Term) -> Term:
    return apply(BOOL, "not", condition)


def implies(premise: Term, conclusion: Term) -> Term:
    return conclusion if premise == TRUE else apply(BOOL, "=>", premise, conclusion)


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    if condition in (TRUE, FALSE):
        return then if condition == TRUE else otherwise
    return then if then == otherwise else apply(then.sort, "ite", condition, then, otherwise)


def equal(first: Term, second: Term) -> Term:
    return TRUE if first == second else apply(BOOL, "=", first, second)


def less(first: Term, second: Term) -> Term:
    if first.number is not None and second.number is not None:
        return TRUE if first.number < second.number else FALSE
    return apply(BOOL, "<", first, second)


def at_most(*chain: Term) -> Term:
    return all_of(apply(BOOL, "<=", *chain[at : at + 2]) for at in range(len(chain) - 1))


def within(start: Term, value: Term, end: Term) -> Term:
    return all_of([at_most(start, value), less(value, end)])


def plus(first: Term, second: Term) -> Term:
    if first.number is not None and second.number is not None:
        return number(first.number + second.number)
    return apply(INT, "+", first, second)


def minus(first: Term, second: Term) -> Term:
    return apply(INT, "-", first, second)


def is_word(value: Term) -> Term:
    if value.number is not None:
        return TRUE if INT_MIN <= value.number <= INT_MAX else FALSE
    return at_most(number(INT_MIN), value, number(INT_MAX))


def quantified(
    head: str, variables: Sequence[Term], body: Term, triggers: Iterable[Sequence[Term]]
) -> Term:
    """`forall` or `exists`. Triggers say for which terms to try it; they change no meaning."""
    bound = " ".join(f"({each.text} {each.sort})" for each in variables)
    patterns = "".join(f" :pattern ({' '.join(term.text for term in each)})" for each in triggers)
    inner = f"(! {body.text}{patterns})" if patterns else body.text
    return Term(f"({head} ({bound}) {inner})", BOOL, head, (*variables, body))


def is_quantified(term: Term) -> bool:
    return any(each.head in ("forall", "exists") for each in term.walk())


def pieces(goal: Term) -> list[Term]:
    """Smaller goals that together say the same, which the solver finds easier one by one."""
    if goal.head == "and" and is_quantified(goal):
        return [piece for part in goal.parts for piece in pieces(part)]
    if goal.head == "=>":
        return [implies(goal.parts[0], piece) for piece in pieces(goal.parts[1])]
    if goal.head == "or":
        return [any_of([*goal.parts[:-1], piece]) for piece in pieces(goal.parts[-1])]
    if goal.head == "forall":
        return [quantified("forall", goal.parts[:-1], each, ()) for each in pieces(goal.parts[-1])]
    return [goal]
