"""What `xtreap fuzz` tests, behind one interface: our structures, or someone else's queue."""

import shlex
from collections.abc import Callable, Mapping
from functools import partial
from typing import Protocol, TypeVar

from xtreap_stateful import campaign
from xtreap_stateful.conformance import campaign as conformance
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.target import Program, Target
from xtreap_stateful.core.campaign import Outcome as _OurOutcome

Outcome = TypeVar("Outcome")


class Failure(Protocol):
    @property
    def message(self) -> str: ...

    def trace(self) -> str: ...

    def shrunk(self) -> "Failure": ...


class Subject(Protocol[Outcome]):
    """Makes the runs, and keeps the total of those that it is given back."""

    replay_flags: str

    def task(self, seed: int, index: int, seconds: float) -> Callable[[], Outcome]: ...

    def add(self, outcome: Outcome) -> Failure | None: ...

    def operations(self) -> int: ...

    def tables(self) -> Mapping[str, Mapping[str, int]]: ...


class OurStructures:
    replay_flags = ""

    def __init__(self) -> None:
        self._total = _OurOutcome()

    def task(self, seed: int, index: int, seconds: float) -> Callable[[], _OurOutcome]:
        return partial(campaign.run, seed, index)  # These runs are too short to need cutting.

    def add(self, outcome: _OurOutcome) -> Failure | None:
        self._total.add(outcome)
        return self._total.failure

    def operations(self) -> int:
        return self._total.census.operations

    def tables(self) -> Mapping[str, Mapping[str, int]]:
        census = self._total.census
        return {"States reached": census.states, "Invariants checked": census.checks}


class TheirQueue:
    def __init__(self, target: Target, contract: Contract) -> None:
        self._run = partial(conformance.run, target, contract)
        self._total = conformance.Outcome()
        if isinstance(target, Program):
            self.replay_flags = f" --exec {shlex.quote(target.command)}"
        else:
            self.replay_flags = f" --target {shlex.quote(str(target.factory))}"

    def task(self, seed: int, index: int, seconds: float) -> Callable[[], conformance.Outcome]:
        return partial(self._run, seed, index, seconds)

    def add(self, outcome: conformance.Outcome) -> Failure | None:
        self._total.add(outcome)
        return self._total.failure

    def operations(self) -> int:
        return self._total.reached.total()

    def tables(self) -> Mapping[str, Mapping[str, int]]:
        largest = {"elements in the largest queue": self._total.largest}
        return {"States reached": largest | self._total.reached}
