"""What each kernel of the tree may cost, from the sizes that it was really given.

Amounts are in cells, B to a transfer. A block is charged when it is read and when it becomes dirty,
so reading a run is one scan and writing it two. A stretch of n cells touches up to n/B + 2 blocks.
"""

from collections.abc import Sequence
from typing import Final, NamedTuple

from xtreap.kernels.cascade import ENTRY
from xtreap.kernels.cells import Cell
from xtreap.kernels.multiset import RADIX
from xtreap.memory.simulated import Cache

READ: Final = 1
WRITE: Final = 2
MOVE: Final = READ + WRITE
ENDS: Final = 2  # the blocks at the two ends of a stretch


class Price(NamedTuple):
    """`passes` are scans of elements. `overhead` is for pointers and for the ends of stretches."""

    passes: int
    overhead: int


def merge(cache: Cache, runs: Sequence[Cell], written: int) -> Price:
    """A merge reads its runs and writes their live elements, once.

    A key with very many elements can push the other runs' next blocks out of the cache.
    """
    read = sum(end - start for start, end in runs)
    evictions = 2 * (read + written) // cache.memory
    return Price(READ * read + WRITE * written, merge_ends(cache, len(runs)) * (1 + evictions))


def merge_ends(cache: Cache, runs: int) -> int:
    """The ends of the runs, of the output and of the cursors, and the cursors themselves."""
    return ENDS * (READ * runs + 2 * WRITE) * cache.block + WRITE * runs


def divide(cache: Cache, passed: int) -> Price:
    """Finding where a key range ends reads the range once."""
    return Price(READ * passed, ENDS * cache.block)


def weave(cache: Cache, elements: int, lookahead: int, guide: int) -> Price:
    """Making a guide reads the elements and the lookahead, and writes the guide."""
    ends = ENDS * (2 * READ + WRITE) * cache.block
    return Price(READ * elements, READ * lookahead + WRITE * (guide + 1) + ends)


def sample(cache: Cache, guide: int, written: int) -> Price:
    """Sampling a guide reads a block for each pointer but the first, or the guide if less."""
    read = min((written - 1) * cache.block, guide + ENDS * cache.block)
    return Price(0, read + WRITE * (written + ENDS * cache.block))


def copy(cache: Cache, cells: int) -> Price:
    """Copying pointers, or an inbox that grows, reads and writes them once."""
    return Price(0, MOVE * (cells + ENDS * cache.block))


def sort(cache: Cache, cells: int) -> int:
    """Sorting at most λ elements stays in the cache: it dirties them and half as many more."""
    return WRITE * (cells + (cells + 1) // 2 + 2 * ENDS * cache.block)


def settle(cache: Cache, old: int, new: int) -> int:
    """Settling the inbox dirties the runs that change, and spare room for their newer part."""
    unit = 1
    while new - new % (unit * RADIX) > old:
        unit *= RADIX
    changed, newer = new % (unit * RADIX), new - old + old % unit
    return WRITE * (changed + newer + 2 * ENDS * cache.block)


def search_stack(cache: Cache, length: int, found: int) -> int:
    """Searching the inbox bisects each run, and reads what it finds."""
    cost, unit = READ * found + WRITE * ENDS * cache.block, 1
    while unit <= length:
        if run := length % (unit * RADIX) - length % unit:
            cost += bisect(cache, run) + ENDS * cache.block + WRITE
        unit *= RADIX
    return cost


def bisect(cache: Cache, cells: int) -> int:
    return ((cells // cache.block).bit_length() + ENDS) * cache.block


def search_guides(cache: Cache, stride: int, buffers: int, found: int) -> int:
    """A Search reads a stride of guide and of elements in each buffer, and what it finds."""
    each = (ENTRY + 1) * (stride + 1) + 2 * ENDS * cache.block + WRITE
    return buffers * each + READ * found + WRITE * ENDS * cache.block


def take(cache: Cache, hits: int, found: int) -> int:
    """The elements found are copied and read out, and the first in each run is struck."""
    lists = 3 * (hits + ENDS * cache.block) + (WRITE + READ) * ENDS * cache.block
    return (MOVE + READ) * found + hits * (ENDS + WRITE) * cache.block + lists
