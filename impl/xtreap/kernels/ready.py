"""The head's index of its log, which finds the least live element up to a limit.

The log starts with `loaded` elements in ascending order, of which those before `first` are dead.
Later ones up to the limit are in a heap. A table, probed as in `table`, has a slot (state, key)
for each key that came or was killed since. The state is twice (1 + the position of the key's least
later element, or 0 if none is live), plus `KILLED` if its loaded element is dead. `room` counts
the slots that may still be taken; once it is 0 the index is incomplete, and must be built anew.
"""

from typing import Final

from xtreap.kernels.cells import HIGHEST, KEY, Cell, Cells, kernel, load, store
from xtreap.kernels.heap import pop, push
from xtreap.kernels.table import FREE, STATE, probe

KILLED: Final = 1


@kernel
def enter(
    cells: Cells,
    log: int,
    seen: int,
    length: int,
    limit: Cell,
    table: int,
    bits: int,
    room: int,
    heap: int,
    size: int,
) -> tuple[int, int]:
    """Index the log's elements up to `limit`, from position `seen` on. Return room and size."""
    for position in range(seen, length):
        element = load(cells, log + position)
        if room > 0 and element <= limit:
            slot = probe(cells, table, bits, element[KEY])
            state = load(cells, slot)[STATE]
            room -= 1 if state == FREE else 0
            if state < 2 or element < load(cells, log + state // 2 - 1):
                store(cells, slot, (2 * (position + 1) + state % 2, element[KEY]))
                push(cells, heap, size, element)
                size += 1
    return room, size


@kernel
def forget(
    cells: Cells, log: int, first: int, loaded: int, table: int, bits: int, room: int, key: int
) -> tuple[int, int]:
    """Make all indexed elements of a key dead. Return `first` and the room.

    The first loaded element is just passed, so extracting in order takes no slot.
    """
    slot = probe(cells, table, bits, key)
    free = load(cells, slot)[STATE] == FREE
    if free and first < loaded and load(cells, log + first)[KEY] == key:
        return first + 1, room
    if room > 0 and (first < loaded or not free):
        store(cells, slot, (KILLED, key))
        room -= 1 if free else 0
    return first, room


@kernel
def least_live(
    cells: Cells, log: int, first: int, loaded: int, table: int, bits: int, heap: int, size: int
) -> tuple[int, int, Cell]:
    """Pass the dead at the start of the loaded elements and of the heap.

    Return `first`, the heap's size and, if either has any left, the least element.
    """
    least = HIGHEST
    while size > 0:
        element = load(cells, heap)
        state = load(cells, probe(cells, table, bits, element[KEY]))[STATE]
        if state >= 2 and load(cells, log + state // 2 - 1) == element:
            least = element
            break
        pop(cells, heap, size)
        size -= 1
    while first < loaded:
        element = load(cells, log + first)
        if load(cells, probe(cells, table, bits, element[KEY]))[STATE] % 2 != KILLED:
            return first, size, element if element < least else least
        first += 1
    return first, size, least


@kernel
def catch_up(
    cells: Cells,
    log: int,
    first: int,
    loaded: int,
    seen: int,
    length: int,
    kill: int,
    kills_end: int,
    limit: Cell,
    table: int,
    bits: int,
    room: int,
    heap: int,
    size: int,
) -> tuple[int, int, int, Cell]:
    """Index the new elements and kills in the order in which they came.

    Return the room, and what `least_live` does.
    """
    for at in range(kill, kills_end):
        word, key = load(cells, at)
        room, size = enter(cells, log, seen, -word, limit, table, bits, room, heap, size)
        seen = -word
        first, room = forget(cells, log, first, loaded, table, bits, room, key)
    room, size = enter(cells, log, seen, length, limit, table, bits, room, heap, size)
    first, size, least = least_live(cells, log, first, loaded, table, bits, heap, size)
    return room, first, size, least


@kernel
def pop_live(
    cells: Cells,
    log: int,
    first: int,
    loaded: int,
    table: int,
    bits: int,
    heap: int,
    size: int,
    out: int,
    out_end: int,
) -> tuple[int, int, int]:
    """Move the least live elements to `out`, as far as `out_end`, and forget their keys.

    That takes no slot. Return `first`, the heap's size and the output's end.
    """
    while out < out_end:
        first, size, least = least_live(cells, log, first, loaded, table, bits, heap, size)
        if first == loaded and size == 0:
            break
        store(cells, out, least)
        out += 1
        slot = probe(cells, table, bits, least[KEY])
        if load(cells, slot)[STATE] == FREE:
            first += 1
        else:
            store(cells, slot, (KILLED, least[KEY]))
    return first, size, out
