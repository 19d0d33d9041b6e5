"""For the contracts of `kernels.multiset`."""

from typing import Final

from xtreap_proofs.kernels.aid import Aid, Fact, Loop

DIGIT_FACTS: Final = (
    Fact(
        "d",
        """not 0 <= d <= 14 or 1 << 3 * (d + 1) == 8 * (1 << 3 * d)
        and (d == 0) == (1 << 3 * d == 1) and (d < 14) == (1 << 3 * d <= 1 << 40)""",
        "marked(d, PART)",
    ),
    Fact(
        "n d",
        """not (0 <= n and 0 <= d <= 14) or n % (1 << 3 * d) == n & (1 << 3 * d) - 1
        and n % (1 << 3 * (d + 1)) == n & (1 << 3 * (d + 1)) - 1""",
        "marked(n, LENGTH), marked(d, PART)",
        "integers",
        "d",
    ),
    Fact(
        "n d e",
        """not (0 <= n and 0 <= d < e <= 14)
        or n & (1 << 3 * d) - 1 <= n & (1 << 3 * (d + 1)) - 1 <= n & (1 << 3 * e) - 1""",
        "marked(n, LENGTH), marked(d, PART), marked(e, PART)",
    ),
)

SAME_HIGH_DIGITS: Final = Fact(
    "m n d e",
    """not (0 <= m <= n and 0 <= d <= e <= 14) or (
    lambda high: (high(n, d) > m or high(m, e) == high(n, e))
    and (high(n, d) > m and high(n, e + 1) > m or high(m, e + 1) == high(n, e + 1))
    )(lambda x, digits: x - (x & (1 << 3 * digits) - 1))""",
    "marked(m, LENGTH), marked(n, LENGTH), marked(d, PART), marked(e, PART)",
)

bisect = Aid(
    loops=[
        Loop(
            """
            start_0 <= start <= end <= end_0
            accesses + (end - start).bit_length() <= (end_0 - start_0).bit_length()
            every(cells, start_0, start, lambda cell: cell[KEY] < key)
            every(cells, end, end_0, lambda cell: cell[KEY] >= key)
            """,
            decreases="end - start",
        )
    ],
)

skip_through = Aid(
    loops=[
        Loop(
            """
            start_0 + turns == start <= end and accesses == turns
            every(cells, start_0, start, lambda cell: cell[KEY] <= key)
            """,
            decreases="end - start",
        )
    ],
)

merge_live = Aid(
    hints="""
        all(marked(c, RUN) for c in range(cursors, cursors_end) if marked(c, SLOT))
        all(marked(run_of(at), SLOT) for at in range(1 << 48) if marked(at, ELEMENT))
    """,
    loops=[
        Loop(
            """
            cursors_0 <= cursors <= cursors_end and out_0 <= out
            all(is_rest(cells[c]) for c in range(cursors, cursors_end) if marked(c, SLOT))
            all(cells[c][0] < cells[c][1] for c in range(cursors, cursors_end))
            all(
                cells[c][1] != cells[d][1]
                for c in range(cursors, cursors_end)
                for d in range(c + 1, cursors_end)
                if marked(c, SLOT) and marked(d, SLOT)
            )
            marked(cursors, SLOT)
            out - out_0 + left(cells, cursors, cursors_end) <= total
            merged(cells, out)
            all(
                cells[to][KEY] <= old[cells[c][0]][KEY]
                and not cells[c][0] <= origin(cells[to]) < cells[c][1]
                for to in range(out_0, out)
                for c in range(cursors, cursors_end)
                if marked(to, PART) and marked(c, SLOT)
            )
            all(
                not live(at) or put_out(cells, out, at) or pending(cells, cursors, at)
                for at in range(1 << 48)
                if marked(at, ELEMENT) and given(at)
            )
            """,
            decreases="left(cells, cursors, cursors_end)",
            hints="""
            every(old, previous(cells)[least][0], start, lambda cell: cell[KEY] == key)
            all(
                run_of(at) == run_of(previous(cells)[least][0])
                and live(at) == (at - previous(cells)[least][0] < out - previous(out))
                for at in range(previous(cells)[least][0], start)
                if marked(at, ELEMENT)
            )
            all(
                marked(at - previous(cells)[least][0] + previous(out), PART)
                for at in range(previous(cells)[least][0],
                    previous(cells)[least][0] + out - previous(out))
                if marked(at, ELEMENT)
            )
            all(
                given(origin(cells[to])) and live(origin(cells[to]))
                for to in range(previous(out), out)
                if marked(to, PART)
            )
            all(
                cells[c] == (
                    previous(cells)[c] if c != least
                    else (start, end) if start < end
                    else previous(cells[cursors])
                )
                for c in range(cursors, cursors_end)
            )
            by_induction(
                all(
                    left(previous(cells), previous(cursors), stop) - left(cells, cursors, stop) == (
                        start - previous(cells)[least][0] if least < stop
                        else previous(cells[cursors][1] - cells[cursors][0]) if start == end
                        else 0
                    )
                    for stop in range(cursors, cursors_end + 1)
                ),
                stop - 1,
            )
            """,
        ),
        Loop("""
            cursors <= least < cursor and marked(least, SLOT) and marked(cursor, SLOT)
            key == old[cells[least][0]][KEY]
            all(key <= old[cells[c][0]][KEY] for c in range(cursors, cursor) if marked(c, SLOT))
        """),
        Loop(
            """
            start == before(start) + turns <= end and out == before(out) + turns
            every(old, before(start), start, lambda cell: cell[KEY] == key
                and cell[VALUE] != tombstone)
            all(
                same(cells[to], old[to - before(out) + before(start)])
                for to in range(before(out), out) if marked(to, PART)
            )
            all(
                same(cells[to], before(cells)[to])
                for to in range(out_0, before(out)) if marked(to, PART)
            )
            0 <= before(left(cells, cursors, least))
            before(end - start <= left(cells, least, cursors_end))
            unchanged(cells, before(cells), cursors_0, cursors_end)
            """,
            decreases="end - start",
        ),
    ],
)

settle = Aid(
    hints="marked(had, LENGTH) and marked(has, LENGTH) and marked(DIGITS, PART)",
    facts=[*DIGIT_FACTS, SAME_HIGH_DIGITS],
    loops=[
        Loop(
            """
            turns <= DIGITS and unit == 1 << 3 * turns and marked(turns, PART)
            unchanged(cells, old, cut(end, has, turns), end)
            settled(cells, turns)
            """,
            decreases="DIGITS - turns",
        )
    ],
)
