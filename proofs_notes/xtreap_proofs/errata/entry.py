"""What an entry of the errata records, and how a run is held against the record."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Generic, NamedTuple, Protocol, TypeVar

Given = TypeVar("Given")
Outcome = TypeVar("Outcome")
# What is wrong with an outcome, or None if nothing is.
Fault = str | None


class Kind(StrEnum):
    SLIP = "slip"  # What was meant is evident, or the mend takes a line.
    OMISSION = "omission"  # A case, a step or an assumption is missing.
    FALSE_CLAIM = "false claim"  # It fails as asserted, and no small edit mends it.
    REFUTED = "refuted"  # On a fair reading the paper is right. It is no erratum.


class StuckError(Exception):
    """A printed step cannot be carried out. Any other exception is a fault of the rendering."""


class Observation(NamedTuple):
    """`printed` and `repaired` are the faults seen. A `defect` makes the trial itself worthless."""

    trial: str
    printed: Fault = None
    repaired: Fault = None
    defect: Fault = None
    shipped_was_run: bool = True


class Observable(Protocol):
    def observe(self) -> Observation: ...


@dataclass(frozen=True, kw_only=True)
class Trial(Generic[Given, Outcome]):
    """One input, given to a step as printed and to the shipped code, before one judge.

    The printed step must fare the other way on `control`, so a rendering that always fails, or a
    judge that never objects, is found out. `admits` is the step's precondition. `amended` judges
    the shipped code where the repair is to the requirement itself. A formula that has no
    counterpart in the code has no `repaired`.
    """

    title: str
    given: Given
    control: Given
    printed: Callable[[Given], Outcome]
    repaired: Callable[[Given], Outcome] | None = None
    judge: Callable[[Given, Outcome], Fault]
    amended: Callable[[Given, Outcome], Fault] | None = None
    admits: Callable[[Given], bool] = lambda _: True

    def observe(self) -> Observation:
        try:
            if not (self.admits(self.given) and self.admits(self.control)):
                return Observation(self.title, defect="an input breaks the step's precondition")
            printed, control = self.printed_fault(self.given), self.printed_fault(self.control)
        except Exception as error:
            return Observation(self.title, defect=f"the rendering raised {error!r}")
        defect = "the control fares the same" if (printed is None) == (control is None) else None
        repaired = self.repaired_fault(self.given)
        return Observation(self.title, printed, repaired, defect, self.repaired is not None)

    def printed_fault(self, given: Given) -> Fault:
        try:
            return self.judge(given, self.printed(given))
        except StuckError as stuck:
            return str(stuck)

    def repaired_fault(self, given: Given) -> Fault:
        if self.repaired is None:
            return None
        try:
            return (self.amended or self.judge)(given, self.repaired(given))
        except Exception as error:
            return f"{type(error).__name__}: {error}"


class Erratum(NamedTuple):
    """An entry without trials rests on argument alone. proofs_notes/errata.md explains each."""

    id: int
    place: str
    kind: Kind
    summary: str
    trials: tuple[Observable, ...] = ()

    @property
    def evidence(self) -> str:
        return "run" if self.trials else "argument"

    def run(self) -> "Result":
        return Result(self, tuple(trial.observe() for trial in self.trials))


class Result(NamedTuple):
    erratum: Erratum
    observations: tuple[Observation, ...]

    @property
    def reproduced(self) -> bool:
        """Something was run, and every trial showed the fault in the printed text."""
        return bool(self.observations) and all(
            seen.printed is not None and seen.defect is None for seen in self.observations
        )

    @property
    def as_recorded(self) -> bool:
        faulty = self.erratum.kind is not Kind.REFUTED
        return all(
            (seen.printed is not None) == faulty and seen.repaired is None and seen.defect is None
            for seen in self.observations
        )
