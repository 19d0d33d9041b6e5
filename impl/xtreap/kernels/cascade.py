"""Fractional cascading: building lookahead pointers, and the Search that follows them.

A *lookahead* is a run of cells (pointer, key): a search for any larger key may go on from that
pointer. Its first cell serves every key, so that cell's own key means nothing. A pointer is the
address of a guide's entry, or `NOWHERE`.

A buffer's *guide* weaves a lookahead together with every `stride`-th key of the buffer. An entry is
two cells, (address in the buffer, key) and (pointer, the buffer's end). After the first entry the
keys ascend strictly. A cell with the largest key follows the last entry.

A *hit* is the cell (start, end) of a key's live elements in one run.
"""

from typing import Final

from xtreap.kernels.cells import INT_MAX, KEY, Cells, kernel, load, store
from xtreap.kernels.multiset import RADIX, VALUE, bisect

ENTRY: Final = 2
NOWHERE: Final = -1


@kernel
def sample(cells: Cells, guide: int, guide_end: int, stride: int, fence: int, out: int) -> int:
    """Write a lookahead to every `stride`-th entry of a guide whose keys are above `fence`.

    Return the lookahead's end.
    """
    store(cells, out, (guide, fence))
    out += 1
    entry = guide + ENTRY * stride
    while entry < guide_end:
        store(cells, out, (entry, load(cells, entry)[KEY]))
        entry += ENTRY * stride
        out += 1
    return out


@kernel
def weave(
    cells: Cells, start: int, end: int, stride: int, ahead: int, ahead_end: int, guide: int
) -> int:
    """Write the guide for a sorted run and a lookahead. Return the end of its entries."""
    pointer, key = load(cells, ahead)
    store(cells, guide, (start, key))
    store(cells, guide + 1, (pointer, end))
    ahead += 1
    out = guide
    while start + stride < end or ahead < ahead_end:
        previous = key
        own = start + stride < end
        if own:
            key = load(cells, start + stride - 1)[KEY]
        if own and (ahead == ahead_end or key <= load(cells, ahead)[KEY]):
            start += stride
        else:
            pointer, key = load(cells, ahead)
            ahead += 1
        # Equal keys share one entry, so that no search walks along a key's duplicates.
        if out == guide or key != previous:
            out += ENTRY
        store(cells, out, (start, key))
        store(cells, out + 1, (pointer, end))
    store(cells, out + ENTRY, (0, INT_MAX))
    return out + ENTRY


@kernel
def note_hit(cells: Cells, first: int, end: int, key: int, tombstone: int, hits: int) -> int:
    """Write a hit if the key has live elements from `first` on. Return the hits' end."""
    last = first
    while last < end and load(cells, last)[KEY] == key and load(cells, last)[VALUE] != tombstone:
        last += 1
    if last == first:
        return hits
    store(cells, hits, (first, last))
    return hits + 1


@kernel
def search_stack(cells: Cells, end: int, length: int, key: int, tombstone: int, hits: int) -> int:
    """Bisect each run of a stack (see `multiset.settle`). Return the hits' end."""
    unit = 1
    while unit <= length:
        start, stop = end - length + length % unit, end - length + length % (unit * RADIX)
        hits = note_hit(cells, bisect(cells, start, stop, key), stop, key, tombstone, hits)
        unit *= RADIX
    return hits


@kernel
def search_guides(cells: Cells, entry: int, key: int, tombstone: int, hits: int) -> int:
    """Follow the pointers from an entry through every buffer after it. Return the hits' end."""
    while entry != NOWHERE:
        while load(cells, entry + ENTRY)[KEY] < key:
            entry += ENTRY
        first = load(cells, entry)[0]
        entry, end = load(cells, entry + 1)
        while first < end and load(cells, first)[KEY] < key:
            first += 1
        hits = note_hit(cells, first, end, key, tombstone, hits)
    return hits


@kernel
def count_hits(cells: Cells, hits: int, hits_end: int) -> int:
    count = 0
    for hit in range(hits, hits_end):
        first, last = load(cells, hit)
        count += last - first
    return count


@kernel
def gather_hits(cells: Cells, hits: int, hits_end: int, out: int) -> int:
    """Write the cell (key, value) for each element that was hit. Return the output's end."""
    for hit in range(hits, hits_end):
        first, last = load(cells, hit)
        for at in range(first, last):
            value, key = load(cells, at)
            store(cells, out, (key, value))
            out += 1
    return out


@kernel
def strike_hits(cells: Cells, hits: int, hits_end: int, tombstone: int) -> None:
    for hit in range(hits, hits_end):
        first = load(cells, hit)[0]
        store(cells, first, (tombstone, load(cells, first)[KEY]))
