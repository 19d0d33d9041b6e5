"""For the contracts of `kernels.table`."""

from xtreap_proofs.kernels.aid import Aid, Fact, Loop

XOR_OF_HALF_WORDS = Fact(
    "a b", "not (0 <= a < 1 << 32 and 0 <= b < 1 << 32) or a ^ b < 1 << 32", "a ^ b"
)

scramble = Aid(
    facts=[XOR_OF_HALF_WORDS],
)

home = Aid(
    facts=[
        XOR_OF_HALF_WORDS,
        Fact(
            "a m n",
            "not (0 <= a < 1 << 62 and 0 <= n <= 62 and m + n == 62) or a >> m < 1 << n",
            "a >> m, 1 << n",
        ),
    ],
)

probe = Aid(
    loops=[
        Loop(
            "0 <= slot < 1 << bits and accesses == way(table + slot) and passed(table + slot)",
            decreases="(1 << bits) - accesses",
        )
    ],
)

retire = Aid(
    final_hints="""
        by_induction(
            all(
                free_slots(cells, table, stop)
                    == free_slots(old, table, stop) - (result and slot < stop)
                for stop in range(table, table_end + 1)
            ),
            stop - 1,
        )
    """,
)

retire_all = Aid(
    loops=[Loop("0 <= news <= turns and done(cells, at, news)")],
)

rehash = Aid(
    loops=[Loop("done(cells, at)")],
)

drop_retired = Aid(
    loops=[
        Loop("""
            start <= out <= at and unchanged(cells, old, at, end)
            selection(cells, start, out, old, start, at, live)
        """)
    ],
)
