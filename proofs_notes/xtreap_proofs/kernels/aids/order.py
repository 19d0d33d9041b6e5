"""For the contracts of `kernels.order`."""

from xtreap_proofs.kernels.aid import Aid, Fact, Loop

ONE_LEVEL_MORE = Fact("j a b", "(j + 1) * (a + b) == j * a + j * b + a + b", on="integers")

IN_TWO_HALVES = Fact(
    "length parts depth",
    """not (0 <= depth <= 40 and 0 <= length <= 1 << depth and 0 <= parts <= 1 << depth) or (
    lambda cut, high, low: 0 <= high * parts <= 1 << 60 and 0 <= low * parts <= 1 << 60
    and high * parts + (low * parts >> cut) >> depth - cut == length * parts >> depth
    )(min(depth, 20), length >> min(depth, 20), length & (1 << min(depth, 20)) - 1)""",
    on="integers",
    cases="depth",
)

sort = Aid(
    loops=[
        Loop("0 <= depth <= levels and accesses == 0", decreases="levels - depth"),
        Loop("""
            depth == levels and done - 2 <= 1 << depth and 0 <= lowest_bit(done - 2)
            blocks(cells, done - 2)
            copied(cells, cut(done - 2), old, cut(done - 2), end)
            accesses <= 5 * spent(done - 2)
        """),
        Loop(
            """
            turns <= 40 and width == 1 << turns and width <= lowest_bit(done)
            0 <= lowest_bit(done - width)
            blocks(cells, done - width)
            sorted_stably(cells, old, cut(done - width), stop)
            kept(cells, cut(done - width), stop)
            copied(cells, stop, old, stop, end)
            accesses <= 5 * (spent(done - width) + turns * (stop - cut(done - width)))
            """,
            decreases="done - width",
            hints="""
            lowest_bit(done - previous(width)) == previous(width)
            first == cut(done - width) <= cut(done - previous(width)) <= stop
            ONE_LEVEL_MORE(turns - 1, cut(done - previous(width)) - first,
                stop - cut(done - previous(width)))
            """,
        ),
    ],
    facts=[
        Fact("b", "b < 0 or (0 < b) <= lowest_bit(b) <= b", "lowest_bit(b)"),
        Fact(
            "b", "b % 2 == 0 or lowest_bit(b) == lowest_bit(b).bit_length() == 1", "lowest_bit(b)"
        ),
        Fact(
            "b c",
            """not 0 < b < c
            or (c < b + lowest_bit(b)) == (b <= c - lowest_bit(c) < b + lowest_bit(b))""",
            "lowest_bit(b), lowest_bit(c)",
        ),
        Fact(
            "b n",
            """not (0 <= n <= 40 and 0 < b and 1 << n <= lowest_bit(b))
            or (2 * (1 << n) <= lowest_bit(b) and lowest_bit(b - (1 << n)) == 1 << n
            if b & 1 << n == 0 else 1 << n == lowest_bit(b))""",
            "b & 1 << n",
        ),
        Fact(
            "n",
            """not 0 <= n <= 62 or (1 << n).bit_length() == n + 1 and lowest_bit(1 << n) == 1 << n
            and (n == 0 or (1 << n) % 2 == 0) and (n <= 40) == (1 << n <= 1 << 40)""",
            "1 << n",
        ),
        Fact(
            "a n",
            "not (0 <= n <= 62 and 0 <= a) or (a < 1 << n) == (a.bit_length() <= n)",
            "a.bit_length(), 1 << n",
        ),
        Fact("a", "not 0 <= a < 1 << 40 or a.bit_length() <= 40", "a.bit_length()"),
        Fact(
            "n a d",
            """not (0 <= d <= 40 and 0 <= n and 0 <= a <= 1 << d) or 0 <= n * a >> d <= n
            and (a != 0 or n * a >> d == 0) and (a != 1 << d or n * a >> d == n)""",
            "share(n, a, d)",
            "integers",
            "d",
        ),
        Fact(
            "n a b d",
            """not (0 <= d <= 40 and 0 <= n <= 1 << d and 0 <= a <= b)
            or 0 <= (n * b >> d) - (n * a >> d)
            and (b != a + 1 or (n * b >> d) - (n * a >> d) <= 1)
            and (2 * (b - a) > 1 << d or (n * b >> d) - (n * a >> d) <= (n + 1) // 2)""",
            "share(n, a, d), share(n, b, d)",
            "integers",
            "d",
        ),
    ],
)

share = Aid(
    hints="IN_TWO_HALVES(length, parts, depth)",
)

join = Aid(
    loops=[
        Loop(
            """
            spare_0 <= spare <= spare_end and middle_0 <= middle <= end
            turns == start - start_0 == spare - spare_0 + middle - middle_0
            accesses == before(accesses) + 3 * turns
            copied(cells, spare_0, old, start_0, middle_0)
            copied(cells, middle, old, middle, end)
            in_stable_order(cells, start_0, start)
            none_lost(cells, start_0, start, old, start_0, spare - shift)
            none_lost(cells, start_0, start, old, middle_0, middle)
            every(cells, start_0, start, lambda cell: (
                (comes_from(cell, old, start_0, spare - shift)
                or comes_from(cell, old, middle_0, middle))
                and (middle == end or cell[KEY] <= old[middle][KEY])
                and (spare == spare_end
                     or (cell[KEY], origin(cell)) < (old[spare - shift][KEY], spare - shift))
            ))
            """,
            decreases="end - start",
        )
    ],
)

_SELECTING = """
    permuted(cells, old, start_0, end) and all_kept(cells, start_0, end, old, start_0, end)
    cut_at(cells, start_0, start, end) and cut_at(cells, start_0, last + 1, end)
"""

_PARTING = """
    every(cells, start, low, lambda cell: cell <= pivot)
    every(cells, high + 1, last + 1, lambda cell: cell >= pivot)
"""

quickselect = Aid(
    loops=[
        Loop(
            _SELECTING + "    start_0 <= start <= place <= last < end and 0 <= seed < 1 << 31",
            decreases="last - start",
        ),
        Loop(
            _SELECTING
            + _PARTING
            + """
    start < low <= last + 1 and start - 1 <= high < last or (
        low == start and high == last and holds(cells, start, last + 1, pivot)
    )""",
            decreases="high - low",
        ),
        Loop(
            _PARTING
            + """
    before(low) <= low <= high + 1 and (high < last or holds(cells, low, last + 1, pivot))""",
            decreases="high + 1 - low",
        ),
        Loop(
            _PARTING
            + """
    low - 1 <= high <= before(high)
    (before(high) < last or holds(cells, low, high + 1, pivot))""",
            decreases="high + 1 - low",
        ),
    ],
)

gather = Aid(
    loops=[Loop("gathered(cells, out, bound, at)")],
)
