"""The binary heap."""

from xtreap.kernels.cells import Cells
from xtreap.kernels.contracts.contract import Contract
from xtreap.kernels.contracts.predicates import HEAP, marked, run_as


def is_child(heap: int, parent: int, child: int) -> bool:
    return 1 <= child - heap - 2 * (parent - heap) <= 2


@run_as(
    lambda cells, heap, end: all(
        cells[heap + (at - 1) // 2] <= cells[heap + at] for at in range(1, end - heap)
    )
)
def is_heap(cells: Cells, heap: int, end: int) -> bool:
    return all(
        cells[parent] <= cells[child]
        for parent in range(heap, end)
        for child in range(heap, end)
        for topic in range(1)
        if marked(topic, HEAP) and is_child(heap, parent, child)
    )


push = Contract(
    "The result is a heap of the old elements and the new one.",
    example=([(2, 0), (3, 0), (0, 0)], (0, 2, (1, 0))),
    where="end = heap + size",
    requires="is_heap(cells, heap, end)",
    reads="(heap, end)",
    writes="(heap, end + 1)",
    ensures="""
        is_heap(cells, heap, end + 1)
        every(cells, heap, end + 1, lambda c: same(c, element) or comes_from(c, old, heap, end))
        distinct(cells, heap, end + 1)
        keeps(cells, heap, end + 1, element)
        all_kept(cells, heap, end + 1, old, heap, end)
        all(cells[at] <= old[at] for at in range(heap, end) for t in range(1) if marked(t, HEAP))
    """,
    accesses="2 * (size + 1).bit_length()",
)

pop = Contract(
    "It returns the least element, and leaves a heap of the others.",
    example=([(1, 0), (3, 0), (2, 0), (4, 0)], (0, 4)),
    where="end = heap + size",
    requires="size > 0 and is_heap(cells, heap, end)",
    reads="(heap, end)",
    writes="(heap, end)",
    ensures="""
        same(result, old[heap]) and every(old, heap, end, lambda cell: result <= cell)
        is_heap(cells, heap, end - 1)
        drawn(cells, heap, end - 1, old, heap + 1, end)
        distinct(cells, heap, end - 1)
        all_kept(cells, heap, end - 1, old, heap + 1, end)
    """,
    accesses="6 * size.bit_length()",
)
