"""The binary heap."""

from xtreap.kernels import heap
from xtreap.kernels.cells import Cell
from xtreap_proofs.symbolic.arena import Arena
from xtreap_proofs.symbolic.contract import Given, contract, ensure, up_to
from xtreap_proofs.symbolic.logic import all_of, at_most, is_heap, same_bag


def any_heap(given: Given, size: int) -> list[Cell]:
    elements = given.elements(size)
    given.assume(is_heap(elements))
    return elements


@contract(heap.push, sizes=up_to(8), deep=up_to(16))
def push(given: Given, size: int) -> None:
    """The result is a heap of the old elements and the new one."""
    held, element, arena = any_heap(given, size), given.element(), Arena()
    start, end = arena.place(held, room=1)
    heap.push(arena.cells, start, size, element)
    after = arena.read(start, end + 1)
    ensure(is_heap(after) & same_bag(after, [*held, element]), "a heap of all elements")


@contract(heap.pop, sizes=up_to(8)[1:], deep=up_to(16)[1:])
def pop(given: Given, size: int) -> None:
    """It returns the least element, and leaves a heap of the others."""
    held, arena = any_heap(given, size), Arena()
    start, end = arena.place(held)
    least = heap.pop(arena.cells, start, size)
    after = arena.read(start, end - 1)
    ensure(all_of(at_most(least, each) for each in held), "the least is returned")
    ensure(is_heap(after) & same_bag([least, *after], held), "a heap of the others")
