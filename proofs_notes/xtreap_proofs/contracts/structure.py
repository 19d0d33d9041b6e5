"""The structural operations, on real treaps of the smallest geometry.

A treap starts from what Initialize and then Batched-Insert make of any run and any batch with
kills. Each contract ensures the invariants at every depth.
"""

from xtreap.kernels.cells import HIGHEST, KEY
from xtreap.kernels.kills import EVERYWHERE
from xtreap.memory.base import Run
from xtreap.structure.base_case import BaseCase
from xtreap.structure.batch import Batch, elements_only
from xtreap.structure.buffer import Buffer
from xtreap.structure.level import Level
from xtreap.structure.parts import Treap
from xtreap.structure.pull import pull
from xtreap_proofs.symbolic.contract import Given, contract, ensure
from xtreap_proofs.symbolic.logic import all_of, at_most, implies, keys_ascend, keys_differ
from xtreap_proofs.symbolic.structures import (
    Copies,
    after,
    as_run,
    read,
    same_rep,
    sound_contents,
    tiny_treap,
)

BASE = "a base case for 4 elements, 64-bit values"
TREAP = "x = 4, 64-bit values"


def any_treap(
    given: Given, position: int, initial: int, killed: int, inserted: int
) -> tuple[Treap, Copies]:
    treap = tiny_treap(position)
    run, keys, batch = (given.sorted_run(each, words=True) for each in (initial, killed, inserted))
    treap.initialize(elements_only(as_run(treap, run)).borrowed())
    kills = [given.cell(EVERYWHERE, each[KEY]) for each in keys]
    if kills or batch:
        treap.batched_insert(Batch(as_run(treap, kills), as_run(treap, batch)).borrowed())
    return treap, after(after([], (), run), (each[KEY] for each in keys), batch)


def ensure_holds(given: Given, treap: Treap, expected: Copies) -> None:
    ensure(same_rep(sound_contents(given, treap), expected), "only stale and dead copies are lost")


def ensure_flushes_up(given: Given, treap: Treap, held: Copies) -> None:
    """Twice, with the front taken out in between."""
    taken: Copies = []
    for _ in range(2):
        treap.flush_up()
        left, front = sound_contents(given, treap), read(treap, treap.front)
        ensure(same_rep(left + taken, held), "only stale and dead copies are lost")
        ensure(bool(front) or all_of(implies(live, False) for live, _ in left), "it is filled")
        ensure(all_of(at_most(old, each) for _, old in taken for each in front), "in order")
        treap.take_into(treap.space.allocate(len(front)), HIGHEST)
        taken = after(taken, (), front)


def ensure_drains(given: Given, treap: Treap, held: Copies) -> None:
    out = Batch(Run(), Run())
    treap.drain_into(out)
    run = read(treap, out.elements)
    ensure(keys_ascend(run) & same_rep(after([], (), run), held), "the run is the sorted rep")
    ensure_holds(given, treap, held)


@contract(
    BaseCase.batched_insert,
    BaseCase._trim_front,
    sizes=[(0, 0, 2), (1, 0, 2), (2, 1, 1)],
    deep=[(2, 0, 2), (2, 2, 1), (0, 0, 4)],
    note=BASE,
)
def base_case_insert(given: Given, initial: int, killed: int, inserted: int) -> None:
    """The base case applies a batch to `rep`, and keeps the invariants."""
    ensure_holds(given, *any_treap(given, 0, initial, killed, inserted))


@contract(BaseCase.resolve, sizes=[(0, 0, 0), (1, 0, 1), (2, 1, 1)], deep=[(2, 0, 2)], note=BASE)
def resolve(given: Given, initial: int, killed: int, inserted: int) -> None:
    """Resolve keeps `rep`, and leaves no dead copy and no key twice in the front or the rear."""
    treap, held = any_treap(given, 0, initial, killed, inserted)
    treap.resolve()
    ensure_holds(given, treap, held)
    ensure(all_of(live for live, _ in sound_contents(given, treap)), "none is dead")
    ensure(all_of(keys_differ(read(treap, run)) for run in treap.runs()), "no key is there twice")


@contract(BaseCase.flush_up, sizes=[(0, 0, 0), (2, 1, 0), (2, 0, 1)], deep=[(2, 1, 1)], note=BASE)
def base_case_flush_up(given: Given, initial: int, killed: int, inserted: int) -> None:
    """The base case brings its least live elements to an empty front."""
    ensure_flushes_up(given, *any_treap(given, 0, initial, killed, inserted))


@contract(BaseCase.drain_into, sizes=[(0, 0, 0), (2, 1, 1)], deep=[(2, 0, 2)], note=BASE)
def base_case_drain(given: Given, initial: int, killed: int, inserted: int) -> None:
    """A drain gives the base case's `rep` in key order, and changes nothing."""
    ensure_drains(given, *any_treap(given, 0, initial, killed, inserted))


@contract(
    Buffer.initialize,
    Buffer.batched_insert,
    Level.insert,
    sizes=[(0, 0, 0), (4, 0, 0), (2, 0, 1), (2, 1, 1)],
    deep=[(6, 0, 0), (2, 0, 2), (3, 1, 1)],
    note=TREAP,
)
def batched_insert(given: Given, initial: int, killed: int, inserted: int) -> None:
    """Initialize and Batched-Insert apply their batches to `rep`, and keep the invariants."""
    ensure_holds(given, *any_treap(given, 1, initial, killed, inserted))


@contract(
    Buffer.flush_up,
    pull,
    sizes=[(1, 0, 1), (2, 1, 0), (3, 0, 0)],
    deep=[(2, 0, 1), (3, 1, 0), (4, 0, 0)],
    note=TREAP,
)
def flush_up(given: Given, initial: int, killed: int, inserted: int) -> None:
    """Flush-Up brings the least live elements to an empty front, and keeps the invariants."""
    ensure_flushes_up(given, *any_treap(given, 1, initial, killed, inserted))


@contract(Buffer.drain, sizes=[(0, 0, 0), (3, 0, 0), (2, 1, 1)], deep=[(3, 1, 1)], note=TREAP)
def drain(given: Given, initial: int, killed: int, inserted: int) -> None:
    """A drain, on which Split and Flush-Down rest, gives `rep` in key order and changes nothing."""
    ensure_drains(given, *any_treap(given, 1, initial, killed, inserted))


@contract(Level.flush_down, Level.refill, sizes=[(5, 1, 4)], note=TREAP, search=(8, 200))
def overflow_then_flush_up(given: Given, initial: int, killed: int, inserted: int) -> None:
    """A batch that overflows a level, and Flush-Ups after it, keep `rep` and the invariants."""
    ensure_flushes_up(given, *any_treap(given, 1, initial, killed, inserted))
