"""Shrinks a finding. What it returns has failed in a new process, or says that it has not."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from itertools import islice
from random import Random
from typing import Final

from xtreap.errors import InputError
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.finding import Finding, Kind, Reset, Step
from xtreap_stateful.conformance.generate import Generator, Plan
from xtreap_stateful.conformance.judge import Judge
from xtreap_stateful.conformance.play import Player, play_afresh
from xtreap_stateful.conformance.target import Connection, Target
from xtreap_stateful.core.shrink import OutOfBudget, shrink

# The limits are counts, so that the result does not depend on the speed of the machine.
_OPERATIONS: Final = 600_000
_WORTH_A_SEARCH: Final = range(8, 500)
_SMALL_TRACES: Final = 1500
_OTHER_FAILURES: Final = 6
_DETOURS: Final = 1500
_STARTS: Final = 150
_HANGS: Final = 25
_SHORTEST_TIMEOUT: Final = 0.25

# Which of these a program's stray output looks like depends on when it arrives.
_BAD_OUTPUT: Final = frozenset({Kind.WRONG, Kind.NONSENSE, Kind.FLOOD})


def minimize(target: Target, contract: Contract, finding: Finding) -> Finding:
    try:
        return _minimize(target, contract, finding)
    except InputError as error:
        return _noted(finding, f"not shrunk, because the target no longer starts: {error}")


def _minimize(target: Target, contract: Contract, finding: Finding) -> Finding:
    resets = [position for position, step in enumerate(finding.steps) if step == Reset()]
    # The last trace alone fails unless the fault lives on through a reset.
    for start in dict.fromkeys([*(position + 1 for position in reversed(resets[-2:])), 0]):
        steps = finding.steps[start:]
        # One process for all trials is far quicker, if the target does start afresh.
        for reuse in (False,) if Reset() in steps else (True, False):
            with closing(_Trials(target, contract, finding, reuse)) as trials:
                if not trials.fails(list(steps)):
                    break
                shortest = _shortest(steps, trials)
            if confirmed := play_afresh(target, contract, shortest):
                return confirmed
    if confirmed := play_afresh(target, contract, finding.steps):
        return confirmed
    return _noted(finding, "not shrunk, because the same steps passed when they were sent again")


def _shortest(steps: Sequence[Step], trials: "_Trials") -> list[Step]:
    cheap = trials.are_cheap()
    best = shrink(steps, trials.fails, _OPERATIONS)
    if not cheap or len(best) not in _WORTH_A_SEARCH:
        return best
    # A trace can be long though no part of it can go. Other failures may shrink further.
    with suppress(OutOfBudget):
        for other in islice(trials.small_failures(), _OTHER_FAILURES):
            best = min(best, shrink(other, trials.fails, _OPERATIONS), key=len)
    return shrink(best, trials.fails, _OPERATIONS, _DETOURS)


def _noted(finding: Finding, note: str) -> Finding:
    return replace(finding, detail=f"{finding.detail}\n{note}".strip("\n"))


class _Trials:
    def __init__(self, target: Target, contract: Contract, finding: Finding, reuse: bool) -> None:
        self._target = target
        self._contract = contract
        self._kinds = _BAD_OUTPUT if finding.kind in _BAD_OUTPUT else {finding.kind}
        self._reuse = reuse
        self._connection: Connection | None = None
        # The timeout once the target is known to hang. A guess that is too short blames no one,
        # because the result is confirmed with the full time.
        self._guess = min(contract.timeout, max(_SHORTEST_TIMEOUT, 4 * finding.longest_wait))
        self._starts = 0
        self._hangs = int(finding.kind is Kind.HANG)

    def are_cheap(self) -> bool:
        return self._connection is not None

    def fails(self, steps: list[Step]) -> bool:
        if not all(map(self._contract.in_range, steps)):
            return False
        return self._trial(lambda _judge: steps) is not None

    def small_failures(self) -> Iterator[tuple[Step, ...]]:
        random = Random(0)

        def small_trace(judge: Judge) -> Iterable[Step]:
            plan = Plan(random.randint(4, 16))
            return Generator(random, self._contract, judge, plan).operations()

        for _ in range(_SMALL_TRACES):
            if finding := self._trial(small_trace):
                yield finding.steps

    def _trial(self, steps: Callable[[Judge], Iterable[Step]]) -> Finding | None:
        if self._hangs >= _HANGS:
            raise OutOfBudget
        connection = self._connect()
        player = Player(connection, self._contract)
        finding = player.play_all(steps(player.judge))
        kind = None if finding is None else finding.kind
        self._hangs += kind is Kind.HANG
        if not (self._reuse and connection.is_reusable(after=kind)):
            self.close()
        return finding if kind in self._kinds else None

    def _connect(self) -> Connection:
        if self._connection is None:
            if self._starts == _STARTS:
                raise OutOfBudget
            self._starts += 1
            self._connection = Connection(self._target, self._contract)
        if self._hangs:
            self._connection.timeout = self._guess
        return self._connection

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            connection.close()
