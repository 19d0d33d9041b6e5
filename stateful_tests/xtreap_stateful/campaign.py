"""The campaign on this project's own structures."""

from typing import Final

from xtreap_stateful.core.campaign import Outcome, summarize
from xtreap_stateful.queue.census import DEEP_STATES as QUEUE_STATES
from xtreap_stateful.queue.runs import Run, runs
from xtreap_stateful.repository.mirror import DEEP_STATES as TREE_STATES
from xtreap_stateful.repository.runs import TreeRun

__all__ = ["run", "runs", "summarize"]

_TREE_EVERY: Final = 6


def run(seed: int, index: int) -> Outcome:
    """Every sixth run is the repository tree's, and its operations are counted apart."""
    tree_runs, place = divmod(index + 1, _TREE_EVERY)
    outcome = Run(seed, index - tree_runs)() if place else TreeRun(seed, tree_runs - 1)()
    census = outcome.census
    apart = 0 if place else census.operations
    census.operations -= apart
    census.states["x-box: operations, not in the total"] = apart
    census.states.update(dict.fromkeys([*QUEUE_STATES, *TREE_STATES], 0))
    return outcome
