"""The screen before a table of retired keys. Nothing is said of how many absent keys pass it."""

from xtreap.kernels.cells import Cell
from xtreap.kernels.contracts.contract import Contract
from xtreap.kernels.screen import three_bits as three_bits_of
from xtreap.kernels.table import FREE, RETIRED, scramble


def mixed(key: int) -> int:
    return scramble((key & 0xFFFFFFFF) ^ scramble((key >> 32) & 0xFFFFFFFF) ^ 0x5BD1E995)


def bits_of(key: int) -> Cell:
    return three_bits_of(mixed(key)), three_bits_of(scramble(mixed(key)))


def includes(held: Cell, wanted: Cell) -> bool:
    return held[0] & wanted[0] == wanted[0] and held[1] & wanted[1] == wanted[1]


_SCREEN = """
        screen_end = screen + (1 << bits)
        lets_pass = lambda cells, key: includes(cells[screen + home(key, bits)], bits_of(key))
"""

three_bits = Contract(
    "It sets some bit, and never the sign.",
    example=([], (70,)),
    requires="word >= 0",
    ensures="result > 0",
)

pattern = Contract(
    "It is a function of the key alone, with a bit in each word.",
    example=([], (-7,)),
    ensures="result == bits_of(key) and result[0] > 0 < result[1]",
)

mark = Contract(
    "It clears no bit, and each key that is retired in the slots then passes.",
    example=([(RETIRED, 7), (0, 0), (0, 0)], (0, 1, 1, 1)),
    where=_SCREEN
    + """
        done = lambda cells, stop: (
            all(includes(cells[at], old[at]) for at in range(screen, screen_end))
            and all(
                old[at][0] != RETIRED or lets_pass(cells, old[at][KEY])
                for at in range(start, stop)
                if marked(at, SLOT)
            )
        )
    """,
    requires="0 <= bits <= 48 and apart(start, end, screen, screen_end)",
    reads="(start, end), (screen, screen_end)",
    writes="(screen, screen_end)",
    ensures="done(cells, end)",
    accesses="3 * (end - start)",
)

passes = Contract(
    "It says whether all of the key's bits are set.",
    example=([(0, 0), (0, 0)], (0, 1, 7)),
    where=_SCREEN,
    requires="0 <= bits <= 48",
    reads="(screen, screen_end)",
    ensures="result == lets_pass(cells, key)",
    accesses="1",
)

locate = Contract(
    "Each element gives the cell (key, its place in the order of the tables).",
    example=([(5, 7), (0, 0)], (0, 1, 1)),
    where="""
        located = lambda cells, stop: all(
            cells[to] == (old[to - out + start][KEY], home(old[to - out + start][KEY], ORDER_BITS))
            for to in range(out, out + stop - start)
        )
    """,
    requires="out <= start or end <= out",
    reads="(start, end)",
    writes="(out, out + end - start)",
    ensures="located(cells, end)",
    accesses="2 * (end - start)",
)

sift = Contract(
    "Exactly the cells whose keys pass are copied, in order, with their words swapped.",
    example=([(-1, -1), (-1, -1), (7, 5), (0, 0)], (0, 1, 2, 3, 3)),
    where=_SCREEN
    + """
        passing = lambda stop: count(old, start, stop, lambda cell: lets_pass(old, cell[0]))
        sifted = lambda cells, stop: all(
            cells[out + passing(at)] == (old[at][1], old[at][0])
            for at in range(start, stop)
            if marked(at, ELEMENT) and lets_pass(old, old[at][0])
        )
    """,
    requires="""
        0 <= bits <= 48 and apart(out, out + passing(end), screen, screen_end)
        apart(out, out + passing(end), start, end)
    """,
    reads="(start, end), (screen, screen_end)",
    writes="(out, out + passing(end))",
    ensures="result == out + passing(end) and sifted(cells, end)",
    accesses="3 * (end - start)",
)

confirm = Contract(
    "The second table gains exactly the run's keys that the first has. It counts those cells.",
    example=([(FREE, 0)] * 4 + [(0, 7)], (0, 1, 4, 5, 2, 1)),
    where="""
        table_end, found_end = table + (1 << bits), found + (1 << found_bits)
        known = lambda key: is_recorded(old, table, bits, key)
        done = lambda cells, stop, news: (
            is_record(cells, found, found_bits)
            and every(old, start, stop, lambda cell: (
                not known(cell[KEY]) or is_recorded(cells, found, found_bits, cell[KEY])
            ))
            and gained(cells, old, found, found_bits, lambda key: (
                known(key) and some(old, start, stop, lambda cell: cell[KEY] == key)
            ))
            and 0 <= news <= stop - start
            and (news == 0) == every(old, start, stop, lambda cell: not known(cell[KEY]))
            and free_slots(cells, found, found_end) >= free_slots(old, found, found_end) - news
        )
    """,
    requires="""
        0 <= bits <= 48 and is_record(cells, table, bits) and has_room(cells, table, table_end)
        0 <= found_bits <= 48 and is_record(cells, found, found_bits)
        free_slots(cells, found, found_end) >= end - start
        apart(found, found_end, table, table_end) and apart(found, found_end, start, end)
    """,
    reads="(table, table_end), (start, end), (found, found_end)",
    writes="(found, found_end)",
    ensures="done(cells, end, result)",
)
