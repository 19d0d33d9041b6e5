"""The single passes over runs."""

from xtreap.kernels.contracts.contract import Contract

copy = Contract(
    "The copy equals the run, whether it lies apart or overlaps it from the left.",
    example=([(0, 0), (5, 1), (4, 2)], (1, 3, 0)),
    requires="out <= start or end <= out",
    reads="(start, end)",
    writes="(out, out + end - start)",
    ensures="""
        result == out + end - start
        copied(cells, out, old, start, end)
    """,
    accesses="2 * (end - start)",
)

fill = Contract(
    "Every cell of the run gets the value.",
    example=([(0, 0)] * 2, (0, 2, (3, 4))),
    writes="(start, end)",
    ensures="all(cells[at] == cell for at in range(start, end))",
    accesses="end - start",
)

merge = Contract(
    "The output is the `rep` of both runs, in key order.",
    example=([(5, 1), (5, 2), (4, 2), (4, 3), *[(0, 0)] * 4], (0, 2, 2, 4, 4)),
    where="""
        length = left_end - left + right_end - right
        given = lambda cell: holds(old, left, left_end, cell) or holds(old, right, right_end, cell)
    """,
    requires="""
        ascends(cells, left, left_end, key_of) and ascends(cells, right, right_end, key_of)
        apart(out, out + length, left, left_end) and apart(out, out + length, right, right_end)
    """,
    reads="(left, left_end), (right, right_end)",
    writes="(out, out + length)",
    ensures="""
        out <= result <= out + length
        ascends(cells, out, result, key_of)
        every(cells, out, result, given)
        covered(cells, out, result, old, left, left_end)
        covered(cells, out, result, old, right, right_end)
    """,
    accesses="3 * length",
)

partition = Contract(
    "Each side gets its elements in order, also when either side overwrites the run.",
    example=([(5, 1), (3, 2), (0, 0), (0, 0)], (0, 2, (4, 0), 0, 2)),
    where="""
        lows = count(old, start, end, lambda cell: cell <= limit)
        highs = end - start - lows
    """,
    requires="""
        apart(low, low + lows, high, high + highs)
        low == start or apart(low, low + lows, start, end)
        high == start or apart(high, high + highs, start, end)
    """,
    reads="(start, end)",
    writes="(low, low + lows), (high, high + highs)",
    ensures="""
        result == (low + lows, high + highs)
        selection(cells, low, result[0], old, start, end, lambda cell: cell <= limit)
        selection(cells, high, result[1], old, start, end, lambda cell: cell > limit)
    """,
    accesses="2 * (end - start)",
)

drop_duplicates = Contract(
    "A run in key order becomes its `rep`.",
    example=([(5, 1), (3, 1), (4, 2)], (0, 3)),
    requires="never_descends(cells, start, end, key_of)",
    reads="(start, end)",
    writes="(start, end)",
    ensures="""
        start <= result <= end
        ascends(cells, start, result, key_of)
        drawn(cells, start, result, old, start, end)
        covered(cells, start, result, old, start, end)
    """,
    accesses="2 * (end - start)",
)

seek = Contract(
    "It finds the first cell whose key is at least `key`, in steps logarithmic in the way there.",
    example=([(0, 1), (0, 3), (0, 5)], (0, 3, 4)),
    requires="never_descends(cells, start, end, key_of)",
    reads="(start, end)",
    ensures="""
        start <= result <= end
        every(cells, start, result, lambda cell: cell[KEY] < key)
        every(cells, result, end, lambda cell: cell[KEY] >= key)
    """,
    accesses="2 * (result - start + 1).bit_length()",
)

swap_words = Contract(
    "Each cell's two words change places.",
    example=([(1, 2)], (0, 1)),
    reads="(start, end)",
    writes="(start, end)",
    ensures="all(cells[at] == (old[at][1], old[at][0]) for at in range(start, end))",
    accesses="2 * (end - start)",
)

insert_at = Contract(
    "The cell is put in its place, and those from there on move up by one.",
    example=([(1, 2), (0, 0)], (0, 1, (3, 4))),
    reads="(at, end)",
    writes="(at, end + 1)",
    ensures="cells[at] == cell and all(cells[a] == old[a - 1] for a in range(at + 1, end + 1))",
    accesses="2 * (end - at) + 1",
)
