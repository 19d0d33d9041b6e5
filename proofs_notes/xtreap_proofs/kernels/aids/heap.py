"""For the contracts of `kernels.heap`."""

from xtreap.kernels.cells import Cells
from xtreap.kernels.contracts.heap import is_child
from xtreap.kernels.contracts.predicates import origin
from xtreap_proofs.kernels.aid import Aid, Loop


def is_heap_around(cells: Cells, heap: int, end: int, hole: int) -> bool:
    """Whatever the hole has, the others are in order, and its parent is above its children."""
    return all(
        cells[above] <= cells[below]
        for above in range(heap, end)
        for below in range(heap, end)
        if above != hole != below
        and (
            is_child(heap, above, below)
            or (is_child(heap, above, hole) and is_child(heap, hole, below))
        )
    )


def distinct_around(cells: Cells, heap: int, end: int, hole: int) -> bool:
    return all(
        origin(cells[a]) != origin(cells[b])
        for a in range(heap, end)
        for b in range(a + 1, end)
        if a != hole != b
    )


push = Aid(
    hints="marked(0, HEAP) and marked(0, DISTINCT)",
    loops=[
        Loop(
            """
            0 <= hole <= size
            accesses <= 2 * ((size + 1).bit_length() - (hole + 1).bit_length())
            is_heap_around(cells, heap, end + 1, heap + hole)
            all(element < cells[at] for at in range(heap, end + 1)
                if is_child(heap, heap + hole, at))
            drawn(cells, heap, heap + hole, old, heap, end)
            drawn(cells, heap + hole + 1, end + 1, old, heap, end)
            copied(cells, heap, old, heap, heap + hole)
            distinct_around(cells, heap, end + 1, heap + hole)
            all_kept(cells, heap + hole + 1, end + 1, old, heap + hole, end)
            all(cells[at] <= old[at] for at in range(heap + hole + 1, end))
            hole == size or same(cells[heap + hole], old[heap + hole])
            hole == size or element < old[heap + hole]
            """,
            decreases="hole",
        )
    ],
)

pop = Aid(
    hints="""
        by_induction(
            all(old[heap] <= old[at] for at in range(heap, end)), heap + (at - heap - 1) // 2
        )
    """,
    loops=[
        Loop(
            """
            0 <= hole and (hole < size or hole == 0)
            accesses <= 4 * (hole + 1).bit_length() - 3
            is_heap(cells, heap, end - 1)
            same(cells[heap + hole], old[heap + hole])
            copied(cells, heap + hole, old, heap + hole, end)
            drawn(cells, heap, heap + hole, old, heap + 1, heap + hole + 1)
            distinct(cells, heap, heap + hole)
            all_kept(cells, heap, heap + hole, old, heap + 1, heap + hole + 1)
            """,
            decreases="size - hole",
        )
    ],
)
