"""What the contracts say about a key's way through a repository tree.

The way has the runs of the stack, and the buffers to which the guides lead. In each, the key's
*match* spans its live elements from the first cell whose key is not less. Witnesses name the way.
"""

from collections.abc import Callable
from typing import Final

from xtreap.kernels.cascade import ENTRY, NOWHERE
from xtreap.kernels.cells import KEY, Cell, Cells
from xtreap.kernels.contracts.predicates import every, first_where
from xtreap.kernels.multiset import VALUE

# An address, for a key and the number of a run.
Place = Callable[[int, int], int]


def is_wanted(cell: Cell, key: int, tombstone: int) -> bool:
    return cell[KEY] == key and cell[VALUE] != tombstone


def is_match(cells: Cells, run: Cell, first: int, last: int, key: int, tombstone: int) -> bool:
    return (
        run[0] <= first <= last <= run[1]
        and every(cells, run[0], first, lambda cell: cell[KEY] < key)
        and (first == run[1] or cells[first][KEY] >= key)
        and every(cells, first, last, lambda cell: is_wanted(cell, key, tombstone))
        and (last == run[1] or not is_wanted(cells[last], key, tombstone))
    )


def count_hit(first: Place, last: Place, key: int, runs: int) -> int:
    """The runs whose match is not empty."""
    return sum(1 for i in range(runs) if first(key, i) < last(key, i))


def count_matches(first: Place, last: Place, key: int, runs: int) -> int:
    """The elements in all matches."""
    return sum(last(key, i) - first(key, i) for i in range(runs) if first(key, i) < last(key, i))


def match_in(cells: Cells, run: Cell, key: int, tombstone: int) -> Cell:
    """For a witness."""
    first = first_where(cells, *run, lambda cell: cell[KEY] >= key)
    return first, first_where(cells, first, run[1], lambda c: not is_wanted(c, key, tombstone))


def walk(cells: Cells, entry: int, key: int) -> list[tuple[int, int]]:
    """For a witness: the entries at which Search comes to each guide, and leaves it."""
    visits: dict[int, int] = {}
    while entry != NOWHERE and entry not in visits:
        last = entry
        while cells[last + ENTRY][KEY] < key:
            last += ENTRY
        visits[entry] = last
        entry = cells[last + 1][0]
    return list(visits.items())


# For a contract that has defined `stack`, which is (end, length), and `tombstone`.
STACK: Final = """
        stack_run = lambda i: (cut(stack[0], stack[1], i), cut(stack[0], stack[1], i + 1))
        stack_match = witness(lambda key, i: match_in(old, stack_run(i), key, tombstone))
        stack_first = witness(lambda key, i: stack_match(key, i)[0])
        stack_last = witness(lambda key, i: stack_match(key, i)[1])
        is_stack_match = lambda key, i: is_match(
            old, stack_run(i), stack_first(key, i), stack_last(key, i), key, tombstone
        )"""

# For one that has defined `entrance` and `tombstone`. All that the way reads passes `is_aside`.
GUIDES: Final = """
        way = witness(lambda key: walk(old, entrance, key))
        buffers = witness(lambda key: len(way(key)))
        came = witness(lambda key, i: way(key)[i][0] if i < buffers(key) else NOWHERE)
        left = witness(lambda key, i: way(key)[i][1])
        entries_of = lambda key, i: (came(key, i), left(key, i) + ENTRY + 1)
        buffer_start = witness(lambda key, i: old[left(key, i)][0])
        buffer_end = witness(lambda key, i: old[left(key, i) + 1][1])
        elements_of = lambda key, i: (buffer_start(key, i), buffer_end(key, i))
        buffer_match = witness(lambda key, i: match_in(old, elements_of(key, i), key, tombstone))
        buffer_first = witness(lambda key, i: buffer_match(key, i)[0])
        buffer_last = witness(lambda key, i: buffer_match(key, i)[1])
        is_way = lambda key, is_aside: (
            0 <= buffers(key) and came(key, 0) == entrance and came(key, buffers(key)) == NOWHERE
            and all(
                0 <= came(key, i) <= left(key, i) and (left(key, i) - came(key, i)) % ENTRY == 0
                and all(
                    old[at][KEY] < key
                    for at in range(came(key, i) + ENTRY, left(key, i) + 1, ENTRY)
                    if marked(at, SLOT)
                )
                and old[left(key, i) + ENTRY][KEY] >= key
                and old[left(key, i)][0] == buffer_start(key, i)
                and old[left(key, i) + 1] == (came(key, i + 1), buffer_end(key, i))
                and is_match(
                    old, elements_of(key, i), buffer_first(key, i), buffer_last(key, i), key,
                    tombstone,
                )
                and is_aside(came(key, i), left(key, i) + ENTRY + 1)
                and is_aside(buffer_start(key, i), buffer_end(key, i))
                for i in range(buffers(key))
                if marked(i, PART)
            )
        )"""

# For one with the parameters `tree` and `scratch`. The values in a key's matches are *under* it.
TREE: Final = (
    """
        stack, entrance, tombstone = (tree[0], tree[1]), tree[2], tree[3]
        hits, hits_end, values, values_end = scratch"""
    + STACK
    + GUIDES
    + """
        all_under = lambda cells, key, test: all(
            test(cells[at][VALUE])
            for i in range(DIGITS)
            for at in range(stack_first(key, i), stack_last(key, i))
            if marked(i, PART) and marked(at, ELEMENT)
        ) and all(
            test(cells[at][VALUE])
            for i in range(buffers(key))
            for at in range(buffer_first(key, i), buffer_last(key, i))
            if marked(i, PART) and marked(at, ELEMENT)
        )
        is_under = lambda cells, key, value: not all_under(cells, key, lambda other: other != value)
        count_under = lambda key: (
            count_matches(stack_first, stack_last, key, DIGITS)
            + count_matches(buffer_first, buffer_last, key, buffers(key))
        )
        may_look_up = lambda key, is_aside: (
            all(is_stack_match(key, i) for i in range(DIGITS) if marked(i, PART))
            and is_way(key, is_aside)
            and count_hit(stack_first, stack_last, key, DIGITS) <= hits_end - hits
            and count_hit(buffer_first, buffer_last, key, buffers(key)) <= hits_end - hits
            and 0 <= count_under(key) <= 1 << 31
            and 3 * count_under(key) <= 2 * (values_end - values)
        )
        outside_scratch = lambda start, end: (
            beside(start, end, hits, hits_end) and beside(start, end, values, values_end)
        )"""
)
