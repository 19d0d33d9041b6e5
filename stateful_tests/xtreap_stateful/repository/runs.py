"""Seeded runs of the tree's machine."""

from dataclasses import dataclass

from xtreap_stateful.core.campaign import Outcome, run_numbered
from xtreap_stateful.repository.machine import TreeMachine


@dataclass(frozen=True)
class TreeRun:
    """The outcome depends on `seed` and `index` alone."""

    seed: int
    index: int

    def __call__(self) -> Outcome:
        return run_numbered(TreeMachine, f"tree {self.seed}", self.index)
