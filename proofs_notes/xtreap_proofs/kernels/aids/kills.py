"""For the contracts of `kernels.kills`."""

from xtreap_proofs.kernels.aid import Aid, Fact, Loop

ONE_MORE = Fact("a b", "(a + 1) * b == a * b + b", on="integers")

stamp = Aid(
    loops=[
        Loop("""
            out == out_0 + turns and accesses == 2 * turns and unchanged(cells, old, at, end)
            all(cells[to] == (word, old[to - out_0 + start][KEY]) for to in range(out_0, out))
        """)
    ],
)

drop_killed = Aid(
    loops=[
        Loop(
            """
            start <= out <= at and kills <= kill <= kills_end
            before == (old[at - 1][KEY] if turns else INT_MIN)
            every(old, kills, kill, lambda cell: cell[KEY] < before)
            unchanged(cells, old, at, end)
            selection(cells, start, out, old, start, at, spared)
            accesses <= turns * (3 + 2 * (kills_end - kills + 1).bit_length())
            accesses <= 5 * turns + 2 * (kill - kills) or not never_descends(old, start, at, key_of)
            """,
            hints="ONE_MORE(turns - 1, 3 + 2 * (kills_end - kills + 1).bit_length())",
        )
    ],
)

advance = Aid(
    loops=[
        Loop(
            """
            kill_0 <= kill <= kills_end and element_0 <= element <= elements_end
            -1 <= count == count_0 - (kill - kill_0) - (element - element_0)
            accesses <= 2 * (count_0 - max(count, 0))
            below(kill_0, kill, element, elements_end)
            below(element_0, element, kill, kills_end)
            """,
            decreases="count",
        )
    ],
)
