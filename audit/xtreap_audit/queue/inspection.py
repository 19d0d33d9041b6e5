"""Everything that the audit checks on one snapshot."""

import gc
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Final

from xtreap_audit.queue.subject import Ledger
from xtreap_invariants import walk
from xtreap_invariants.abstraction import Decode, check_represents, retired_keys
from xtreap_invariants.check import ALL_INVARIANTS, check_queue
from xtreap_invariants.potential import Terms, potential
from xtreap_invariants.space import check_space
from xtreap_invariants.violation import Violation
from xtreap_spec import snapshot
from xtreap_spec.oracle import Oracle
from xtreap_spec.rep import Priority

# Up to this many keys, `rep` is computed by its definition.
SORTED_UP_TO: Final = 256


def inspect(
    queue: snapshot.Queue,
    ledger: Ledger,
    oracle: Oracle,
    decode: Decode | None,
    counts: Counter[str],
) -> None:
    """Raise `Violation` at the first check that fails. `queue` is a snapshot of the ledger's."""
    check_queue(queue, counts)
    if len(oracle.priorities) > SORTED_UP_TO and represents(queue, oracle, decode):
        counts["represents_spec"] += 1
    else:
        check_represents(queue, oracle.state(), counts, decode)
    check_space(ledger.queue, counts)
    check_potentials(queue, ledger, counts)


def represents(queue: snapshot.Queue, oracle: Oracle, decode: Decode | None) -> bool:
    """Whether `check_represents` would pass. It sorts both sides, and this does not."""
    head, retired = queue.head, oracle.retired
    least: dict[int, Priority] = {}
    for word, key in chain(head.inbox, head.ready, queue.backlog, walk.stored(queue.treaps)):
        if key not in retired and least.setdefault(key, word) > word:
            least[key] = word
    if decode:
        least = {key: decode(int(word)) for key, word in least.items()}
    return least == oracle.priorities and retired_keys(queue.table) == tuple(sorted(retired))


def check_potentials(queue: snapshot.Queue, ledger: Ledger, counts: Counter[str]) -> None:
    """Each Φ, as the ledger has updated it step by step, is what the snapshot gives afresh."""
    counts["potentials_agree"] += 1
    tracker = ledger.tracker
    pairs = [("the paper's Φ", tracker.paper_potential, tracker.paper.of_queue(queue))]
    fresh = ledger.terms
    if ledger.bounds is not None:
        fresh = potential(queue, ledger.bounds.rates, ledger.counters, tracker.treap_counters)
    terms = zip((f"the term {name}" for name in Terms._fields), ledger.terms, fresh, strict=True)
    for name, kept, computed in (*terms, *pairs):
        if kept != computed:
            reason = f"{name} is {kept} there, and {computed} by the snapshot"
            raise Violation("potentials_agree", "the ledger", reason)


@contextmanager
def collector_paused() -> Iterator[None]:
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
        "potentials_agree": check_potentials.__doc__,
    }
    return {name: (text or "").partition("\n")[0] for name, text in checks.items()}


# What each check says, by the name under which it is counted.
STATEMENTS: Final = _statements()
