"""The classic buffered repository tree: a binary tree over the keys, with a block at each node.

It is cache-aware and knows its keys beforehand, 0 to `keys` - 1, so it needs no rebalancing and
has a leaf for each key. Insert costs O(log(keys) / B) transfers, and Extract O(log(keys) + K/B).

Node i has children 2i and 2i + 1, and is the block at `tree + i * size`. A block's first cell is
(elements in it, next block). Only a leaf has next blocks; they are full, and 0 ends the list.
"""

import numpy as np

from xtreap.kernels import runs
from xtreap.kernels.cells import KEY, Cell, Cells, kernel, load, store
from xtreap.memory.base import Memory, Words


@kernel
def sift(cells: Cells, start: int, end: int, key: int) -> int:
    """Swap the cells with this key to the end of an unsorted run. Return where they start."""
    for at in range(end - 1, start - 1, -1):
        element = load(cells, at)
        if element[KEY] == key:
            end -= 1
            store(cells, at, load(cells, end))
            store(cells, end, element)
    return end


@kernel
def add(cells: Cells, block: int, size: int, element: Cell, spare: int) -> int:
    """Add an element to a block. A full leaf first moves to `spare`. Return the next spare."""
    count, link = load(cells, block)
    if count == size - 1:
        runs.copy(cells, block, block + size, spare)
        count, link, spare = 0, spare, spare + size
    store(cells, block + 1 + count, element)
    store(cells, block, (count + 1, link))
    return spare


@kernel
def empty_root(cells: Cells, tree: int, size: int, height: int, spare: int) -> int:
    """Pass the root's elements to its children, emptying each full inner node on the way first."""
    node, depth = 1, 0
    while node > 0:
        block = tree + node * size
        count = load(cells, block)[0]
        if count == 0:
            node, depth = node // 2, depth - 1
            continue
        element = load(cells, block + count)
        child = ((1 << height) + element[KEY]) >> (height - depth - 1)
        if depth + 1 < height and load(cells, tree + child * size)[0] == size - 1:
            node, depth = child, depth + 1
        else:
            spare = add(cells, tree + child * size, size, element, spare)
            store(cells, block, (count - 1, 0))
    return spare


@kernel
def insert(
    cells: Cells, tree: int, size: int, height: int, start: int, end: int, spare: int
) -> int:
    for at in range(start, end):
        if load(cells, tree + size)[0] == size - 1:
            spare = empty_root(cells, tree, size, height, spare)
        add(cells, tree + size, size, load(cells, at), spare)
    return spare


@kernel
def extract(cells: Cells, tree: int, size: int, height: int, key: int, out: int) -> int:
    """Move a key's elements from its leaf and the path above it to `out`. Return their end."""
    node = (1 << height) + key
    while node > 0:
        block = tree + node * size
        count, link = load(cells, block)
        end = block + 1 + count
        first = sift(cells, block + 1, end, key)
        if first < end:
            out = runs.copy(cells, first, end, out)
            store(cells, block, (first - block - 1, 0))
        while link > 0:
            out = runs.copy(cells, link + 1, link + size, out)
            link = load(cells, link)[1]
        node //= 2
    return out


class BinaryRepositoryTree:
    """For at most `inserts` elements in all. `block` is B; one cell of each is its header."""

    def __init__(self, memory: Memory, block: int, keys: int, inserts: int) -> None:
        self._memory, size = memory, max(2, block)
        height = max(1, (keys - 1).bit_length())
        nodes = 2 << height
        room = memory.allocate(size * (nodes + 2 + inserts // (size - 1)))
        tree = room.start + -room.start % size
        memory.call(runs.fill, tree, tree + nodes * size, (0, 0))
        self._tree = tree, size, height
        self._spare = tree + nodes * size
        self._scratch = memory.allocate(max(inserts, 1)).start

    def insert_many(self, keys: Words, values: Words) -> None:
        """A batch is staged a few blocks at a time, which stay in the cache."""
        memory, scratch, size = self._memory, self._scratch, 4 * self._tree[1]
        for start in range(0, len(keys), size):
            part = keys[start : start + size]
            memory.put(scratch, values[start : start + size], part)
            self._spare = memory.call(
                insert, *self._tree, scratch, scratch + len(part), self._spare
            )

    def extract(self, key: int) -> Words:
        end = self._memory.call(extract, *self._tree, key, self._scratch)
        return np.sort(self._memory.get(self._scratch, end)[0])
