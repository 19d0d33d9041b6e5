"""Seeded runs of the machines for our queue and our lone treap."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Final

from xtreap_stateful.core.campaign import Outcome, run_numbered
from xtreap_stateful.queue.machines import (
    OurMachine,
    QueueMachine,
    ReinsertMachine,
    StarvedQueueMachine,
    StarvedReinsertMachine,
    TreapMachine,
)

_MACHINES: Final = (
    QueueMachine,
    TreapMachine,
    ReinsertMachine,
    StarvedQueueMachine,
    StarvedReinsertMachine,
)


@dataclass(frozen=True)
class Run:
    """About 1,500 operations. The outcome depends on `seed` and `index` alone."""

    seed: int
    index: int

    @property
    def machine(self) -> type[OurMachine]:
        return _MACHINES[self.index % len(_MACHINES)]

    def __call__(self) -> Outcome:
        return run_numbered(self.machine, str(self.seed), self.index)


def runs(seed: int) -> Iterator[Run]:
    return (Run(seed, index) for index in count())
