"""Keeps from the solver what a goal does not need. That can lose a proof, but never make one."""

from collections.abc import Mapping, Sequence

from xtreap_proofs.kernels.terms import Term, all_of, is_quantified
from xtreap_proofs.kernels.theory import Obligation, Theory


def _without_quantifiers(fact: Term) -> Term:
    """The conjuncts that have none."""
    if not is_quantified(fact):
        return fact
    return all_of(map(_without_quantifiers, fact.parts if fact.head == "and" else ()))


def focus(theory: Theory, topics: Mapping[str, Sequence[str]]) -> None:
    """See `Aid`. Each use of a law of sums names new addresses, so a goal gets only its own."""
    prefixes = {prefix for _, prefix, _ in theory.sums}

    def sums_in(term: Term) -> set[str]:
        return prefixes.intersection(part.head for part in term.walk())

    laws = [(law, its) for law in theory.axioms if (its := sums_in(law))]
    topic_of = {
        claim: topic
        for claim, text in theory.wording.items()
        for topic in topics
        if topic in text and is_quantified(claim)
    }
    plain = {claim: _without_quantifiers(claim) for claim in topic_of}

    def focused(obligation: Obligation) -> Obligation:
        latest = {topic_of[fact]: fact for fact in obligation.facts if fact in topic_of}
        wanted = {
            fact
            for topic, fact in latest.items()
            if any(word in obligation.what for word in (topic, *topics[topic]))
        }
        facts = [each if each in wanted else plain.get(each, each) for each in obligation.facts]
        sums = sums_in(obligation.goal)
        return obligation._replace(facts=(*facts, *(law for law, its in laws if its & sums)))

    theory.axioms = [each for each in theory.axioms if not sums_in(each)]
    theory.obligations = list(map(focused, theory.obligations))
