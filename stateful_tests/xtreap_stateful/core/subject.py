"""What the campaign, the shrinker and the replay need to know of a thing under test."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

from xtreap_spec.rep import Element
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.shrink import Deadline

Call = TypeVar("Call")


class WrongAnswer(AssertionError):
    pass


@dataclass(frozen=True)
class Finding:
    """What went wrong, in words."""

    text: str


class Mirror(ABC, Generic[Call]):
    """One running copy of a subject, beside its spec. Its methods raise when the two differ.

    `history` has every call so far, the one that failed included.
    """

    def __init__(self, census: Census) -> None:
        self.census = census
        self.history: list[Call] = []

    @abstractmethod
    def play(self, call: Call) -> Sequence[Element | None]:
        """Make the call, judge its answer, and return what a replay prints for it."""

    @abstractmethod
    def check(self) -> None:
        """Check all that can be seen of the state."""

    @abstractmethod
    def close(self) -> None: ...

    def is_check_due(self) -> bool:
        """Whether a replay checks now. It checks at the end in any case."""
        return True

    def explain(self, error: Exception) -> Finding | None:
        """None if the error says nothing about the subject."""
        return finding_of(error)


def finding_of(error: Exception) -> Finding | None:
    """A machine out of space blames no one. An error that no check raised is a crash."""
    if isinstance(error, OSError | MemoryError):
        return None
    text = str(error)
    return Finding(text if text and isinstance(error, AssertionError) else f"raised {error!r}")


class Subject(ABC, Generic[Call]):
    """A thing under test, as a value that can be sent to another process."""

    # The most lines that one search for a shorter failure tries.
    budget: ClassVar[int] = 100_000

    @abstractmethod
    def mirror(self, census: Census) -> Mirror[Call]:
        """A new copy, which is empty."""

    @abstractmethod
    def trace(self, calls: Sequence[Call], finding: Finding) -> str:
        """The text of a file on which `xtreap replay` fails too."""

    def describe(self, calls: Sequence[Call], finding: Finding) -> str:
        return finding.text

    def simpler(self) -> "Subject[Call]":
        """The same with its options plain, in which a failure is tried first."""
        return self

    def attempts(
        self, calls: Sequence[Call], finding: Finding, deadline: Deadline
    ) -> Iterator[tuple["Trials[Call]", Sequence[Call]]]:
        """Ways to make a failure happen again, the cheapest first."""
        for subject in (self.simpler(), self):
            yield Trials(subject, deadline), calls

    def advice(self, calls: Sequence[Call], finding: Finding, deadline: Deadline) -> list[str]:
        """What else a user should know about a shrunk failure."""
        return []


class Trials(Generic[Call]):
    """Tells the shrinker which lists of calls fail."""

    def __init__(self, subject: Subject[Call], deadline: Deadline) -> None:
        self.subject = subject
        self.deadline = deadline

    def fails(self, calls: Sequence[Call]) -> bool:
        """Checking the state only at the end makes a trial many times cheaper."""
        with closing(self.subject.mirror(Census())) as mirror:
            try:
                for call in self.deadline.watch(calls):
                    mirror.play(call)
                mirror.check()
            except Exception as error:
                return mirror.explain(error) is not None
        return False

    def are_cheap(self) -> bool:
        """Whether thousands more can be spent on a failure that is already minimal."""
        return False

    def small_failures(self) -> Iterator[Sequence[Call]]:
        """Other failures of the same kind, which may shrink further."""
        return iter(())

    def close(self) -> None:
        """Nothing is kept from one trial to the next."""
