"""What an audit of one sequence of operations takes, and what it finds."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Final, Literal, NamedTuple, Protocol

from xtreap.memory.simulated import Transfers
from xtreap.structure.events import Event
from xtreap_audit.queue.books import Books
from xtreap_audit.queue.parameters import Parameters
from xtreap_audit.queue.places import Part, Sketch, level_name, part_of_step
from xtreap_audit.queue.subject import Step
from xtreap_audit.workloads.traces import Trace
from xtreap_spec.operations import Operation

Verdict = Literal["pass", "fail", "undecided"]
Category = Literal["answer", "invariant", "cost", "exception"]

_SEVERITY: Final[tuple[Verdict, ...]] = ("pass", "undecided", "fail")


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """Nothing checked is nothing decided."""
    return max(verdicts, key=_SEVERITY.index, default="undecided")


class Operations(Protocol):
    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[Operation]: ...


class Subject(NamedTuple):
    """`trace` has the type of the priorities, and a file's lines and names."""

    name: str
    operations: Operations
    trace: Trace

    @classmethod
    def of(cls, name: str, trace: Trace) -> "Subject":
        return cls(name, trace.operations, trace)


class Failure(NamedTuple):
    """A check failed after operation `number`, counted from 1. All was well after `since`."""

    category: Category
    check: str
    message: str
    number: int
    since: int
    operation: str
    line: int | None
    buffer: str | None = None
    part: Part | None = None

    def __str__(self) -> str:
        line = f", line {self.line}" if self.line else ""
        return f"operation {self.number:,} ({self.operation}{line}): {self.message}"


@dataclass
class Run:
    """`paper_failures` are findings about the paper's Φ, and no part of the verdict."""

    name: str
    parameters: Parameters
    planned: int
    schedule: str
    books: Books
    failures: list[Failure] = field(default_factory=list)
    paper_failures: list[Failure] = field(default_factory=list)
    undecided: str | None = None
    notes: list[str] = field(default_factory=list)
    answers: int = 0
    extractions: int = 0
    priority_sum: float | None = 0  # None if it is not a finite number
    snapshots: int = 0
    checks: Counter[str] = field(default_factory=Counter)
    steps: Counter[Step] = field(default_factory=Counter)
    spent: Counter[Step | None] = field(default_factory=Counter)
    transfers: Transfers = field(default_factory=lambda: Transfers(0, 0, 0))
    peak_space: int = 0
    space_bound: int = 0
    sketch: Sketch | None = None  # at the first failure, or else the fullest snapshot

    @property
    def verdict(self) -> Verdict:
        return "fail" if self.failures else "undecided" if self.undecided else "pass"

    @property
    def reason(self) -> str | None:
        return str(self.failures[0]) if self.failures else self.undecided

    @property
    def depth(self) -> int:
        """How deep subtreaps were nested: 0 if there was none."""
        return max((len(place) - 1 for _, place, _ in self.steps if place), default=0)

    @property
    def treaps(self) -> int:
        return 1 + self.events["chain_growth"]

    @property
    def events(self) -> dict[str, int]:
        counts = dict.fromkeys((event.value for event in Event), 0)
        for (event, _, _), count in self.steps.items():
            counts[event.value] += count
        return counts

    @property
    def transfers_by_level(self) -> dict[str, int]:
        """From the head downwards."""
        totals: Counter[str] = Counter()
        for step in sorted(self.spent, key=lambda s: (part_of_step(s) or (), level_name(s))):
            totals[level_name(step)] += self.spent[step]
        return dict(totals)
