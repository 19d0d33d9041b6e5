"""Kills. A kill is the cell (−reach, key), and cancels its key in the first `reach` cells of a run.

The sign lets the kill with the longest reach be the least of its key, which is the one that
sorting and merging keep.
"""

from typing import Final

from xtreap.kernels.cells import INT_MIN, KEY, PRIORITY, Cells, kernel, load, store
from xtreap.kernels.runs import seek

# The first word of a kill that reaches over any run.
EVERYWHERE: Final = INT_MIN


@kernel
def stamp(cells: Cells, start: int, end: int, word: int, out: int) -> int:
    """Write a kill with that first word for each key of a run, to `out` or in place.

    Return the output's end.
    """
    for at in range(start, end):
        store(cells, out, (word, load(cells, at)[KEY]))
        out += 1
    return out


@kernel
def drop_killed(cells: Cells, start: int, end: int, kills: int, kills_end: int) -> int:
    """Remove from a run, in order, what kills with ascending keys cancel. Return its new end.

    While the run's keys ascend, each search goes on from the last, so a sorted run costs a scan.
    """
    out = start
    kill = kills
    before = INT_MIN
    for at in range(start, end):
        element = load(cells, at)
        kill = seek(cells, kill if before <= element[KEY] else kills, kills_end, element[KEY])
        before = element[KEY]
        if kill < kills_end:
            found = load(cells, kill)
            if found[KEY] == before and found[PRIORITY] < start - at:
                continue
        if out != at:
            store(cells, out, element)
        out += 1
    return out


@kernel
def advance(
    cells: Cells, kill: int, kills_end: int, element: int, elements_end: int, count: int
) -> tuple[int, int]:
    """Pass the least keys of two sorted runs, each key in both, until `count` cells are passed.

    Return where each run then goes on. That is after at most `count` + 1 cells.
    """
    while count > 0 and kill < kills_end and element < elements_end:
        first, second = load(cells, kill)[KEY], load(cells, element)[KEY]
        if first <= second:
            kill += 1
            count -= 1
        if second <= first:
            element += 1
            count -= 1
    count = max(count, 0)
    return min(kill + count, kills_end), min(element + count, elements_end)
