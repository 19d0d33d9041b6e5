"""Passes over arcs. An arc is the cell (weight, source << width | target).

A *field* of a key is `key >> shift & mask`, where the mask is a power of two less one.
"""

from xtreap.kernels.cells import KEY, PRIORITY, Cell, Cells, kernel, load, store
from xtreap.kernels.table import is_retired


@kernel
def distribute(
    cells: Cells, start: int, end: int, shift: int, mask: int, counters: int, out: int
) -> None:
    """Copy a run to `out`, sorted stably by a field.

    `counters` has room for `mask + 1` cells, and is left with the end of each value's part.
    """
    for digit in range(mask + 1):
        store(cells, counters + digit, (0, 0))
    for at in range(start, end):
        counter = counters + (load(cells, at)[KEY] >> shift & mask)
        store(cells, counter, (load(cells, counter)[0] + 1, 0))
    for digit in range(mask + 1):
        count = load(cells, counters + digit)[0]
        store(cells, counters + digit, (out, 0))
        out += count
    for at in range(start, end):
        arc = load(cells, at)
        counter = counters + (arc[KEY] >> shift & mask)
        place = load(cells, counter)[0]
        store(cells, counter, (place + 1, 0))
        store(cells, place, arc)


@kernel
def index_lists(
    cells: Cells, start: int, end: int, shift: int, mask: int, index: int, vertices: int
) -> None:
    """In a run sorted by a field, find each vertex's arcs. Its cell of `index` is (start, end)."""
    for vertex in range(vertices):
        first = start
        while start < end and load(cells, start)[KEY] >> shift & mask == vertex:
            start += 1
        store(cells, index + vertex, (first, start))


@kernel
def announce(
    cells: Cells,
    start: int,
    end: int,
    graph: tuple[int, int, int],
    recent: Cell,
    out: int,
    out_end: int,
) -> tuple[int, int]:
    """Write the cell (target, source) for the arcs into each key of a run, while they surely fit.

    `graph` is (index of those arcs, width, mask). Sources in `recent`, which is (table, bits), are
    left out. Return where the run and the output then are.
    """
    index, width, mask = graph
    while start < end:
        first, last = load(cells, index + load(cells, start)[KEY])
        if last - first > out_end - out:
            break
        for at in range(first, last):
            key = load(cells, at)[KEY]
            if not is_retired(cells, recent[0], recent[1], key >> width):
                store(cells, out, (key & mask, key >> width))
                out += 1
        start += 1
    return start, out


@kernel
def flag(cells: Cells, start: int, end: int, flags: int) -> None:
    """Set the flag of each key of a run. `flags` has a cell for every key."""
    for at in range(start, end):
        store(cells, flags + load(cells, at)[KEY], (1, 0))


@kernel
def drop_flagged(cells: Cells, start: int, end: int, flags: int) -> int:
    """Remove the cells whose key has its flag set, keeping the order. Return the run's new end."""
    out = start
    for at in range(start, end):
        cell = load(cells, at)
        if load(cells, flags + cell[KEY])[0] == 0:
            store(cells, out, cell)
            out += 1
    return out


@kernel
def adopt(cells: Cells, start: int, end: int, mask: int, offers: int, offers_end: int) -> None:
    """Replace each cell of a run by the first offer with the same target and priority, if any.

    The run's targets ascend, and those of the offers never descend.
    """
    for at in range(start, end):
        priority, key = load(cells, at)
        while offers < offers_end:
            offer = load(cells, offers)
            if offer[KEY] & mask > key & mask:
                break
            offers += 1
            if offer[KEY] & mask == key & mask and offer[PRIORITY] == priority:
                store(cells, at, offer)
                break
