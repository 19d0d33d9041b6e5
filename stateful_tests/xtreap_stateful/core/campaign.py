"""A campaign is a list of seeded runs on any subjects. Their outcomes add up."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from random import Random
from typing import Any, Final, Generic, Protocol

from hypothesis.stateful import RuleBasedStateMachine

from xtreap_stateful.core.census import Census
from xtreap_stateful.core.failure import Failure
from xtreap_stateful.core.rationed import MEMORIES
from xtreap_stateful.core.seeded import run_seeded
from xtreap_stateful.core.subject import Call, Mirror, Subject, finding_of

# So many runs use the plain memory alone, and a short campaign waits for no compiler.
PLAIN_RUNS: Final = 60
EXAMPLES: Final = 3
STEPS: Final = 30


@dataclass
class Outcome:
    census: Census = field(default_factory=Census)
    runs: int = 0
    failure: Failure[Any] | None = None  # Any: the subjects of one campaign have different calls.

    def add(self, other: "Outcome") -> None:
        """The first failure stays. Add outcomes in the order of their runs."""
        self.census.add(other.census)
        self.runs += other.runs
        self.failure = self.failure or other.failure


def summarize(outcomes: Iterable[Outcome], operations: int | None = None) -> Outcome:
    """Add up outcomes until one fails, they end, or they have this many operations."""
    total = Outcome()
    for outcome in outcomes:
        total.add(outcome)
        if total.failure or (operations is not None and total.census.operations >= operations):
            break
    return total


class Machine(Protocol, Generic[Call]):
    """A Hypothesis state machine. It has no `mirror` until it has started."""

    @property
    def mirror(self) -> Mirror[Call]: ...

    @property
    def subject(self) -> Subject[Call]: ...


def run_machine(
    kind: Callable[[Census, str], Machine[Call]],
    seed: int,
    memory: str = "plain",
    examples: int = EXAMPLES,
) -> Outcome:
    outcome = Outcome(runs=1)
    latest: list[Machine[Call]] = []

    def factory() -> RuleBasedStateMachine:
        latest[:] = [machine := kind(outcome.census, memory)]
        assert isinstance(machine, RuleBasedStateMachine)
        return machine

    try:
        run_seeded(factory, seed, examples, STEPS)
    except Exception as error:
        if not latest or (finding := finding_of(error)) is None:
            raise
        # Hypothesis runs a failing example once more at the end.
        history = latest[0].mirror.history if hasattr(latest[0], "mirror") else []
        outcome.failure = Failure(latest[0].subject, tuple(history), finding)
    return outcome


def run_numbered(kind: Callable[[Census, str], Machine[Call]], label: str, index: int) -> Outcome:
    """A machine's run with this number. The `label` and the number alone decide the outcome."""
    memories = list(MEMORIES) if index >= PLAIN_RUNS else ["plain"]
    seed = Random(f"{label} {index}").getrandbits(64)
    return run_machine(kind, seed, memories[index % len(memories)])
