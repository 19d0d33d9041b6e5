"""Runs of a multiset."""

from typing import Final

from xtreap.kernels.cells import KEY, Cells
from xtreap.kernels.contracts.contract import Contract
from xtreap.kernels.contracts.predicates import PART, key_of, marked, never_descends, some
from xtreap.kernels.multiset import VALUE

# A stack has at most 2^40 cells, so its length has this many digits. A digit has three bits.
DIGITS: Final = 14


def cut(end: int, length: int, digit: int) -> int:
    """Where a stack's run for a digit of its length starts, and that for the digit before ends."""
    return end - length + length % (1 << 3 * digit)


def is_stack(cells: Cells, end: int, length: int) -> bool:
    return 0 <= length <= 1 << 40 and all(
        never_descends(cells, cut(end, length, digit), cut(end, length, digit + 1), key_of)
        for digit in range(DIGITS)
        if marked(digit, PART)
    )


def is_live(cells: Cells, start: int, at: int, tombstone: int) -> bool:
    return not some(
        cells, start, at + 1, lambda cell: cell[KEY] == cells[at][KEY] and cell[VALUE] == tombstone
    )


bisect = Contract(
    "It finds the first cell whose key is at least `key`.",
    example=([(0, 1), (0, 3), (0, 3)], (0, 3, 3)),
    requires="never_descends(cells, start, end, key_of)",
    reads="(start, end)",
    ensures="""
        start <= result <= end
        every(cells, start, result, lambda cell: cell[KEY] < key)
        every(cells, result, end, lambda cell: cell[KEY] >= key)
    """,
    accesses="(end - start).bit_length()",
)

skip_through = Contract(
    "It finds the first cell whose key is above `key`.",
    example=([(0, 1), (0, 3), (0, 4)], (0, 3, 3)),
    reads="(start, end)",
    ensures="""
        start <= result <= end and (result == end or cells[result][KEY] > key)
        every(cells, start, result, lambda cell: cell[KEY] <= key)
    """,
    accesses="result - start + 1",
)

# `run_of` gives an element's cursor as it was at the call. `pending` elements are still to come.
merge_live = Contract(
    "The output is exactly the live elements of all runs, in key order.",
    example=([(2, 4), (4, 5), (9, 1), (1, 2), (1, 1), *[(0, 0)] * 3], (0, 2, 9, 5)),
    where="""
        run_of = witness(
            lambda at: first_where(old, cursors, cursors_end, lambda run: run[0] <= at < run[1])
        )
        left = lambda cells, start, stop: sum(cells[c][1] - cells[c][0] for c in range(start, stop))
        total = left(old, cursors, cursors_end)
        given = lambda at: (
            cursors <= run_of(at) < cursors_end and marked(run_of(at), RUN)
            and old[run_of(at)][0] <= at < old[run_of(at)][1]
        )
        live = lambda at: is_live(old, old[run_of(at)][0], at, tombstone)
        pending = lambda cells, first, at: any(
            cells[c][0] <= at < cells[c][1] for c in range(first, cursors_end) if marked(c, SLOT)
        )
        merged = lambda cells, stop: (
            all(
                cells[a][KEY] <= cells[b][KEY] and origin(cells[a]) != origin(cells[b])
                for a in range(out, stop)
                for b in range(a + 1, stop)
                if marked(a, PART) and marked(b, PART)
            )
            and all(
                given(origin(cells[to])) and cells[to] == old[origin(cells[to])]
                and live(origin(cells[to]))
                for to in range(out, stop)
                if marked(to, PART)
            )
        )
        put_out = lambda cells, stop, at: any(
            origin(cells[to]) == at for to in range(out, stop) if marked(to, PART)
        )
        is_rest = lambda run: (
            run[0] < run[1] and given(run[0]) and old[run_of(run[0])][1] == run[1]
            and (run[0] == old[run_of(run[0])][0] or old[run[0] - 1][KEY] < old[run[0]][KEY])
        )
    """,
    requires="""
        every(old, cursors, cursors_end, lambda run: run[0] < run[1])
        total <= 1 << 48 and apart(cursors, cursors_end, out, out + total)
        all(
            never_descends(old, old[c][0], old[c][1], key_of)
            and apart(old[c][0], old[c][1], cursors, cursors_end)
            and apart(old[c][0], old[c][1], out, out + total)
            and all(run_of(at) == c for at in range(old[c][0], old[c][1]))
            and run_of(old[c][1] - 1) == c == run_of(old[c][0])
            for c in range(cursors, cursors_end)
            if marked(c, RUN)
        )
    """,
    reads="""(cursors, cursors_end),
        *(old[c] for c in range(cursors, cursors_end) if marked(c, RUN))""",
    writes="(cursors, cursors_end), (out, out + total)",
    ensures="""
        out <= result <= out + total and merged(cells, result)
        all(
            not live(at) or put_out(cells, result, at)
            for c in range(cursors, cursors_end)
            for at in range(old[c][0], old[c][1])
            if marked(c, RUN) and marked(at, ELEMENT)
        )
    """,
)

settle = Contract(
    "Each run of the longer stack is what was in its place, sorted stably.",
    example=([(0, 2), (0, 1), (0, 0), (0, 0)], (2, 1, 2, 2)),
    where="""
        settled = lambda cells, digits: all(
            sorted_stably(cells, old, cut(end, has, digit), cut(end, has, digit + 1))
            for digit in range(digits)
            if marked(digit, PART)
        )
    """,
    requires="""
        0 <= had <= has <= 1 << 40 and apart(end - has, end, spare, spare + has)
        is_stack(cells, end, had)
    """,
    reads="(end - has, end)",
    writes="(end - has, end), (spare, spare + has)",
    ensures="settled(cells, DIGITS)",
)
