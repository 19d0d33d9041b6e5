"""The hash table. Nothing here depends on how well `home` spreads the keys."""

from collections.abc import Callable
from functools import lru_cache

from xtreap.kernels.cells import KEY, Cells
from xtreap.kernels.contracts.contract import Contract
from xtreap.kernels.contracts.predicates import SLOT, Test, count, every, marked, run_as, some
from xtreap.kernels.table import FREE, RETIRED, STATE
from xtreap.kernels.table import home as home_of


def on_the_way(start: int, at: int, stop: int) -> bool:
    """A probe from `start`, which wraps around, passes `at` before it reaches `stop`."""
    return start <= at < stop or at < stop < start or stop < start <= at


_home = lru_cache(maxsize=2**14)(home_of)


def _probes_reach(cells: Cells, table: int, bits: int) -> bool:
    slots = [cells[at] for at in range(table, table + (1 << bits))]
    for stop, (state, key) in enumerate(slots):
        at = stop if state == FREE else _home(key, bits)
        while at != stop:
            if slots[at][STATE] == FREE or slots[at][KEY] == key:
                return False
            at = (at + 1) % len(slots)
    return True


@run_as(_probes_reach)
def is_table(cells: Cells, table: int, bits: int) -> bool:
    """On the way from a key's home to its slot, each slot has another key."""
    return all(
        cells[at][STATE] != FREE and cells[at][KEY] != cells[stop][KEY]
        for stop in range(table, table + (1 << bits))
        for at in range(table, table + (1 << bits))
        if marked(stop, SLOT)
        and marked(at, SLOT)
        and cells[stop][STATE] != FREE
        and on_the_way(table + home_of(cells[stop][KEY], bits), at, stop)
    )


def every_slot(cells: Cells, table: int, table_end: int, test: Test) -> bool:
    return all(test(cells[at]) for at in range(table, table_end) if marked(at, SLOT))


def free_slots(cells: Cells, table: int, stop: int) -> int:
    return count(cells, table, stop, lambda slot: slot[STATE] == FREE)


def has_room(cells: Cells, table: int, table_end: int) -> bool:
    return some(cells, table, table_end, lambda slot: slot[STATE] == FREE)


def is_record(cells: Cells, table: int, bits: int) -> bool:
    return is_table(cells, table, bits) and every(
        cells,
        table,
        table + (1 << bits),
        lambda slot: slot[STATE] == FREE or slot[STATE] == RETIRED,
    )


def is_recorded(cells: Cells, table: int, bits: int, key: int) -> bool:
    return not every_slot(cells, table, table + (1 << bits), lambda slot: slot != (RETIRED, key))


def gained(cells: Cells, old: Cells, table: int, bits: int, test: Callable[[int], bool]) -> bool:
    """Only free slots have changed, each to a retired key that passes the test."""
    return all(
        cells[at] == old[at]
        or (old[at][STATE] == FREE and cells[at][STATE] == RETIRED and test(cells[at][KEY]))
        for at in range(table, table + (1 << bits))
        if marked(at, SLOT)
    )


scramble = Contract(
    "It maps 32 bits to 32 bits.",
    example=([], (7,)),
    requires="0 <= word < 1 << 32",
    ensures="0 <= result < 1 << 32",
)

home = Contract(
    "It maps every key to a slot of the table.",
    example=([], (-7, 3)),
    requires="0 <= bits <= 62",
    ensures="0 <= result < 1 << bits",
)

_TABLE = """
        table_end = table + (1 << bits)
        has = lambda cells, key: is_recorded(cells, table, bits, key)
"""
_EMPTY = [(FREE, 0)] * 4
_RECORD = "0 <= bits <= 48 and is_record(cells, table, bits)"
_WITH_RUN = f"{_RECORD} and apart(table, table_end, start, end)"

probe = Contract(
    "It stops at the first slot from the key's home that is free or has the key.",
    example=(_EMPTY, (0, 2, 7)),
    where="""
        table_end = table + (1 << bits)
        first = table + home(key, bits)
        way = lambda stop: stop - first if first <= stop else stop - first + (1 << bits)
        passed = lambda stop: all(
            cells[at][STATE] != FREE and cells[at][KEY] != key
            for at in range(table, table_end)
            if on_the_way(first, at, stop)
        )
    """,
    requires="0 <= bits <= 48 and has_room(cells, table, table_end)",
    reads="(table, table_end)",
    ensures="""
        table <= result < table_end and marked(result, SLOT) and passed(result)
        cells[result][STATE] == FREE or cells[result][KEY] == key
    """,
    accesses="way(result) + 1",
)

is_retired = Contract(
    "It says whether any slot has the key.",
    example=(_EMPTY, (0, 2, 7)),
    where=_TABLE,
    requires=f"{_RECORD} and has_room(cells, table, table_end)",
    reads="(table, table_end)",
    ensures="result == has(cells, key)",
)

retire = Contract(
    "The table gains the key and nothing else, and it says whether the key was new.",
    example=(_EMPTY, (0, 2, 7)),
    where=_TABLE,
    requires=f"{_RECORD} and has_room(cells, table, table_end)",
    reads="(table, table_end)",
    writes="(table, table_end)",
    ensures="""
        is_record(cells, table, bits) and result == (not has(old, key))
        has(cells, key) and gained(cells, old, table, bits, lambda new: new == key)
        free_slots(cells, table, table_end) == free_slots(old, table, table_end) - result
    """,
)

retire_all = Contract(
    "The table gains the run's keys and no others, and it says how many were new.",
    example=([*_EMPTY, (0, 7), (0, 7)], (0, 2, 4, 6)),
    where=_TABLE
    + """
        done = lambda cells, stop, news: (
            is_record(cells, table, bits)
            and every(old, start, stop, lambda cell: has(cells, cell[KEY]))
            and gained(cells, old, table, bits, lambda new:
                some(old, start, stop, lambda cell: cell[KEY] == new))
            and free_slots(cells, table, table_end) == free_slots(old, table, table_end) - news
        )
    """,
    requires=f"{_WITH_RUN} and free_slots(cells, table, table_end) >= end - start",
    reads="(table, table_end), (start, end)",
    writes="(table, table_end)",
    ensures="done(cells, end, result)",
)

rehash = Contract(
    "The table gains exactly the keys that are retired in the old slots.",
    example=([*_EMPTY, (RETIRED, 7), (FREE, 8)], (4, 6, 0, 2)),
    where=_TABLE
    + """
        held = lambda stop: count(old, start, stop, lambda slot: slot[STATE] == RETIRED)
        done = lambda cells, stop: (
            is_record(cells, table, bits)
            and every(old, start, stop, lambda slot: slot[STATE] != RETIRED
            or has(cells, slot[KEY]))
            and gained(cells, old, table, bits, lambda new: holds(old, start, stop, (RETIRED, new)))
            and free_slots(cells, table, table_end)
                >= free_slots(old, table, table_end) - held(stop)
        )
    """,
    requires=f"{_WITH_RUN} and free_slots(cells, table, table_end) >= held(end)",
    reads="(table, table_end), (start, end)",
    writes="(table, table_end)",
    ensures="done(cells, end)",
)

drop_retired = Contract(
    "Exactly the elements whose keys are not retired stay, in their order.",
    example=([*_EMPTY, (0, 7)], (0, 2, 4, 5)),
    where=_TABLE + "        live = lambda cell: not has(old, cell[KEY])",
    requires=f"{_WITH_RUN} and has_room(cells, table, table_end)",
    reads="(table, table_end), (start, end)",
    writes="(start, end)",
    ensures="start <= result <= end and selection(cells, start, result, old, start, end, live)",
)
