"""Sorting by key and selecting by priority."""

from xtreap.kernels.cells import KEY, Cells
from xtreap.kernels.contracts.contract import Contract
from xtreap.kernels.contracts.predicates import KEPT, drawn, holds, marked, origin


def in_stable_order(cells: Cells, start: int, end: int) -> bool:
    """By key, and equal keys in the order that they had."""
    return all(
        (cells[a][KEY], origin(cells[a])) < (cells[b][KEY], origin(cells[b]))
        for a in range(start, end)
        for b in range(a + 1, end)
    )


def sorted_stably(cells: Cells, old: Cells, start: int, end: int) -> bool:
    """Each place has an old cell of the run, and no two have the same one. So none is lost."""
    return drawn(cells, start, end, old, start, end) and in_stable_order(cells, start, end)


def none_lost(cells: Cells, out: int, stop: int, old: Cells, start: int, end: int) -> bool:
    """Each cell of the old run has an equal from `out` up to `stop`."""
    return all(
        holds(cells, out, stop, old[at])
        for at in range(start, end)
        for topic in range(1)
        if marked(topic, KEPT)
    )


def cut_at(cells: Cells, start: int, cut: int, end: int) -> bool:
    return all(cells[a] <= cells[b] for a in range(start, cut) for b in range(cut, end))


_SORTED = "sorted_stably(cells, old, start, end) and none_lost(cells, start, end, old, start, end)"

# The run is cut into 2^depth parts. After `done` of them, there is a sorted block for each set bit
# of `done`. The block that ends with part b has `lowest_bit(b)` parts, and took `spent` accesses
# together with those before it.
sort = Contract(
    "The run is sorted by key, stably, with spare room for half of it. Nothing is lost.",
    example=([(1, 3), (2, 1), (1, 1), (0, 0), (0, 0)], (0, 3, 3)),
    where="""
        half = (end - start + 1) // 2
        levels = max(end - start - 1, 0).bit_length()
        cut = lambda b: start + share(end - start, b, levels)
        spent = recursive(
            lambda b: spent(b - lowest_bit(b))
            + (lowest_bit(b).bit_length() - 1) * (cut(b) - cut(b - lowest_bit(b)))
            if b > 0
            else 0
        )
        kept = lambda cells, first, stop: none_lost(cells, first, stop, old, first, stop)
        blocks = lambda cells, done: all(
            sorted_stably(cells, old, cut(b - lowest_bit(b)), cut(b))
            and kept(cells, cut(b - lowest_bit(b)), cut(b))
            for b in range(1, done + 1)
            if done < b + lowest_bit(b)
        )
    """,
    requires="end - start <= 1 << 40 and apart(start, end, spare, spare + half)",
    reads="(start, end)",
    writes="(start, end), (spare, spare + half)",
    ensures=_SORTED,
    accesses="5 * (levels * (end - start))",
)

share = Contract(
    "It is length × parts // 2^depth, though that product may overflow.",
    example=([], (5, 3, 3)),
    requires="0 <= depth <= 40 and 0 <= length <= 1 << depth and 0 <= parts <= 1 << depth",
    ensures="result == length * parts >> depth",
)

join = Contract(
    "Two neighbouring runs in key order become one, stably.",
    example=([(1, 3), (2, 1), (1, 3), (0, 0)], (0, 1, 3, 3)),
    where="shift = spare - start",
    requires="""
        start <= middle <= end and apart(start, end, spare, middle + shift)
        never_descends(cells, start, middle, key_of) and never_descends(cells, middle, end, key_of)
    """,
    reads="(start, end)",
    writes="(start, end), (spare, spare + middle - start)",
    ensures=_SORTED,
    accesses="5 * (end - start)",
)


quickselect = Contract(
    "The run is reordered around any place, and the element there is returned.",
    example=([(3, 0), (1, 0), (2, 0)], (0, 3, 1)),
    requires="start <= place < end",
    reads="(start, end)",
    writes="(start, end)",
    ensures="""
        permuted(cells, old, start, end) and all_kept(cells, start, end, old, start, end)
        same(result, cells[place])
        every(cells, start, place, lambda cell: cell <= result)
        every(cells, place, end, lambda cell: cell >= result)
    """,
)

gather = Contract(
    "The candidates keep the `rank` least of themselves and of the run's elements up to the bound.",
    example=([(3, 0), (1, 0), (2, 0), (0, 0), (0, 0)], (0, 3, 1, 3, 3, (9, 0))),
    where="""
        room_end = min(spare + 2 * rank, out + end - start)
        accounted = lambda cells, stop, limit, cell: (
            cell > bound or keeps(cells, spare, stop, cell)
            or cell >= limit and stop >= spare + rank
        )
        gathered = lambda cells, stop, limit, at: (
            min(out, spare + rank) <= stop <= out + at - start and stop < spare + 2 * rank
            and (limit == bound or limit < bound and stop >= spare + rank)
            and (bound != HIGHEST or stop >= min(spare + rank, out + at - start))
            and distinct(cells, spare, stop)
            and every(cells, spare, stop, lambda cell: cell <= limit and (
                comes_from(cell, old, spare, out) or comes_from(cell, old, start, at)
            ))
            and every(old, spare, out, lambda cell: accounted(cells, stop, limit, cell))
            and every(old, start, at, lambda cell: accounted(cells, stop, limit, cell))
        )
    """,
    requires="""
        0 < rank <= 1 << 48 and out < spare + 2 * rank and apart(start, end, spare, room_end)
        every(cells, spare, out, lambda cell: cell <= bound)
    """,
    reads="(start, end), (spare, out)",
    writes="(spare, room_end)",
    ensures="gathered(cells, result[0], result[1], end)",
)

select = Contract(
    "It returns the element of that rank: `rank` are at most it, and all others at least it.",
    example=([(3, 0), (1, 0), (2, 0), (0, 0), (0, 0)], (0, 3, 1, 3)),
    where="room = min(2 * rank, end - start)",
    requires="0 < rank <= end - start and apart(start, end, spare, spare + room)",
    reads="(start, end)",
    writes="(spare, spare + room)",
    ensures="""
        drawn(cells, spare, spare + rank, old, start, end) and distinct(cells, spare, spare + rank)
        same(result, cells[spare + rank - 1])
        every(cells, spare, spare + rank, lambda cell: cell <= result)
        every(old, start, end, lambda cell: cell >= result
            or keeps(cells, spare, spare + rank, cell))
    """,
)
