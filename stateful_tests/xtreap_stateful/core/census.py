"""Counts what a test did, and which states it reached."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass
class Census:
    """`states` counts the times that each state was entered, and `checks` each invariant's runs.

    `methods` counts the calls of someone else's methods, and `largest` is the most keys that their
    queue held. A count of 0 is kept: it names something that was there to be reached.
    """

    operations: int = 0
    steps: int = 0
    largest: int = 0
    states: Counter[str] = field(default_factory=Counter)
    checks: Counter[str] = field(default_factory=Counter)
    methods: Counter[str] = field(default_factory=Counter)

    def add(self, other: "Census") -> None:
        self.operations += other.operations
        self.steps += other.steps
        self.largest = max(self.largest, other.largest)
        self.states.update(other.states)
        self.checks.update(other.checks)
        self.methods.update(other.methods)

    def missed(self, states: Iterable[str]) -> list[str]:
        return [state for state in states if not self.states[state]]
