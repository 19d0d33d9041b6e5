"""The conformance check as a test case for pytest or unittest."""

import math
import unittest
from collections.abc import Callable, Sequence

from xtreap.errors import InputError
from xtreap_stateful.conformance.contract import LEAST, MOST, Contract, Priorities, Retired, Ties
from xtreap_stateful.conformance.runs import run, unexercised
from xtreap_stateful.conformance.subject import TargetSubject
from xtreap_stateful.conformance.target import Program, PythonTarget, Target
from xtreap_stateful.core.campaign import summarize


def conformance_case(
    factory: Callable[[], object] | str | None = None,
    *,
    command: str | None = None,
    seed: int = 0,
    runs: int = 1,
    ties: Ties = Contract.ties,
    retired: Retired = Contract.retired,
    delete: bool = Contract.delete,
    min_key: int = LEAST,
    max_key: int = MOST,
    min_priority: float | None = None,
    max_priority: float | None = None,
    timeout: float = Contract.timeout,
    decrease: bool = Contract.decrease,
    also: Sequence[str] = (),
    priorities: Priorities = Contract.priorities,
    max_first: bool = Contract.max_first,
    seconds: float = math.inf,
) -> type[unittest.TestCase]:
    """A TestCase that does what `xtreap fuzz` does: `TestHeap = conformance_case(Heap)`.

    Give a factory, its name as MODULE:FACTORY, or a `command`. The other arguments are the flags
    of the same names. The queue runs in a child process, so a crash or a hang fails one test.
    `seconds` bounds the shrinking. A pass prints the methods that were not exercised.
    """
    target: Target
    if factory is not None and command is None:
        target = PythonTarget(factory)
    elif factory is None and command is not None:
        target = Program(command)
    else:
        raise InputError("give either a factory or a command")
    if runs < 1:
        raise InputError(f"runs must be at least 1, not {runs}")
    if not seconds > 0:
        raise InputError(f"seconds must be above 0, not {seconds}")
    ranges = min_key, max_key, min_priority, max_priority
    contract = Contract(
        ties, retired, delete, *ranges, timeout, decrease, also, priorities, max_first
    )
    subject = TargetSubject(target, contract)

    class Conformance(unittest.TestCase):
        def test_conforms(self) -> None:
            total = summarize(run(subject, seed, index) for index in range(runs))
            if total.failure:
                self.fail(total.failure.shrunk(seconds=seconds).message)
            for line in unexercised(subject, total.census):
                print(line)

    return Conformance
