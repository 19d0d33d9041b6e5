"""For the contracts of `kernels.visit`."""

from xtreap_proofs.kernels.aid import Aid, Loop

relax = Aid(
    loops=[
        Loop("""
            out_0 <= out <= out_0 + turns and older[0] <= visited <= older[1]
            at == end or every(old, older[0], visited, lambda cell: cell[KEY] < target_of(old[at]))
            at == end or every(cells, out_0, out, lambda cell: target_of(cell) < target_of(old[at]))
            relaxed(cells, out, at)
        """),
        Loop(
            """
            before(visited) <= visited <= visited_end
            every(old, older[0], visited, lambda cell: cell[KEY] < target)
            """,
            decreases="visited_end - visited",
        ),
    ]
)

submit = Aid(
    compares_sums=True,
    summaries={
        "is_indexed, before =": """
            submitted(cells, out, at, length, size) and unchanged(cells, old, at, end)
            indexed(cells, length, room, size) and cells[log + length] == element
            (priority, key) == old[at] and marked(log + length, ELEMENT)
        """
    },
    loops=[
        Loop("""
            submitted(cells, out, at, length, size) and unchanged(cells, old, at, end)
            indexed(cells, length, room, size)
        """)
    ],
)
