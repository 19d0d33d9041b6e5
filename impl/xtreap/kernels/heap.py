"""A binary min-heap of `size` cells from address `heap`."""

from xtreap.kernels.cells import Cell, Cells, kernel, load, store


@kernel
def push(cells: Cells, heap: int, size: int, element: Cell) -> None:
    """Add an element; the heap then has `size + 1` cells."""
    hole = size
    while hole > 0:
        parent = load(cells, heap + (hole - 1) // 2)
        if parent <= element:
            break
        store(cells, heap + hole, parent)
        hole = (hole - 1) // 2
    store(cells, heap + hole, element)


@kernel
def pop(cells: Cells, heap: int, size: int) -> Cell:
    """Remove and return the least element; the heap then has `size - 1` cells."""
    least = load(cells, heap)
    size -= 1
    hole = 0
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        if child + 1 < size:
            child += 1 if load(cells, heap + child + 1) < load(cells, heap + child) else 0
        store(cells, heap + hole, load(cells, heap + child))
        hole = child
    push(cells, heap, hole, load(cells, heap + size))
    return least
