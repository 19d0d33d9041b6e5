"""Everything that the audit checks on one snapshot."""

import gc
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

from xtreap.structure.queue import Queue
from xtreap_invariants.abstraction import Decode, check_represents
from xtreap_invariants.capture import capture_queue
from xtreap_invariants.check import ALL_INVARIANTS, check_queue
from xtreap_invariants.space import check_space
from xtreap_spec.oracle import Oracle


def inspect(queue: Queue, oracle: Oracle, decode: Decode | None, counts: Counter[str]) -> None:
    """Raise `Violation` at the first check that fails."""
    with _collector_paused():
        snapshot = capture_queue(queue)
        check_queue(snapshot, counts)
        check_represents(snapshot, oracle.state(), counts, decode)
        del snapshot
    check_space(queue, counts)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A snapshot is millions of tuples, which Python would search for cycles again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _statements() -> dict[str, str]:
    checks = {invariant.__name__: invariant.__doc__ for invariant in ALL_INVARIANTS} | {
        "represents_spec": check_represents.__doc__,
        "no_space_leaks": check_space.__doc__,
    }
    return {name: (text or "").partition("\n")[0] for name, text in checks.items()}


# What each check says, by the name under which it is counted.
STATEMENTS: Final = _statements()
