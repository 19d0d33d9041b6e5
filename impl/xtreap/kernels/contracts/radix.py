"""The passes of a radix sort."""

from dataclasses import replace

from xtreap.kernels.contracts.arcs import COUNTING, distribute
from xtreap.kernels.contracts.contract import Contract

survey = Contract(
    "It finds the least and the greatest key, and counts the places where the keys descend.",
    example=([(0, 3), (0, 1)], (0, 2)),
    where="""
        falls = lambda stop: sum(1 for at in range(start + 1, stop)
            if old[at][KEY] < old[at - 1][KEY])
        bounded = lambda stop, least, greatest: (
            every(old, start, stop, lambda cell: least <= cell[KEY] <= greatest)
            and some(old, start, stop, lambda cell: cell[KEY] == least)
            and some(old, start, stop, lambda cell: cell[KEY] == greatest)
        )
    """,
    requires="start < end",
    reads="(start, end)",
    ensures="bounded(end, result[0], result[1]) and result[2] == falls(end)",
    accesses="end - start",
)

# The same counting sort as `distribute`, by another field.
scatter = replace(
    distribute,
    example=([(5, 3), (6, 2), *[(0, 0)] * 4], (0, 2, 0, 2, 0, 2, 2, 4)),
    where="""
        mask = digits - 1
        field = lambda cell: (cell[KEY] >> shift) - base >> skip & mask
    """.rstrip()
    + COUNTING,
    requires=distribute.requires.rstrip()
    + """
        0 <= skip < 64
        every(cells, start, end, lambda cell: 0 <= (cell[KEY] >> shift) - base < 1 << 63)
    """,
)

nudge = Contract(
    "The run is reordered, equal keys keep their order, and if it says so it is sorted by key.",
    example=([(0, 3), (0, 1)], (0, 2, 5)),
    where="""
        ties_kept = lambda cells, stop: all(
            cells[a][KEY] != cells[b][KEY] or origin(cells[a]) < origin(cells[b])
            for a in range(start, stop)
            for b in range(a + 1, stop)
        )
    """,
    requires="0 <= moves",
    reads="(start, end)",
    writes="(start, end)",
    ensures="""
        drawn(cells, start, end, old, start, end) and ties_kept(cells, end)
        not result or never_descends(cells, start, end, key_of)
    """,
    accesses="3 * moves + 6 * (end - start)",
)
