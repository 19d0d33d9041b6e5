"""The queue beside its spec: every answer is compared, and every cost is entered."""

import math
from collections import Counter
from contextlib import suppress

from xtreap.structure.events import Event
from xtreap.values import float_priority_word, word_float
from xtreap_audit.queue import places
from xtreap_audit.queue.analysis import bounds
from xtreap_audit.queue.costed import CostedQueue
from xtreap_audit.queue.inspection import inspect
from xtreap_audit.queue.parameters import Parameters
from xtreap_audit.run.findings import Failure
from xtreap_audit.run.subject import Subject, WrongAnswer
from xtreap_audit.workloads.traces import Trace
from xtreap_spec.operations import Delete, ExtractMin, Operation, Update
from xtreap_spec.oracle import Oracle
from xtreap_spec.rep import Element


class QueueSubject(Subject[Operation]):
    """`trace` has the type of the priorities, and a file's names for its keys."""

    def __init__(self, parameters: Parameters, trace: Trace, reinsert: bool = False) -> None:
        self.costed = CostedQueue(*parameters, reinsert)
        super().__init__(self.costed.ledger)
        self.parameters, self.trace, self.reinsert = parameters, trace, reinsert
        self.oracle = Oracle(reinsert)
        self.decode = word_float if trace.priority_type is float else None
        self.paper_failures: list[Failure] = []  # findings about the paper, not about the queue
        self.sketch: places.Sketch | None = None  # at the first failure, or else the fullest
        self.transfers = self.costed.meter.memory.transfers()
        self.extractions = self.peak_space = 0
        self.priority_sum: float | None = 0  # None if it is not a finite number
        self._extracted: list[float] = []
        self._fullest = 0.0

    def apply(self, operation: Operation) -> None:
        costed, oracle = self.costed, self.oracle
        if isinstance(operation, ExtractMin):
            self._extract()
        elif isinstance(operation, Delete):
            costed.delete(operation.key)
            oracle.delete(operation.key)
        else:
            key, priority = operation.key, operation.priority
            word = float_priority_word(priority) if self.decode else int(priority)
            if isinstance(operation, Update):
                costed.update(key, word, "retired_update" if key in oracle.retired else "update")
                oracle.update(key, priority)
            else:
                costed.set_priority(key, word)
                oracle.set_priority(key, priority)
        if len(costed.paper.breaches) > len(self.paper_failures):
            self._note_paper_failures(operation)

    def inspect(self) -> None:
        inspect(self.costed.queue, self.oracle, self.decode, self.checks)
        if (held := self.costed.queue.stored()) >= self._fullest:
            self._fullest = held
            self.sketch = places.sketch(self.costed.queue, len(self.ledger.history))

    def size(self) -> int:
        return self.costed.meter.memory.used

    def describe(self, operation: Operation) -> str:
        if isinstance(operation, ExtractMin) or operation.key not in self.trace.names:
            return str(operation)
        return f"{operation} # named {self.trace.name(operation.key)}"

    def failed(self, failure: Failure) -> None:
        self._fullest, self.sketch = math.inf, places.sketch(self.costed.queue, failure.number)

    def close(self) -> None:
        memory = self.costed.meter.memory
        self.transfers, self.peak_space = memory.transfers(), memory.peak
        self.extractions = len(self._extracted)
        self.priority_sum = _finite_sum(self._extracted) if self.decode else sum(self._extracted)
        self.oracle, self._extracted = Oracle(), []
        memory.close()

    @property
    def depth(self) -> int:
        """How deep subtreaps were nested: 0 if there was none."""
        return max((len(place) - 1 for place, _ in self.costed.meter.events if place), default=0)

    @property
    def treaps(self) -> int:
        """With the head, which stands for the first. Each other has two levels."""
        return 1 + max(1, (self.costed.storeys + 1) // 2)

    @property
    def height(self) -> int:
        return bounds.height(self.parameters.geometry, self.costed.storeys)

    @property
    def prices(self) -> dict[str, float] | None:
        """In transfers: the highest of a cell, a kill and a lift, and all that was billed once."""
        if self.ledger.undecided:
            return None
        accounts = self.costed.accounts
        amounts = accounts.price._replace(once=accounts.billed)._asdict()
        return {name: self.ledger.unit.of(amount) for name, amount in amounts.items()}

    @property
    def step_slack(self) -> float | None:
        """How many times its transfers the contracts of all its steps allowed."""
        spent = sum(self.transfers)
        allowed = self.ledger.unit.of(self.costed.meter.contracted)
        return allowed / spent if spent and not self.ledger.undecided else None

    @property
    def events(self) -> dict[str, int]:
        counts = dict.fromkeys((event.value for event in Event), 0)
        for (_, event), count in self.costed.meter.events.items():
            counts[event.value] += count
        return counts

    @property
    def transfers_by_level(self) -> dict[str, int]:
        """From the head downwards."""
        totals: Counter[str] = Counter()
        for (place, _), spent in sorted(
            self.costed.meter.spent.items(), key=lambda item: item[0][0]
        ):
            totals[places.spine_name(place)] += spent
        return dict(+totals)

    @property
    def transfers_by_step(self) -> dict[str, int]:
        """The dearest first."""
        totals: Counter[str] = Counter()
        for (_, name), spent in self.costed.meter.spent.items():
            totals[name] += spent
        return dict((+totals).most_common())

    def _extract(self) -> None:
        cell = self.costed.extract_min()
        answer = cell and Element(self.decode(cell[0]) if self.decode else cell[0], cell[1])
        expected = self.oracle.extract_min()
        self.answers += 1
        if answer != expected:
            raise WrongAnswer(
                f"the answer is {self._show(answer)}, and the spec's is {self._show(expected)}"
            )
        if answer:
            self._extracted.append(answer.priority)

    def _show(self, element: Element | None) -> str:
        if element is None:
            return "empty"
        return f"key {self.trace.name(element.key)} at priority {element.priority}"

    def _note_paper_failures(self, operation: Operation) -> None:
        number, text = len(self.ledger.history), self.describe(operation)
        line = self.trace.lines[number - 1] if self.trace.lines else None
        for check, message, place in list(self.costed.paper.breaches.values())[
            len(self.paper_failures) :
        ]:
            self.paper_failures.append(
                Failure("cost", check, message, number, number - 1, text, line, place)
            )


def _finite_sum(priorities: list[float]) -> float | None:
    with suppress(OverflowError, ValueError):
        if math.isfinite(total := math.fsum(priorities)):
            return total
    return None
