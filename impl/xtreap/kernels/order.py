"""Sorting by key and selecting by priority."""

from xtreap.kernels.cells import HIGHEST, KEY, Cell, Cells, kernel, load, store
from xtreap.kernels.runs import copy


@kernel
def sort(cells: Cells, start: int, end: int, spare: int) -> None:
    """Sort a run by key, stably. `spare` has room for half the run, rounded up.

    A depth-first merge sort, so every part that fits a cache is finished while it is there. Parts
    that are in order already cost one comparison.
    """
    length = end - start
    depth = 0
    while 1 << depth < length:
        depth += 1
    for done in range(2, (1 << depth) + 1, 2):
        stop = start + share(length, done, depth)
        width = 1
        while done & width == 0:
            first = start + share(length, done - 2 * width, depth)
            join(cells, first, start + share(length, done - width, depth), stop, spare)
            width *= 2


@kernel
def share(length: int, parts: int, depth: int) -> int:
    """`length * parts // 2**depth`, exact for lengths up to 2^40 though the product overflows."""
    cut = min(depth, 20)
    high, low = length >> cut, length & ((1 << cut) - 1)
    return (high * parts + (low * parts >> cut)) >> (depth - cut)


@kernel
def join(cells: Cells, start: int, middle: int, end: int, spare: int) -> None:
    """Merge two neighbouring sorted runs in place, stably. `spare` has room for the first."""
    if start == middle or middle == end:
        return
    if load(cells, middle - 1)[KEY] <= load(cells, middle)[KEY]:
        return
    spare_end = copy(cells, start, middle, spare)
    while spare < spare_end and middle < end:
        first, second = load(cells, spare), load(cells, middle)
        step = 1 if first[KEY] <= second[KEY] else 0
        store(cells, start, first if step else second)
        spare += step
        middle += 1 - step
        start += 1
    copy(cells, spare, spare_end, start)


@kernel
def select(cells: Cells, start: int, end: int, rank: int, spare: int) -> Cell:
    """The `rank`-th least element of a run, counted from 1. The run is only read, once.

    `spare` has room for twice `rank` cells, or for the run if that is less.
    """
    out, _ = gather(cells, start, end, rank, spare, spare, HIGHEST)
    return quickselect(cells, spare, out, spare + rank - 1)


@kernel
def gather(
    cells: Cells, start: int, end: int, rank: int, spare: int, out: int, bound: Cell
) -> tuple[int, Cell]:
    """Add a run's elements up to `bound` to the candidates from `spare` to `out`.

    Whenever there are twice `rank`, the larger half is dropped and the bound falls. Return the
    candidates' end and the bound, with which the next run can go on.
    """
    for at in range(start, end):
        element = load(cells, at)
        if element <= bound:
            store(cells, out, element)
            out += 1
            if out == spare + 2 * rank:
                bound = quickselect(cells, spare, out, spare + rank - 1)
                out = spare + rank
    return out, bound


@kernel
def quickselect(cells: Cells, start: int, end: int, place: int) -> Cell:
    """Reorder a run so that nothing before `place` is larger and nothing after it smaller.

    Return the element at `place`. Pivots are pseudo-random, so the cost is linear in expectation.
    """
    last = end - 1
    seed = 1 + (end - start) % 65521
    while start < last:
        seed = seed * 48271 % 2147483647
        pivot = load(cells, start + seed % (last - start + 1))
        low, high = start, last
        while low <= high:
            while load(cells, low) < pivot:
                low += 1
            while pivot < load(cells, high):
                high -= 1
            if low <= high:
                held = load(cells, low)
                store(cells, low, load(cells, high))
                store(cells, high, held)
                low += 1
                high -= 1
        if place <= high:
            last = high
        elif place >= low:
            start = low
        else:
            break
    return load(cells, place)
