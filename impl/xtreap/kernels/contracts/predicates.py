"""The words that all contracts share. Each function is one expression, which the prover reads.

The statements are about pairs of addresses wherever that spares the solver an induction.
"""

import struct
from collections.abc import Callable
from functools import cache
from itertools import pairwise, starmap
from operator import le, lt
from typing import Final, ParamSpec

from xtreap.kernels.cells import INT_MIN, KEY, PRIORITY, Cell, Cells

Arguments = ParamSpec("Arguments")
Test = Callable[[Cell], bool]
NOWHERE: Final = -1
# Roles, for `marked`.
SLOT, ELEMENT, HEAP, DISTINCT, PART, LENGTH, RUN, KEPT = range(8)
VERTEX, ARC, KILL, TURN, NEW, OFFER = range(8, 14)


class Traced(tuple[int, int]):
    """A cell that knows where it was when the kernel was called."""

    origin: int


def origin(cell: Cell) -> int:
    """The address from which a cell has come, by loads and stores alone, since the call.

    It is NOWHERE for a cell that the kernel put together, and below that for an argument.
    """
    return cell.origin if isinstance(cell, Traced) else NOWHERE


def run_as(
    quick: Callable[Arguments, bool],
) -> Callable[[Callable[Arguments, bool]], Callable[Arguments, bool]]:
    """The prover reads the decorated statement, and CPython runs an equivalent in linear time."""

    def replace(statement: Callable[Arguments, bool]) -> Callable[Arguments, bool]:
        vars(quick)["__wrapped__"] = statement
        return quick

    return replace


def recursive(function: Callable[[int], int]) -> Callable[[int], int]:
    """Marks a definition that may call itself, on a smaller natural number."""
    return function


def witness(function: Callable[..., int]) -> Callable[..., int]:
    """Marks a definition that only CPython reads. The proof holds for any function in its place
    that meets the precondition. A caller hands its witnesses to a callee by their names.
    """
    return cache(function)


def first_where(cells: Cells, start: int, end: int, test: Test) -> int:
    """For a witness."""
    return next((at for at in range(start, end) if test(cells[at])), end)


def marked(address: int, role: int) -> bool:
    """Always true. It keeps the solver from trying a quantifier for every address in sight.

    One with this condition is tried only for addresses that have the same mark elsewhere. One over
    a `topic` is tried only if the goal is on that topic too, or a hint marks it.
    """
    return True


def in_sight(cell: Cell) -> bool:
    """Always true. It shows the solver a cell that an inner quantifier would hide."""
    return cell[KEY] >= INT_MIN


def is_float_sum(first: int, second: int, total: int) -> bool:
    """Of the bits of three floats."""
    one, other = struct.unpack("2d", struct.pack("2q", first, second))
    return struct.pack("d", one + other) == struct.pack("q", total)


def lowest_bit(number: int) -> int:
    return number & -number


def implies(premise: bool, conclusion: bool) -> bool:
    """Both sides are evaluated. Write `not a or b` where b could not be."""
    return not premise or conclusion


def apart(start: int, end: int, other: int, other_end: int) -> bool:
    return end <= other or other_end <= start or start == end or other == other_end


def beside(start: int, end: int, other: int, other_end: int) -> bool:
    """As `apart`, but not even an empty range lies within the other. It spares the solver cases."""
    return end <= other or other_end <= start


def same(cell: Cell, other: Cell) -> bool:
    """They are equal, and have come from one place."""
    return cell == other and origin(cell) == origin(other)


def unchanged(cells: Cells, old: Cells, start: int, end: int) -> bool:
    return all(same(cells[at], old[at]) for at in range(start, end))


def copied(cells: Cells, out: int, old: Cells, start: int, end: int) -> bool:
    """The old run is now at `out`. It is said from both sides, as the solver goes only forward."""
    return all(
        same(cells[at], old[at - out + start]) for at in range(out, out + end - start)
    ) and all(same(cells[at - start + out], old[at]) for at in range(start, end))


@run_as(
    lambda cells, start, end, rank: all(
        starmap(le, pairwise(map(rank, map(cells.__getitem__, range(start, end)))))
    )
)
def never_descends(cells: Cells, start: int, end: int, rank: Callable[[Cell], int]) -> bool:
    return all(rank(cells[a]) <= rank(cells[b]) for a in range(start, end) for b in range(a, end))


@run_as(
    lambda cells, start, end, rank: all(
        starmap(lt, pairwise(map(rank, map(cells.__getitem__, range(start, end)))))
    )
)
def ascends(cells: Cells, start: int, end: int, rank: Callable[[Cell], int]) -> bool:
    return all(
        rank(cells[a]) < rank(cells[b]) for a in range(start, end) for b in range(a + 1, end)
    )


def key_of(cell: Cell) -> int:
    return cell[KEY]


def every(cells: Cells, start: int, end: int, test: Test) -> bool:
    return all(test(cells[at]) for at in range(start, end))


def some(cells: Cells, start: int, end: int, test: Test) -> bool:
    return any(test(cells[at]) for at in range(start, end))


def count(cells: Cells, start: int, end: int, test: Test) -> int:
    return sum(1 for at in range(start, end) if test(cells[at]))


def comes_from(cell: Cell, old: Cells, start: int, end: int) -> bool:
    return start <= origin(cell) < end and cell == old[origin(cell)]


def drawn(cells: Cells, out: int, out_end: int, old: Cells, start: int, end: int) -> bool:
    """Each cell of the new run is one of the old run's."""
    return all(comes_from(cells[at], old, start, end) for at in range(out, out_end))


def distinct(cells: Cells, start: int, end: int) -> bool:
    """No old cell is there twice."""
    return all(
        origin(cells[a]) != origin(cells[b])
        for a in range(start, end)
        for b in range(a + 1, end)
        for topic in range(1)
        if marked(topic, DISTINCT)
    )


def keeps(cells: Cells, start: int, end: int, cell: Cell) -> bool:
    """That very cell is there, and not just an equal one."""
    return any(same(cells[at], cell) for at in range(start, end))


def all_kept(cells: Cells, out: int, out_end: int, old: Cells, start: int, end: int) -> bool:
    return all(keeps(cells, out, out_end, old[at]) for at in range(start, end))


def holds(cells: Cells, start: int, end: int, cell: Cell) -> bool:
    return any(cells[at] == cell for at in range(start, end))


def holds_marked(cells: Cells, start: int, end: int, cell: Cell, role: int) -> bool:
    return any(cells[at] == cell for at in range(start, end) if marked(at, role))


def permuted(cells: Cells, old: Cells, start: int, end: int) -> bool:
    """Each place has an old cell of the run, and no two have the same one. So none is lost."""
    return drawn(cells, start, end, old, start, end) and distinct(cells, start, end)


def selection(
    cells: Cells, out: int, out_end: int, old: Cells, start: int, end: int, test: Test
) -> bool:
    """The new run is exactly the old run's cells that pass the test, in their order."""
    return (
        drawn(cells, out, out_end, old, start, end)
        and ascends(cells, out, out_end, origin)
        and every(cells, out, out_end, test)
        and all(keeps(cells, out, out_end, old[at]) for at in range(start, end) if test(old[at]))
    )


def covered(cells: Cells, out: int, out_end: int, old: Cells, start: int, end: int) -> bool:
    """Each element of the old run has its key in the new one, with no higher priority."""
    return all(
        any(
            cells[to][KEY] == old[at][KEY] and cells[to][PRIORITY] <= old[at][PRIORITY]
            for to in range(out, out_end)
        )
        for at in range(start, end)
    )
