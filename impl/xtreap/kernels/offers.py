"""The three searches differ only in the priority that an arc offers to its target."""

from typing import Final

from xtreap.kernels.cells import INT_MAX, kernel

BREADTH_FIRST: Final = 0
DEPTH_FIRST: Final = 1
INTEGERS: Final = 2
FLOATS: Final = 3

# Two vertices share a word.
MAX_WIDTH: Final = 31
FRACTION_BITS: Final = 52
INFINITY: Final = 2047 << FRACTION_BITS


@kernel
def offer(rule: int, priority: int, number: int, vertex: int, weight: int) -> int:
    """For an arc from the vertex that was extracted with this priority after `number` others.

    A weight is not negative. Under INTEGERS the priority is negative, and under FLOATS it is below
    INFINITY. `vertex`, `number` and a depth are below 2^MAX_WIDTH.
    """
    if rule == INTEGERS:
        return priority + weight
    if rule == FLOATS:
        return INT_MAX if weight == INFINITY else add_floats(priority, weight)
    if rule == BREADTH_FIRST:
        return (((priority >> MAX_WIDTH) + 1) << MAX_WIDTH) + vertex
    return -((number << MAX_WIDTH) + vertex)


@kernel
def add_floats(first: int, second: int) -> int:
    """The bits of the sum of two floats, given as bits from 0 to below INFINITY.

    Kernels have only integers, so this rounds as IEEE 754 does: to the nearest, and ties to even.
    """
    large, small = max(first, second), min(first, second)
    scale, lower = max(0, (large >> FRACTION_BITS) - 1), max(0, (small >> FRACTION_BITS) - 1)
    gap = min(60, scale - lower)
    # Three more bits decide the rounding. The last says whether anything was cut off.
    addend = (small - (lower << FRACTION_BITS)) << 3
    cut = 1 if addend >> gap << gap != addend else 0
    total = ((large - (scale << FRACTION_BITS)) << 3) + (addend >> gap | cut)
    if total >= 1 << (FRACTION_BITS + 4):
        total, scale = total >> 1 | total & 1, scale + 1
    rounded = (total + 3 + (total >> 3 & 1)) >> 3
    return (scale << FRACTION_BITS) + min(rounded, INFINITY - (scale << FRACTION_BITS))
