"""Runs of a multiset: cells (value, key) whose keys never descend. Nothing here drops a duplicate.

Extract moves nothing. It writes a *tombstone*, a value that no element has, over the first element
of the key. That cell and those after it with the same key are *dead*; all others are *live*.
"""

from typing import Final

from xtreap.kernels.cells import KEY, Cells, kernel, load, store
from xtreap.kernels.order import join, sort

VALUE: Final = 0
RADIX: Final = 8


@kernel
def bisect(cells: Cells, start: int, end: int, key: int) -> int:
    """The address of the first cell whose key is at least `key`, or `end`."""
    while start < end:
        middle = (start + end) // 2
        if load(cells, middle)[KEY] < key:
            start = middle + 1
        else:
            end = middle
    return start


@kernel
def skip_through(cells: Cells, start: int, end: int, key: int) -> int:
    """The address of the first cell whose key is above `key`, or `end`. Found by a scan."""
    while start < end and load(cells, start)[KEY] <= key:
        start += 1
    return start


@kernel
def merge_live(cells: Cells, cursors: int, cursors_end: int, tombstone: int, out: int) -> int:
    """Merge the live elements of several runs. Return the end of the output.

    A cursor is the cell (start, end) of a run that is not empty. The cursors are used up.
    """
    while cursors < cursors_end:
        least = cursors
        key = load(cells, load(cells, least)[0])[KEY]
        for cursor in range(cursors + 1, cursors_end):
            other = load(cells, load(cells, cursor)[0])[KEY]
            least = cursor if other < key else least
            key = min(key, other)
        start, end = load(cells, least)
        while start < end:
            element = load(cells, start)
            if element[KEY] != key or element[VALUE] == tombstone:
                break
            store(cells, out, element)
            start += 1
            out += 1
        start = skip_through(cells, start, end, key)
        if start < end:
            store(cells, least, (start, end))
        else:
            store(cells, least, load(cells, cursors))
            cursors += 1
    return out


@kernel
def settle(cells: Cells, end: int, had: int, has: int, spare: int) -> None:
    """Extend a *stack* that ends at `end` from `had` cells to `has`. `spare` has room for `has`.

    A stack grows downwards, and has a sorted run for each digit of its length in base `RADIX`.
    Sorting is stable, so a key's newer cells come first and no tombstone reaches them.
    """
    unit = 1
    while has - has % unit > had:
        start, stop = end - has + has % unit, end - has + has % (unit * RADIX)
        middle = min(stop, end - had + had % unit)
        sort(cells, start, middle, spare)
        join(cells, start, middle, stop, spare)
        unit *= RADIX
