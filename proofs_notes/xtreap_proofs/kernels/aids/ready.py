"""For the contracts of `kernels.ready`."""

from xtreap_proofs.kernels.aid import Aid, Loop

enter = Aid(
    loops=[
        Loop(
            "entered(cells, position, room, size)",
            hints="""
            by_induction(
                all(
                    free_slots(previous(cells), table, stop) - free_slots(cells, table, stop)
                    == any(
                        previous(cells)[at][STATE] == FREE != cells[at][STATE]
                        for at in range(table, stop)
                    )
                    for stop in range(table, table_end + 1)
                ),
                stop - 1,
            )
            """,
        )
    ],
)

forget = Aid(
    hints="marked(log + first, ELEMENT)",
    final_hints="""
    by_induction(
        all(
            free_slots(old, table, stop) - free_slots(cells, table, stop)
            == (room_0 - room if slot < stop else 0)
            for stop in range(table, table_end + 1)
        ),
        stop - 1,
    )
    """,
)

least_live = Aid(
    loops=[
        Loop("size <= size_0 and least == HIGHEST and indexed(cells, size)", decreases="size"),
        Loop(
            """
            first_0 <= first <= loaded
            positions(first_0, first, lambda at, cell: not unkilled(old, cell[KEY]))
            """,
            decreases="loaded - first",
        ),
    ],
    final_hints="""
    by_induction(
        all(cells[heap] <= cells[at] for at in range(heap, heap + size)),
        heap + (at - heap - 1) // 2
    )
    by_induction(
        all(
            free_slots(cells, table, stop) == free_slots(old, table, stop)
            for stop in range(table, table_end + 1)
        ),
        stop - 1,
    )
    """,
)

catch_up = Aid(
    summaries={
        "least_live(": """
            indexed(cells, size) and below(cells, length) and heap + size <= heap_end
            0 <= room < free(cells) and first_0 <= first <= loaded
            room == 0 or caught_up(cells, first, length, kills_end)
        """
    },
    loops=[
        Loop("""
            seen == (-old[at - 1][0] if turns else seen_0) and size <= size_0 + seen - seen_0
            0 <= room < free(cells) and first_0 <= first <= loaded
            indexed(cells, size) and below(cells, seen)
            room == 0 or caught_up(cells, first, seen, at)
        """)
    ],
)

pop_live = Aid(
    loops=[Loop("popped(cells, first, size, out)", decreases="out_end - out")],
)
