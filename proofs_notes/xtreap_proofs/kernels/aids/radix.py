"""For the contracts of `kernels.radix`."""

from xtreap_proofs.kernels.aid import Aid, Loop
from xtreap_proofs.kernels.aids.arcs import distribute

survey = Aid(
    loops=[
        Loop("""
            0 <= descents == falls(at) <= turns == accesses - 1 and before == old[at - 1][KEY]
            bounded(at, least, greatest)
        """)
    ],
)

scatter = distribute

nudge = Aid(
    loops=[
        Loop("""
            0 <= moves <= moves_0 and accesses <= 3 * (moves_0 - moves) + 3 * turns
            sorted_stably(cells, old, start, min(at, end)) and unchanged(cells, old, at, end)
        """),
        Loop(
            """
            start <= hole == at - turns and accesses == before(accesses) + 3 * turns
            unchanged(cells, before(cells), start, hole) and unchanged(cells, old, at + 1, end)
            turns > 0 or same(cells[at], element)
            all(
                same(cells[a], before(cells)[a - 1]) and cells[a][KEY] > element[KEY]
                for a in range(hole + 1, at + 1)
            )
            """,
            decreases="hole - start",
        ),
    ],
)
