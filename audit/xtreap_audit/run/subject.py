"""What the runner needs of anything that it audits."""

from abc import ABC, abstractmethod
from collections import Counter
from typing import Generic, TypeVar

from xtreap_audit.costs.ledger import Ledger
from xtreap_audit.run.findings import Failure

Operation_contra = TypeVar("Operation_contra", contravariant=True)


class WrongAnswer(Exception):
    """The message says what the answer was, and what it should have been."""


class Subject(ABC, Generic[Operation_contra]):
    """A new structure beside its spec. The same operations must always give the same run.

    `checks` counts the invariants checked, by name, and `answers` the answers compared.
    """

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.checks: Counter[str] = Counter()
        self.answers = 0

    @abstractmethod
    def apply(self, operation: Operation_contra) -> None:
        """Run it and enter it in the ledger, once. Then raise `WrongAnswer` if it gave one."""

    def inspect(self) -> None:
        """Raise `Violation` if an invariant is broken."""

    def size(self) -> int:
        """The cells that an inspection would read now. The schedule goes by it."""
        return 0

    def describe(self, operation: Operation_contra) -> str:
        return str(operation)

    def failed(self, failure: Failure) -> None:
        """Called at the run's first failure, unless it is an exception, to note the state."""

    def close(self) -> None:
        """Called once, however the run ended. Keep what the report needs, and free the rest."""
