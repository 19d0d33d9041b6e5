"""What can go wrong with someone else's queue."""

from dataclasses import dataclass
from enum import StrEnum

from xtreap_stateful.core.subject import Finding


class Kind(StrEnum):
    WRONG = "wrong answer"
    INVARIANT = "broken invariant"
    COST = "broken claim"
    RAISED = "exception"
    CRASH = "crash"
    HANG = "hang"
    FLOOD = "flood"
    NONSENSE = "nonsense"


class Misbehaviour(Exception):
    """The target did something other than give a right answer."""

    def __init__(self, kind: Kind, actual: str, detail: str = "") -> None:
        super().__init__(kind, actual, detail)
        self.kind = kind
        self.actual = actual
        self.detail = detail


@dataclass(frozen=True)
class TargetFinding(Finding):
    """Its text is the kind, and then the `verdict`.

    `longest_wait` is the most seconds that an answer took before it.
    """

    kind: Kind
    verdict: tuple[str, ...]
    longest_wait: float


def finding_from(error: Misbehaviour, expected: str, longest_wait: float) -> TargetFinding:
    lines = [f"expected: {expected}", f"actual:   {error.actual}"]
    lines += error.detail.strip("\n").splitlines()
    # They quote the target, and go to a terminal and into a file.
    verdict = tuple(line if line.isprintable() else ascii(line)[1:-1] for line in lines)
    return TargetFinding("\n".join([error.kind, *verdict]), error.kind, verdict, longest_wait)
