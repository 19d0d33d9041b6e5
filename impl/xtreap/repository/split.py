"""Where a Split cuts: always between two different keys, so that a key has one sub-box.

The cuts are found before anything is merged, so a Split moves each element once.
"""

from collections.abc import Iterator
from typing import NamedTuple

from xtreap.kernels import multiset
from xtreap.kernels.cells import INT_MAX, KEY
from xtreap.memory.base import Memory
from xtreap.repository.batch import Batch, Span, divide, size_of


class Piece(NamedTuple):
    batch: Batch
    last_key: int  # Its range ends here, and starts after the piece before.
    is_pile: bool = False


def cut(memory: Memory, batch: Batch, first_key: int, last_key: int, most: int) -> Iterator[Piece]:
    """Cover a key range with about equal pieces of a batch.

    A piece has at most `most` cells, or is a pile: one key that has more, alone in its range.
    """
    while (left := size_of(batch)) > most:
        key = key_at(memory, batch, left // -(-left // most))
        if key > first_key:
            before, batch = divide(memory, batch, key - 1)
            if size_of(before):
                yield Piece(before, key - 1)
                first_key = key
                continue
        equal, batch = divide(memory, batch, key)
        is_pile = size_of(equal) > most
        if is_pile and first_key < key:
            yield Piece((), key - 1)
        yield Piece(equal, key, is_pile)
        if key == last_key:
            return
        first_key = key + 1
    yield Piece(batch, last_key)


def key_at(memory: Memory, batch: Batch, rank: int) -> int:
    """The key of the cell that has `rank` others before it when the batch is merged."""
    spans = [Span(start, min(end, start + rank + 1)) for start, end in batch]
    while True:
        start, end = max(spans, key=lambda span: span.length)
        key = memory.read((start + end) // 2)[KEY]
        lower = [Span(span.start, memory.call(multiset.bisect, *span, key)) for span in spans]
        if size_of(lower) > rank:
            spans = lower
            continue
        if key == INT_MAX:
            return key
        higher = [Span(memory.call(multiset.bisect, *span, key + 1), span.end) for span in spans]
        rank -= size_of(spans) - size_of(higher)
        if rank < 0:
            return key
        spans = higher


def exits_for(memory: Memory, exits: Span, first_key: int, last_key: int) -> Span:
    """The part of a lookahead that searches for keys in this range need."""
    start = memory.call(multiset.bisect, exits.start + 1, exits.end, first_key)
    return Span(start - 1, memory.call(multiset.bisect, start, exits.end, last_key))
