"""The head's index of its log: a heap of elements, and a table that says which of them are live.

The table is probed as in `table`. A key's slot is the cell (state, key), whose state is `GONE`, or
`LIVE` plus the position in the log of the key's least element.
"""

from typing import Final

from xtreap.kernels.cells import HIGHEST, KEY, Cell, Cells, kernel, load, store
from xtreap.kernels.heap import pop, push
from xtreap.kernels.table import STATE, probe

GONE: Final = 1
LIVE: Final = 2


@kernel
def enter(
    cells: Cells,
    log: int,
    seen: int,
    length: int,
    limit: Cell,
    table: int,
    bits: int,
    heap: int,
    size: int,
) -> int:
    """Index the log's elements up to `limit`, from position `seen` on. Return the heap's size."""
    for position in range(seen, length):
        element = load(cells, log + position)
        if element <= limit:
            slot = probe(cells, table, bits, element[KEY])
            state = load(cells, slot)[STATE]
            if state < LIVE or element < load(cells, log + state - LIVE):
                store(cells, slot, (LIVE + position, element[KEY]))
                push(cells, heap, size, element)
                size += 1
    return size


@kernel
def forget(cells: Cells, table: int, bits: int, key: int) -> None:
    slot = probe(cells, table, bits, key)
    if load(cells, slot)[STATE] >= LIVE:
        store(cells, slot, (GONE, key))


@kernel
def skip_dead(cells: Cells, log: int, table: int, bits: int, heap: int, size: int) -> int:
    """Pop the heap until it is empty or its least element is live. Return its size."""
    while size > 0:
        element = load(cells, heap)
        state = load(cells, probe(cells, table, bits, element[KEY]))[STATE]
        if state >= LIVE and load(cells, log + state - LIVE) == element:
            break
        pop(cells, heap, size)
        size -= 1
    return size


@kernel
def catch_up(
    cells: Cells,
    log: int,
    seen: int,
    length: int,
    kill: int,
    kills_end: int,
    limit: Cell,
    table: int,
    bits: int,
    heap: int,
    size: int,
) -> tuple[int, Cell]:
    """Index the new elements and kills in the order in which they came.

    Return the heap's size and, unless that is 0, the least live element.
    """
    for at in range(kill, kills_end):
        word, key = load(cells, at)
        size = enter(cells, log, seen, -word, limit, table, bits, heap, size)
        seen = -word
        forget(cells, table, bits, key)
    size = enter(cells, log, seen, length, limit, table, bits, heap, size)
    size = skip_dead(cells, log, table, bits, heap, size)
    return size, load(cells, heap) if size > 0 else HIGHEST


@kernel
def pop_live(
    cells: Cells, log: int, table: int, bits: int, heap: int, size: int, out: int, out_end: int
) -> tuple[int, int]:
    """Move the least live elements to `out`, as far as `out_end`, and forget their keys.

    Return the heap's size and the output's end.
    """
    size = skip_dead(cells, log, table, bits, heap, size)
    while size > 0 and out < out_end:
        element = load(cells, heap)
        store(cells, out, element)
        out += 1
        forget(cells, table, bits, element[KEY])
        size = skip_dead(cells, log, table, bits, heap, size)
    return size, out
