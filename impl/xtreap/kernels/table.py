"""The table of retired keys: 2^bits slots from address `table`, probed linearly.

A slot is the cell (state, key), so no key is reserved. At least one slot is always free.
"""

from typing import Final

from xtreap.kernels.cells import KEY, Cells, kernel, load, store

STATE: Final = 0
FREE: Final = 0
RETIRED: Final = 1


@kernel
def scramble(word: int) -> int:
    """A bijection on 32 bits, in which each input bit reaches every output bit."""
    word = ((word >> 16) ^ word) * 0x45D9F3B & 0xFFFFFFFF
    word = ((word >> 16) ^ word) * 0x45D9F3B & 0xFFFFFFFF
    return (word >> 16) ^ word


@kernel
def home(key: int, bits: int) -> int:
    """The slot at which a key's probe starts.

    It is the hash's top bits, so slots keep their order when the table doubles: a rehash is a scan.
    """
    upper = scramble((key >> 32) & 0xFFFFFFFF)
    mixed = scramble((key & 0xFFFFFFFF) ^ upper)
    return ((mixed << 30) | (upper >> 2)) >> (62 - bits)


@kernel
def probe(cells: Cells, table: int, bits: int, key: int) -> int:
    """The address of the key's slot, or of the free slot where it belongs."""
    slot = home(key, bits)
    while True:
        state, held = load(cells, table + slot)
        if state == FREE or held == key:
            return table + slot
        slot = (slot + 1) % (1 << bits)


@kernel
def is_retired(cells: Cells, table: int, bits: int, key: int) -> bool:
    return load(cells, probe(cells, table, bits, key))[STATE] == RETIRED


@kernel
def retire(cells: Cells, table: int, bits: int, key: int) -> bool:
    """Retire a key. Return whether that is news."""
    slot = probe(cells, table, bits, key)
    if load(cells, slot)[STATE] == RETIRED:
        return False
    store(cells, slot, (RETIRED, key))
    return True


@kernel
def retire_all(cells: Cells, table: int, bits: int, start: int, end: int) -> int:
    """Retire each key of a run. Return for how many that is news."""
    news = 0
    for at in range(start, end):
        news += 1 if retire(cells, table, bits, load(cells, at)[KEY]) else 0
    return news


@kernel
def rehash(cells: Cells, start: int, end: int, table: int, bits: int) -> None:
    """Retire in `table` each key that is retired in the slots from `start` to `end`."""
    for at in range(start, end):
        state, key = load(cells, at)
        if state == RETIRED:
            retire(cells, table, bits, key)


@kernel
def drop_retired(cells: Cells, table: int, bits: int, start: int, end: int) -> int:
    """Remove the ghosts from a run, keeping its order. Return its new end."""
    out = start
    for at in range(start, end):
        element = load(cells, at)
        if not is_retired(cells, table, bits, element[KEY]):
            store(cells, out, element)
            out += 1
    return out
