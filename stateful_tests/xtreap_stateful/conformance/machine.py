"""A Hypothesis state machine for any queue, to be subclassed with more rules and invariants."""

from collections.abc import Callable
from typing import TypeVar

from hypothesis import note
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update
from xtreap_spec.rep import Priority
from xtreap_stateful.conformance import calls, host
from xtreap_stateful.conformance.connection import Local
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.finding import Misbehaviour
from xtreap_stateful.conformance.spec import Pair, Spec
from xtreap_stateful.conformance.subject import TargetSubject
from xtreap_stateful.conformance.target import InProcess
from xtreap_stateful.core.calls import DeleteMany, ExtractMany, PeekMin, UpdateMany
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.subject import WrongAnswer

_Rule = TypeVar("_Rule", bound=Callable[..., object])

_keys = st.runner().flatmap(lambda machine: machine.keys())
_priorities = st.runner().flatmap(lambda machine: machine.priorities())
_pairs = st.runner().flatmap(lambda each: st.lists(st.tuples(each.keys(), each.priorities())))


def _asked_for(method: str) -> Callable[[_Rule], _Rule]:
    return precondition(lambda machine: method in machine._mirror.contract.methods)


class ConformanceMachine(RuleBasedStateMachine):
    """Set `new_queue` and `contract` in a subclass, and run its `TestCase`.

    `queue` is the queue under test, in this process, and `spec` is what it should hold. A rule of
    your own changes both. A call that the contract excludes at its turn is left out.
    """

    contract = Contract()

    def new_queue(self) -> host.Queue:
        raise NotImplementedError("give the subclass a new_queue that returns an empty queue")

    def __init__(self) -> None:
        super().__init__()
        self._mirror = TargetSubject(InProcess(self.new_queue), self.contract).mirror(Census())

    @property
    def queue(self) -> host.Queue:
        assert isinstance(self._mirror.connection, Local)
        return self._mirror.connection.server.queue

    @property
    def spec(self) -> Spec:
        return self._mirror.spec

    def keys(self) -> st.SearchStrategy[int]:
        """Keys in the contract's range. About half are in the queue, or once were."""
        fresh = st.integers(self.contract.min_key, self.contract.max_key)
        known = [keys for keys in (list(self.spec.priorities), sorted(self.spec.retired)) if keys]
        return st.one_of(fresh, *map(st.sampled_from, known))

    def priorities(self) -> st.SearchStrategy[Priority]:
        """Priorities in the contract's range. Some tie with one in the queue."""
        least, most = self.contract.priority_range
        fresh: st.SearchStrategy[Priority]
        if self.contract.priorities == "float":
            fresh = st.floats(least, most, allow_nan=False)
        else:
            fresh = st.integers(int(least), int(most))
        held = list(self.spec.priorities.values())
        return fresh | st.sampled_from(held) if held else fresh

    def _play(self, call: calls.Call) -> None:
        left_out = self._mirror.left_out
        try:
            self._mirror.play(call)
        except Misbehaviour as error:
            finding = self._mirror.explain(error)
            assert finding is not None
            raise WrongAnswer(f"{calls.line_of(call)}: {finding.text}") from error.__context__
        if self._mirror.left_out > left_out and not isinstance(call, calls.Question):
            note(f"# the contract leaves out all or part of: {calls.line_of(call)}")

    @initialize(pairs=_pairs)
    def fill(self, pairs: list[Pair]) -> None:
        self.update_each(pairs)

    @rule(pairs=_pairs)
    def update_each(self, pairs: list[Pair]) -> None:
        for update in _updates(pairs):
            self._play(update)

    @rule(key=_keys, priority=_priorities)
    def update(self, key: int, priority: Priority) -> None:
        self._play(Update(key, priority))

    @rule()
    def extract_min(self) -> None:
        self._play(ExtractMin())

    @rule()
    def drain(self) -> None:
        for _ in range(len(self.spec) + 1):
            self._play(ExtractMin())

    @_asked_for("delete")
    @rule(key=_keys)
    def delete(self, key: int) -> None:
        self._play(Delete(key))

    @_asked_for("set_priority")
    @rule(key=_keys, priority=_priorities)
    def set_priority(self, key: int, priority: Priority) -> None:
        self._play(SetPriority(key, priority))

    @_asked_for("peek_min")
    @rule()
    def peek_min(self) -> None:
        self._play(PeekMin())

    @_asked_for("contains")
    @rule(key=_keys)
    def contains(self, key: int) -> None:
        self._play(calls.Contains(key))

    @_asked_for("update_many")
    @rule(pairs=_pairs)
    def update_many(self, pairs: list[Pair]) -> None:
        self._play(UpdateMany(_updates(pairs)))

    @_asked_for("extract_many")
    @rule(count=st.integers(0, 20))
    def extract_many(self, count: int) -> None:
        self._play(ExtractMany(count))

    @_asked_for("delete_many")
    @rule(keys=st.runner().flatmap(lambda machine: st.lists(machine.keys())))
    def delete_many(self, keys: list[int]) -> None:
        self._play(DeleteMany(tuple(keys)))

    @_asked_for("meld")
    @rule(pairs=_pairs)
    def meld(self, pairs: list[Pair]) -> None:
        self._play(calls.Meld(_updates(pairs)))

    @_asked_for("clear")
    @rule()
    def clear(self) -> None:
        self._play(calls.Clear())

    @invariant()
    def is_sound_and_has_its_size(self) -> None:
        for question in (calls.Check(), calls.Len(), calls.IsEmpty()):
            self._play(question)


def _updates(pairs: list[Pair]) -> tuple[Update, ...]:
    return tuple(Update(*pair) for pair in pairs)
