"""The single passes over runs."""

from xtreap.kernels import runs
from xtreap_proofs.symbolic.arena import Arena
from xtreap_proofs.symbolic.contract import Given, contract, ensure, up_to
from xtreap_proofs.symbolic.logic import (
    at_most,
    is_selection,
    is_sorted_rep,
    keys_never_descend,
    less,
    same_list,
)


@contract(runs.copy, sizes=up_to(5), deep=up_to(12))
def copy(given: Given, length: int) -> None:
    """The copy equals the run, whether it lies apart or overlaps it from the left."""
    run, shift = given.elements(length), given.choice(length + 2)
    arena = Arena()
    out, end = arena.place(given.elements(shift) + run)
    ensure(runs.copy(arena.cells, out + shift, end, out) == out + length, "the end is returned")
    ensure(same_list(arena.read(out, out + length), run), "the copy is equal")
    ensure(shift < length or same_list(arena.read(out + shift, end), run), "the run is unchanged")


@contract(runs.fill, sizes=up_to(5), deep=up_to(12))
def fill(given: Given, length: int) -> None:
    """Every cell of the run gets the value."""
    arena, cell = Arena(), given.element()
    start = arena.room(length)
    runs.fill(arena.cells, start, start + length, cell)
    ensure(same_list(arena.read(start, start + length), [cell] * length), "all are filled")


@contract(runs.merge, sizes=up_to(3, 3, total=5), deep=up_to(4, 4))
def merge(given: Given, left: int, right: int) -> None:
    """The output is the `rep` of both runs, in key order."""
    first, second = given.sorted_run(left), given.sorted_run(right)
    arena = Arena()
    one, other, out = arena.place(first), arena.place(second), arena.room(left + right)
    end = runs.merge(arena.cells, *one, *other, out)
    ensure(is_sorted_rep(arena.read(out, end), first + second), "the output is the sorted rep")
    ensure(same_list(arena.read(*one) + arena.read(*other), first + second), "inputs are kept")


@contract(runs.partition, sizes=up_to(4), deep=up_to(7))
def partition(given: Given, length: int) -> None:
    """Each side gets its elements in order, also when either side overwrites the run."""
    run, limit = given.elements(length), given.element()
    arena = Arena()
    start, end = arena.place(run)
    low, high = arena.room(length), arena.room(length)
    low, high = [(low, high), (start, high), (low, start)][given.choice(3)]
    low_end, high_end = runs.partition(arena.cells, start, end, limit, low, high)
    within, beyond = [at_most(each, limit) for each in run], [less(limit, each) for each in run]
    ensure(is_selection(arena.read(low, low_end), run, within), "low has those up to the limit")
    ensure(is_selection(arena.read(high, high_end), run, beyond), "high has the others")


@contract(runs.drop_duplicates, sizes=up_to(4), deep=up_to(7))
def drop_duplicates(given: Given, length: int) -> None:
    """A run in key order becomes its `rep`."""
    run = given.elements(length)
    given.assume(keys_never_descend(run))
    arena = Arena()
    start, end = arena.place(run)
    end = runs.drop_duplicates(arena.cells, start, end)
    ensure(is_sorted_rep(arena.read(start, end), run), "the run is the sorted rep")


@contract(runs.insert_at, sizes=up_to(5), deep=up_to(12))
def insert_at(given: Given, length: int) -> None:
    """The cell is inserted at any place, and the others keep their order."""
    run, cell, place = given.elements(length), given.element(), given.choice(length + 1)
    arena = Arena()
    start, end = arena.place(run, room=1)
    runs.insert_at(arena.cells, start + place, end, cell)
    ensure(same_list(arena.read(start, end + 1), [*run[:place], cell, *run[place:]]), "inserted")
