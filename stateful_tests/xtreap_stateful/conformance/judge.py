"""Decides which calls a target may be sent, and whether its answers are right.

With free ties, which keys are retired depends on the target's own choices. So a call is checked
against the contract when its turn comes, and left out if the contract excludes it. No list of
calls, however it was made or shrunk, can then blame a queue that is right.
"""

from collections import Counter
from collections.abc import Sequence

from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update
from xtreap_stateful.conformance.answers import Answer, text_of
from xtreap_stateful.conformance.calls import (
    Call,
    Check,
    Clear,
    Contains,
    IsEmpty,
    Len,
    Meld,
    Question,
    Reset,
    method_of,
)
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.spec import Pair, Spec
from xtreap_stateful.core.calls import DeleteMany, ExtractMany, PeekMin, UpdateMany


class Judge:
    """`reached` counts the single operations by their effect."""

    def __init__(self, contract: Contract, reached: Counter[str] | None = None) -> None:
        self._contract = contract
        self._reached = Counter[str]() if reached is None else reached
        self.spec = Spec(contract)
        # Queues whose keys stay retired differ in whether `clear` forgets them.
        self._before_clear: set[int] = set()

    def admit(self, call: Call) -> Call | None:
        """Do to the spec as much of the call as the target may be sent, and return that."""
        if isinstance(call, Reset):
            self.spec, self._before_clear = Spec(self._contract), set()
        elif method_of(call) not in self._contract.methods:
            return None
        elif isinstance(call, Update | SetPriority | Delete):
            return call if self._single(call) else None
        elif isinstance(call, UpdateMany | DeleteMany | Meld):
            parts = call.parts()
            kept = [part for part in parts if self._single(part, isinstance(call, Meld))]
            # mypy cannot see that the parts came from this kind of call.
            return call.of(kept) if kept or not parts else None  # type: ignore[arg-type]
        elif isinstance(call, Clear):
            self.spec.clear()
            if self._contract.retired == "stay":
                self._before_clear = set(self.spec.retired)
        return call

    def _single(self, operation: Update | SetPriority | Delete, melded: bool = False) -> bool:
        spec, key = self.spec, operation.key
        if key in self._before_clear or (melded and (key in spec or key in spec.retired)):
            return False
        if isinstance(operation, Delete):
            absent = "deletions of an absent key" if self._contract.retired == "stay" else None
            effect = "deletions" if key in spec else absent
            spec.delete(key)
        elif effect := self._effect(operation):
            change = spec.update if isinstance(operation, Update) else spec.set_priority
            change(key, operation.priority)
        if effect is not None:
            self._reached[effect] += 1
        return effect is not None

    def _effect(self, operation: Update | SetPriority) -> str | None:
        spec, contract = self.spec, self._contract
        new, old = operation.priority, spec.priorities.get(operation.key)
        if old is None:
            if operation.key not in spec.retired:
                return "insertions"
            return None if contract.retired == "avoid" else "updates to a retired key"
        if isinstance(operation, Update):
            if not contract.decrease:
                return None
            if not spec.precedes(new, old):
                return f"updates that {'raise' if contract.max_first else 'lower'} nothing"
        elif new == old:
            # Whether this sends a key to the back of its ties is the queue's own affair.
            return None if contract.ties == "fifo" else "priorities set to what they were"
        return "lowered keys" if new < old else "raised keys"

    def objection(self, question: Question, answer: Answer) -> str | None:
        """Why the answer is wrong. If it is right, the spec follows it."""
        spec = self.spec
        if isinstance(answer, tuple):
            objection = spec.objection(answer, _count(question))
            if objection is None and not isinstance(question, PeekMin):
                self._extract(answer, _count(question))
            return objection
        if answer == self._due(question):
            return None
        if not isinstance(question, Contains):
            return f"the queue holds {len(spec):,} key{'s' * (len(spec) != 1)}"
        gone = "was extracted or deleted" if question.key in spec.retired else "was never put in"
        return f"the key {question.key} {'is in the queue' if question.key in spec else gone}"

    def _extract(self, pairs: Sequence[Pair], count: int) -> None:
        for key, priority in pairs:
            self.spec.delete(key)
            following = self.spec.peek_min()
            tied = following is not None and following[1] == priority
            self._reached[
                "extractions among ties" if tied else "extractions of a sole minimum"
            ] += 1
        if len(pairs) < count:
            self._reached["extractions from an empty queue"] += 1

    def _due(self, question: Question) -> Answer:
        match question:
            case Len():
                return len(self.spec)
            case IsEmpty():
                return not self.spec.priorities
            case Contains(key):
                return key in self.spec
            case Check():
                return None
        return tuple(self.spec.first(_count(question)))

    def expectation(self, call: Call) -> str:
        """The answers that are allowed now, in words."""
        if not isinstance(call, Question):
            return "no error"
        due, least = self._due(call), self.spec.peek_min()
        if self._contract.ties != "any" or least is None:
            return text_of(due)
        if isinstance(call, ExtractMin | PeekMin):
            ties = sorted(pair for pair in self.spec.priorities.items() if pair[1] == least[1])
            shown = " or ".join(text_of((pair,)) for pair in ties[:3])
            return shown if len(ties) <= 3 else f"{shown} or one of {len(ties) - 3:,} more ties"
        levels = [priority for _, priority in self.spec.first(_count(call) + 1)]
        tied = isinstance(call, ExtractMany) and len(set(levels)) < len(levels)
        return text_of(due) + " (ties in any order)" * tied


def _count(question: Question) -> int:
    return question.count if isinstance(question, ExtractMany) else 1
