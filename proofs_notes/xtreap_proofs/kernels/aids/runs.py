"""For the contracts of `kernels.runs`."""

from xtreap_proofs.kernels.aid import Aid, Loop

copy = Aid(
    loops=[
        Loop("""
            out == out_0 + turns and accesses == 2 * turns
            copied(cells, out_0, old, start, at)
            unchanged(cells, old, at, end)
        """)
    ],
)

fill = Aid(
    loops=[Loop("accesses == turns and all(cells[a] == cell for a in range(start, at))")],
)

merge = Aid(
    loops=[
        Loop(
            """
            left_0 <= left <= left_end and right_0 <= right <= right_end
            out == out_0 + turns and turns <= left - left_0 + right - right_0
            accesses == 3 * turns
            ascends(cells, out_0, out, key_of)
            left == left_end or every(cells, out_0, out, lambda cell: cell[KEY] < old[left][KEY])
            right == right_end or every(cells, out_0, out, lambda cell: cell[KEY] < old[right][KEY])
            every(cells, out_0, out, given)
            covered(cells, out_0, out, old, left_0, left)
            covered(cells, out_0, out, old, right_0, right)
            """,
            decreases="left_end - left + right_end - right",
        )
    ],
)

partition = Aid(
    loops=[
        Loop("""
            low_0 <= low and high_0 <= high and low - low_0 + high - high_0 == turns
            low - low_0 == count(old, start, at, lambda cell: cell <= limit)
            accesses <= 2 * turns
            unchanged(cells, old, at, end)
            selection(cells, low_0, low, old, start, at, lambda cell: cell <= limit)
            selection(cells, high_0, high, old, start, at, lambda cell: cell > limit)
        """)
    ],
)

drop_duplicates = Aid(
    loops=[
        Loop("""
            start <= out < at and accesses <= 1 + 2 * turns
            same(kept, cells[out]) and kept[KEY] == old[at - 1][KEY]
            unchanged(cells, old, at, end)
            ascends(cells, start, out + 1, key_of)
            drawn(cells, start, out + 1, old, start, at)
            covered(cells, start, out + 1, old, start, at)
        """)
    ],
)

seek = Aid(
    loops=[
        Loop(
            """
            start == start_0 + step - 1 <= end and step > 0
            accesses == step.bit_length() - 1
            every(cells, start_0, start, lambda cell: cell[KEY] < key)
            """,
            decreases="end - start",
        ),
        Loop(
            """
            before(start) <= start <= end <= end_0
            accesses + (end - start).bit_length() <= 2 * step.bit_length()
            every(cells, start_0, start, lambda cell: cell[KEY] < key)
            every(cells, end, end_0, lambda cell: cell[KEY] >= key)
            """,
            decreases="end - start",
        ),
    ],
)

swap_words = Aid(
    loops=[
        Loop("""
            accesses == 2 * turns and unchanged(cells, old, at, end)
            all(cells[a] == (old[a][1], old[a][0]) for a in range(start, at))
        """)
    ],
)

insert_at = Aid(
    loops=[
        Loop("""
            accesses == 2 * turns and unchanged(cells, old, at, source + 1)
            all(same(cells[a], old[a - 1]) for a in range(source + 2, end + 1))
        """)
    ],
)
