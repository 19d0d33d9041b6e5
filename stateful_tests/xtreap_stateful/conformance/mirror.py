"""Sends calls to a target and has each answer judged. Fuzzing, shrinking and replay all use it."""

from collections.abc import Sequence

from xtreap_spec.operations import ExtractMin
from xtreap_spec.rep import Element
from xtreap_stateful.conformance.answers import read_answer, text_of
from xtreap_stateful.conformance.calls import Call, Question, Reset, line_of, method_of
from xtreap_stateful.conformance.connection import Connection
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.finding import Kind, Misbehaviour, TargetFinding, finding_from
from xtreap_stateful.conformance.judge import Judge
from xtreap_stateful.conformance.spec import Spec
from xtreap_stateful.core.batches import Batch
from xtreap_stateful.core.calls import ExtractMany
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.subject import Mirror


class TargetMirror(Mirror[Call]):
    """Starts from an empty queue. Its methods raise Misbehaviour.

    `history` has what was sent, and `left_out` counts the calls that the contract cut or excluded.
    A call without an answer may fail unseen until the next answer is awaited.
    """

    def __init__(self, connection: Connection, contract: Contract, census: Census) -> None:
        super().__init__(census)
        self.connection = connection
        self.contract = contract
        self.left_out = 0
        self._judge = Judge(contract, census.states)
        self._last: Call | None = None
        connection.send(line_of(Reset()))

    @property
    def spec(self) -> Spec:
        return self._judge.spec

    def play(self, call: Call) -> Sequence[Element | None]:
        sent = self._judge.admit(call)
        self.left_out += sent != call
        return () if sent is None else self._send(sent)

    def _send(self, sent: Call) -> Sequence[Element | None]:
        self._last = sent
        self._count(sent)
        if not isinstance(sent, Question):
            self.connection.send(line_of(sent))
            return ()
        count = sent.count if isinstance(sent, ExtractMany) else 1
        line = self.connection.ask(line_of(sent), count)
        answer = read_answer(sent, line, self.contract.priorities == "float")
        held = self.spec.priorities
        # An answer may spell a priority in another way than the trace, as 3 for 3.0.
        pairs = answer if isinstance(answer, tuple) else ()
        elements = [Element(held.get(key, priority), key) for key, priority in pairs]
        if objection := self._judge.objection(sent, answer):
            detail = f"{objection}\n{self.connection.remark}"
            raise Misbehaviour(Kind.WRONG, text_of(answer), detail)
        if not isinstance(sent, ExtractMin | ExtractMany):
            return ()
        return [*elements, *[None] * (count - len(elements))]

    def _count(self, call: Call) -> None:
        self.history.append(call)
        if not isinstance(call, Reset):
            census = self.census
            census.operations += max(1, len(call.parts())) if isinstance(call, Batch) else 1
            census.methods[method_of(call)] += 1
            census.largest = max(census.largest, len(self.spec))

    def is_check_due(self) -> bool:
        return False

    def check(self) -> None:
        """Only an answer shows that the last calls were survived. Any answer will do."""
        if not isinstance(self._last, Question):
            try:
                self.play(ExtractMin())
            except Misbehaviour as error:
                if error.kind is not Kind.WRONG:
                    raise

    def explain(self, error: Exception) -> TargetFinding | None:
        if not isinstance(error, Misbehaviour):
            return None
        try:
            self.connection.listen(0.2)  # The pause tells one bad line from the start of a flood.
        except Misbehaviour as flood:
            error = flood
        expected = self._judge.expectation(self._last or Reset())
        return finding_from(error, expected, self.connection.longest_wait)

    def close(self) -> None:
        self.connection.close()
