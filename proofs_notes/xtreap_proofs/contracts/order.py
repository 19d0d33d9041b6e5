"""Sorting and selecting."""

from xtreap.kernels import order
from xtreap.kernels.cells import KEY, Cell
from xtreap_proofs.symbolic.arena import Arena
from xtreap_proofs.symbolic.contract import Given, contract, ensure, up_to
from xtreap_proofs.symbolic.logic import (
    Elements,
    all_of,
    any_of,
    at_most,
    count,
    keys_never_descend,
    less,
    same,
    same_bag,
    same_list,
)


def is_stable_sort(result: Elements, source: Elements) -> bool:
    """Each element is preceded by exactly those with a smaller key, or the same one and earlier."""

    def place(at: int) -> int:
        key = source[at][KEY]
        earlier = count(other[KEY] <= key for other in source[:at])
        return earlier + count(other[KEY] < key for other in source[at + 1 :])

    places = [place(at) for at in range(len(source))]
    return len(result) == len(source) and all_of(
        any_of((place == to) & same(element, found) for to, found in enumerate(result))
        for element, place in zip(source, places, strict=True)
    )


def has_rank(element: Cell, rank: int, run: Elements) -> bool:
    smaller = count(less(other, element) for other in run)
    return (smaller < rank) & (rank <= count(at_most(other, element) for other in run))


@contract(order.sort, order.share, sizes=up_to(4), deep=up_to(6))
def sort(given: Given, length: int) -> None:
    """The run is sorted by key, stably, with spare room for half of it."""
    run, arena = given.elements(length), Arena()
    start, end = arena.place(run)
    order.sort(arena.cells, start, end, arena.room((length + 1) // 2))
    ensure(is_stable_sort(arena.read(start, end), run), "the run is sorted stably")


@contract(order.join, sizes=up_to(3, 3, total=5), deep=up_to(4, 4))
def join(given: Given, left: int, right: int) -> None:
    """Two neighbouring runs in key order become one, stably."""
    first, second = given.elements(left), given.elements(right)
    given.assume(keys_never_descend(first) & keys_never_descend(second))
    arena = Arena()
    start, end = arena.place(first + second)
    order.join(arena.cells, start, start + left, end, arena.room(left))
    ensure(is_stable_sort(arena.read(start, end), first + second), "the run is sorted stably")


@contract(order.quickselect, sizes=[(1,), (2,), (3,), (4,)], deep=[(5,)])
def quickselect(given: Given, length: int) -> None:
    """The run is reordered around any place, and the element there is returned."""
    run, place, arena = given.elements(length), given.choice(length), Arena()
    start, end = arena.place(run)
    found = order.quickselect(arena.cells, start, end, start + place)
    after = arena.read(start, end)
    ensure(same_bag(after, run) & same(found, after[place]), "nothing is lost")
    ensure(all_of(at_most(each, found) for each in after[:place]), "none before it is larger")
    ensure(all_of(at_most(found, each) for each in after[place:]), "none after it is smaller")


@contract(order.select, sizes=[(1,), (2,), (3,), (4,)], deep=[(5,)], note="64-bit values")
def select(given: Given, length: int) -> None:
    """It returns the element of any rank, within its spare room, and leaves the run alone."""
    run, rank, arena = given.elements(length, words=True), given.choice(length) + 1, Arena()
    start, end = arena.place(run)
    found = order.select(arena.cells, start, end, rank, arena.room(min(2 * rank, length)))
    ensure(has_rank(found, rank, run), "the element has that rank")
    ensure(same_list(arena.read(start, end), run), "the run is unchanged")
