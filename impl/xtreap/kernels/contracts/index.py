"""What the contracts of `ready` say about the head's index.

A *later* element is live if a slot points to it. A *loaded* one is live if it is not before
`first`, and no slot with its key is marked as killed.
"""

from xtreap.kernels.cells import KEY, Cell, Cells
from xtreap.kernels.contracts.heap import is_heap
from xtreap.kernels.contracts.predicates import ELEMENT, Test, holds, marked, run_as
from xtreap.kernels.contracts.table import every_slot, is_table
from xtreap.kernels.table import STATE


def position_of(slot: Cell) -> int:
    """In the log, of its key's live later element; or −1."""
    return slot[STATE] // 2 - 1


def pointed(old: Cells, log: int, slot: Cell) -> Cell:
    return old[log + position_of(slot)]


def all_later(cells: Cells, table: int, table_end: int, old: Cells, log: int, test: Test) -> bool:
    return every_slot(
        cells, table, table_end, lambda slot: slot[STATE] < 2 or test(pointed(old, log, slot))
    )


def is_beaten(cells: Cells, table: int, table_end: int, log: int, new: Cell) -> bool:
    """Its key's live later element is at least as good."""
    return not all_later(
        cells, table, table_end, cells, log, lambda cell: cell[KEY] != new[KEY] or cell > new
    )


def is_spared(cells: Cells, table: int, table_end: int, key: int) -> bool:
    return every_slot(
        cells, table, table_end, lambda slot: slot[KEY] != key or slot[STATE] % 2 == 0
    )


def is_index(
    cells: Cells, table: int, bits: int, heap: int, size: int, old: Cells, log: int
) -> bool:
    """Each slot points to an element with its key, and the heap has all those elements."""
    return (
        size >= 0
        and is_table(cells, table, bits)
        and is_heap(cells, heap, heap + size)
        and every_slot(
            cells,
            table,
            table + (1 << bits),
            lambda slot: (
                0 <= slot[STATE] < 2
                or (
                    slot[STATE] >= 2
                    and pointed(old, log, slot)[KEY] == slot[KEY]
                    and holds(cells, heap, heap + size, pointed(old, log, slot))
                )
            ),
        )
    )


def _is_loaded(cells: Cells, start: int, end: int) -> bool:
    run = [cells[at] for at in range(start, end)]
    return run == sorted(run) and len({key for _, key in run}) == len(run)


@run_as(_is_loaded)
def is_loaded(cells: Cells, start: int, end: int) -> bool:
    """The elements ascend, and their keys differ."""
    return all(
        cells[a] < cells[b] and cells[a][KEY] != cells[b][KEY]
        for a in range(start, end)
        for b in range(a + 1, end)
        if marked(a, ELEMENT) and marked(b, ELEMENT)
    )
