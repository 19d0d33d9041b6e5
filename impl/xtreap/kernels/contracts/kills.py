"""Kills."""

from xtreap.kernels.contracts.contract import Contract

stamp = Contract(
    "Each key of the run gets a kill with that word, apart from the run or in its place.",
    example=([(1, 2)], (0, 1, -3, 0)),
    requires="out <= start or end <= out",
    reads="(start, end)",
    writes="(out, out + end - start)",
    ensures="""
        result == out + end - start
        all(cells[to] == (word, old[to - out + start][KEY]) for to in range(out, result))
    """,
    accesses="2 * (end - start)",
)

drop_killed = Contract(
    "Exactly the elements that no kill reaches stay, in their order.",
    example=([(1, 2), (1, 3), (4, 2), (-2, 2)], (0, 3, 3, 4)),
    where="""
        spared = lambda cell: every(
            old, kills, kills_end,
            lambda kill: kill[KEY] != cell[KEY] or -kill[PRIORITY] <= origin(cell) - start,
        )
    """,
    requires="ascends(cells, kills, kills_end, key_of) and apart(start, end, kills, kills_end)",
    reads="(start, end), (kills, kills_end)",
    writes="(start, end)",
    ensures="start <= result <= end and selection(cells, start, result, old, start, end, spared)",
    accesses="""
        5 * (end - start) + 2 * (kills_end - kills) if never_descends(old, start, end, key_of)
        else (end - start) * (3 + 2 * (kills_end - kills + 1).bit_length())
    """,
)

advance = Contract(
    "It passes `count` or `count` + 1 cells, or all; each key passed is below each that is left.",
    example=([(0, 1), (0, 3), (0, 1), (0, 2)], (0, 2, 2, 4, 3)),
    where="""
        below = lambda start, stop, rest, end: (
            rest == end or every(cells, start, stop, lambda cell: cell[KEY] < cells[rest][KEY])
        )
    """,
    requires="""
        0 <= count <= 1 << 48
        ascends(cells, kill, kills_end, key_of) and ascends(cells, element, elements_end, key_of)
    """,
    reads="(kill, kills_end), (element, elements_end)",
    ensures="""
        kill <= result[0] <= kills_end and element <= result[1] <= elements_end
        result[0] - kill + result[1] - element <= count + 1
        result[0] - kill + result[1] - element >= count or result == (kills_end, elements_end)
        below(kill, result[0], result[1], elements_end)
        below(element, result[1], result[0], kills_end)
    """,
    accesses="2 * count",
)
