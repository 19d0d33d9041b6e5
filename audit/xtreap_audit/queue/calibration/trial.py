"""Runs a cost fault on the default workloads: is one of them dearer, and does the audit fail?"""

import multiprocessing
import resource
from collections.abc import Iterator
from contextlib import closing
from multiprocessing.connection import Connection
from typing import Final, NamedTuple

from xtreap.memory.simulated import SimulatedMemory
from xtreap.structure.queue import Queue
from xtreap_audit.queue.calibration import faults
from xtreap_audit.queue.calibration.faults import Fault
from xtreap_audit.queue.costed import CostedQueue
from xtreap_audit.queue.parameters import Parameters
from xtreap_audit.workloads.catalog import AUDITED
from xtreap_stateful.queue.operations import perform

DEARER: Final = 1.5
# A fault may make the queue loop for ever, or stray from its memory.
CPU_SECONDS: Final = 60


class Outcome(NamedTuple):
    """`dearer` names a workload that costs 1.5 times as much, and `flagged` the check that failed.

    A fault is `broken` if the queue no longer runs or answers wrongly. It is then no cost fault.
    """

    fault: str
    dearer: str | None = None
    flagged: str | None = None
    broken: bool = False

    def __str__(self) -> str:
        if self.broken or not self.dearer:
            return f"{self.fault}: " + ("breaks the queue" if self.broken else "no dearer")
        found = f"fails {self.flagged!r}" if self.flagged else "NOT FLAGGED"
        return f"{self.fault}: {self.dearer} is dearer, and {found}"


class Trial:
    """It first runs the workloads without a fault."""

    def __init__(self, parameters: Parameters, n: int, seed: int, names: list[str]) -> None:
        self.geometry, self.cache = parameters
        self.workloads = {name: list(AUDITED[name](n, seed, self.geometry)) for name in names}
        self._sites: set[str] = set()
        with faults.doubling(self._sites.add):
            self._clean = {name: self._run(Fault("", self.geometry), name) for name in names}

    def faults(self) -> list[Fault]:
        return [
            *faults.size_faults(self.geometry),
            *faults.constant_faults(self.geometry),
            *faults.scan_faults(self.geometry, self._sites),
        ]

    def judge(self, fault: Fault) -> Outcome:
        """In a process of its own."""
        context = multiprocessing.get_context("fork")
        ours, theirs = context.Pipe(duplex=False)
        process = context.Process(target=self._judge_to, args=(fault, theirs), daemon=True)
        process.start()
        theirs.close()
        try:
            outcome: Outcome | None = ours.recv()
        except EOFError:
            outcome = None
        finally:
            process.kill()
            process.join()
            ours.close()
        return outcome or Outcome(fault.name, broken=True)

    def _judge_to(self, fault: Fault, out: "Connection[Outcome | None, None]") -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        try:
            with fault.planted():
                dearer = next(self._dearer(fault), None)
                flagged = next(self._flagged(fault, dearer), None) if dearer else None
            out.send(Outcome(fault.name, dearer, flagged))
        except Exception:
            out.send(None)

    def _dearer(self, fault: Fault) -> Iterator[str]:
        for name, (transfers, answers) in self._clean.items():
            spent, given = self._run(fault, name, DEARER * transfers)
            if given != answers[: len(given)]:
                raise AssertionError("a wrong answer")
            if spent >= DEARER * transfers:
                yield name

    def _flagged(self, fault: Fault, first: str) -> Iterator[str]:
        for name in sorted(self.workloads, key=first.__ne__):
            queue = CostedQueue(self.geometry, self.cache, AUDITED[name].reinsert, fault.geometry)
            with closing(queue.meter.memory):
                for operation in self.workloads[name]:
                    perform(queue, operation)
                    yield from (breach.check for breach in queue.ledger.breaches)

    def _run(
        self, fault: Fault, name: str, enough: float = float("inf")
    ) -> tuple[int, list[object]]:
        answers: list[object] = []
        with closing(SimulatedMemory(self.cache)) as memory:
            queue = Queue(memory, fault.geometry, None, AUDITED[name].reinsert)
            for operation in self.workloads[name]:
                if answer := perform(queue, operation):
                    answers.append(answer)
                    if memory.transfers().total >= enough:
                        break
            return memory.transfers().total, answers
