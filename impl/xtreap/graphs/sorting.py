"""A stable radix sort in a memory. A binary merge sort would exceed the theorems' bound."""

from itertools import pairwise
from typing import Final

from xtreap.kernels import arcs, runs
from xtreap.memory.base import Memory, Run
from xtreap.memory.pager import PIECE
from xtreap.structure.workspace import Workspace, view

# More streams than this outrun the processor's own caches, and save few passes.
MAX_DIGIT_BITS: Final = 8
# Under a RAM limit a stream keeps this many cells in RAM, and all of them may take half the limit.
STREAM_CELLS: Final = PIECE // 16


def digit_bits_for(lam: float) -> int:
    """A pass writes at most √λ streams. A cache of 2λ ≥ 2B² elements has a block for each."""
    return min(MAX_DIGIT_BITS, max(1, (int(lam).bit_length() - 1) // 2))


def sort_low_bits(space: Workspace, run: Run, bits: int, digit_bits: int) -> Run:
    """Consume a run, and return it sorted by its keys' low `bits`, `digit_bits` in a pass.

    A long run is first cut by its highest digit. Its parts then need less spare room, and those
    that fit a cache are finished while they are there.
    """
    memory, out = space.memory, space.allocate(run.length)
    out.length = run.length
    top = _digits(bits, digit_bits)[-1]
    is_short = run.length < 4**digit_bits
    if memory.resident and _outgrows(memory, run.length):
        is_short = False
        top = min(top, max(1, (memory.resident // (2 * STREAM_CELLS)).bit_length() - 1))
    if bits > top and is_short:
        memory.call(runs.copy, run.start, run.end, out.start)
        ends = [out.end]
    else:
        bits -= top
        counters = space.allocate(1 << top)
        _distribute(memory, run.start, run.length, bits, top, counters, out.start)
        ends = memory.get(counters.start, counters.start + (1 << top))[0].tolist()
        space.free(counters)
    space.free(run)
    if bits:
        _sort_parts(space, [out.start, *ends], bits, digit_bits)
    return out


def _digits(bits: int, most: int) -> list[int]:
    """As few widths as add up to `bits`, all about equal."""
    passes = -(-bits // most)
    return [(bits + digit) // passes for digit in range(passes)]


def _outgrows(memory: Memory, length: int) -> bool:
    return memory.resident is not None and 4 * length > memory.resident


def _sort_parts(space: Workspace, bounds: list[int], bits: int, digit_bits: int) -> None:
    parts, digits = [], _digits(bits, digit_bits)
    for start, end in pairwise(bounds):
        if _outgrows(space.memory, end - start):
            part = sort_low_bits(space, view(start, end), bits, digit_bits)
            space.memory.call(runs.copy, part.start, part.end, start)
            space.free(part)
        elif end - start > 1:
            parts.append((start, end - start))
    spare = space.allocate(max((length for _, length in parts), default=0))
    counters = space.allocate(1 << digits[-1])
    for start, length in parts:
        here, there, shift = start, spare.start, 0
        for digit in digits:
            _distribute(space.memory, here, length, shift, digit, counters, there)
            here, there, shift = there, here, shift + digit
        if here != start:
            space.memory.call(runs.copy, here, here + length, start)
    space.free(counters)
    space.free(spare)


def _distribute(
    memory: Memory, start: int, length: int, shift: int, digit: int, counters: Run, out: int
) -> None:
    mask = (1 << digit) - 1
    memory.call(arcs.distribute, start, start + length, shift, mask, counters.start, out)
