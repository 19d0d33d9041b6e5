"""A screen stands before a table of retired keys, and turns most other keys away.

It is a Bloom filter of 2^bits cells from address `screen`, each (0, 0) at first. A key sets a few
bits in one cell, its `home`. So screens and tables have their keys in the same order.
"""

from typing import Final

from xtreap.kernels.cells import KEY, Cell, Cells, kernel, load, store
from xtreap.kernels.table import RETIRED, home, is_retired, retire, scramble

# A key's home among this many bits is its place in the order of every table and screen.
ORDER_BITS: Final = 62


@kernel
def three_bits(word: int) -> int:
    """From one to three of the lowest 63 bits, chosen by a word that is not negative."""
    return 1 << word % 63 | 1 << word // 63 % 63 | 1 << word // 3969 % 63


@kernel
def pattern(key: int) -> Cell:
    """The bits that a key sets."""
    first = scramble((key & 0xFFFFFFFF) ^ scramble((key >> 32) & 0xFFFFFFFF) ^ 0x5BD1E995)
    return three_bits(first), three_bits(scramble(first))


@kernel
def mark(cells: Cells, start: int, end: int, screen: int, bits: int) -> None:
    """Set the bits of each key that is retired in a table's slots from `start` to `end`."""
    for at in range(start, end):
        state, key = load(cells, at)
        if state == RETIRED:
            place = screen + home(key, bits)
            held, wanted = load(cells, place), pattern(key)
            store(cells, place, (held[0] | wanted[0], held[1] | wanted[1]))


@kernel
def passes(cells: Cells, screen: int, bits: int, key: int) -> bool:
    """Whether all of the key's bits are set, as they are once it was marked."""
    held, wanted = load(cells, screen + home(key, bits)), pattern(key)
    return held[0] & wanted[0] == wanted[0] and held[1] & wanted[1] == wanted[1]


@kernel
def locate(cells: Cells, start: int, end: int, out: int) -> None:
    """Write (key, its place in the order) to `out` for each element of a run."""
    for at in range(start, end):
        key = load(cells, at)[KEY]
        store(cells, out + at - start, (key, home(key, ORDER_BITS)))


@kernel
def sift(cells: Cells, screen: int, bits: int, start: int, end: int, out: int) -> int:
    """Of the cells that `locate` wrote, copy those that pass to `out`, with their words swapped.

    Return the output's end.
    """
    for at in range(start, end):
        key, place = load(cells, at)
        if passes(cells, screen, bits, key):
            store(cells, out, (place, key))
            out += 1
    return out


@kernel
def confirm(
    cells: Cells, table: int, bits: int, start: int, end: int, found: int, found_bits: int
) -> int:
    """Retire in the table `found` each key of a run that is retired in `table`. Return how many.

    `found` has more free slots than the run has cells.
    """
    count = 0
    for at in range(start, end):
        key = load(cells, at)[KEY]
        if is_retired(cells, table, bits, key):
            retire(cells, found, found_bits, key)
            count += 1
    return count
