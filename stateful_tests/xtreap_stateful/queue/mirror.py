"""Runs the spec beside a structure, and compares every answer."""

from collections.abc import Sequence
from itertools import zip_longest

from xtreap_spec import queue as model
from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update
from xtreap_spec.oracle import Oracle
from xtreap_spec.rep import Element
from xtreap_stateful.core.calls import DeleteMany, ExtractMany
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.subject import Mirror, WrongAnswer
from xtreap_stateful.queue.calls import (
    Answer,
    Call,
    Refusal,
    as_answer,
    keys_of,
    operations_in,
    specified,
)
from xtreap_stateful.queue.structures import Structure


class QueueMirror(Mirror[Call]):
    """`state` is the spec's, and `gone` has the keys that were ever extracted or deleted."""

    def __init__(self, structure: Structure, census: Census) -> None:
        super().__init__(census)
        self.structure = structure
        self.state = model.Queue()
        self.gone: list[int] = []

    def play(self, call: Call) -> Sequence[Element | None]:
        """A call that is refused extracts nothing."""
        answer = self.apply(call)
        if not isinstance(call, ExtractMin | ExtractMany) or not isinstance(answer, tuple):
            return ()
        return [*answer, *[None] * (operations_in(call) - len(answer))]

    def apply(self, call: Call) -> Answer:
        self.history.append(call)
        self.census.operations += operations_in(call)
        structure = self.structure
        answer = structure.perform(call)
        if isinstance(answer, Refusal):
            self.census.states[answer.value.removeprefix("a ")] += 1
        if answer is not Refusal.NO_ROOM:
            self.state, expected = specified(self.state, call, structure.mode)
            compare(answer, expected)
            if isinstance(call, Delete | DeleteMany):
                self.gone += keys_of(call)
            elif isinstance(call, ExtractMin | ExtractMany) and isinstance(answer, tuple):
                self.gone += (key for _, key in answer)
        return answer

    def check(self) -> None:
        self.census.steps += 1
        self.structure.check(self.state)

    def close(self) -> None:
        self.structure.close()


class OracleMirror(Mirror[Call]):
    """For a long trace of single operations, beside the spec's fast twin."""

    def __init__(self, structure: Structure, census: Census) -> None:
        super().__init__(census)
        self._structure = structure
        self._oracle = Oracle(structure.mode.reinsert)
        self._due = 0

    def play(self, call: Call) -> Sequence[Element | None]:
        self.history.append(call)
        self.census.operations += 1
        least = None
        if isinstance(call, Update):
            self._oracle.update(call.key, call.priority)
        elif isinstance(call, SetPriority):
            self._oracle.set_priority(call.key, call.priority)
        elif isinstance(call, Delete):
            self._oracle.delete(call.key)
        else:
            least = self._oracle.extract_min()
        compare(self._structure.perform(call), as_answer(least))
        return [least] if isinstance(call, ExtractMin) else ()

    def is_check_due(self) -> bool:
        return len(self.history) > self._due

    def check(self) -> None:
        """It reads every element, so the next waits for as many operations as there are keys."""
        oracle = self._oracle
        self.census.steps += 1
        self._structure.check(oracle)
        self._due = len(self.history) + 100 + len(oracle.priorities) + len(oracle.retired)

    def close(self) -> None:
        self._structure.close()


def compare(answer: Answer, expected: Answer) -> None:
    """Raise `WrongAnswer`, naming the first difference."""
    if answer == expected:
        return
    if isinstance(answer, tuple) and isinstance(expected, tuple):
        got, due = map(_show, next(p for p in zip_longest(answer, expected) if p[0] != p[1]))
    else:
        got, due = map(_show_whole, (answer, expected))
    raise WrongAnswer(f"the answer is {got}, and the spec's is {due}")


def _show_whole(answer: Answer) -> str:
    if isinstance(answer, Refusal):
        return answer.value
    return f"a count of {answer}" if isinstance(answer, int) else "no refusal"


def _show(element: Element | None) -> str:
    return "empty" if element is None else f"key {element.key} at priority {element.priority}"
