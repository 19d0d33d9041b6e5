"""The head's index, in the words of `index`."""

from xtreap.kernels.contracts.contract import Contract
from xtreap.kernels.table import FREE

_TABLE = """
    table_end = table + (1 << bits)
    free = lambda cells: free_slots(cells, table, table_end)
    slots = lambda cells, test: all(
        test(cells[at], old[at]) for at in range(table, table_end) if marked(at, SLOT)
    )
    positions = lambda start, stop, test: all(
        test(at - log, old[at]) for at in range(log + start, log + stop) if marked(at, ELEMENT)
    )
    unkilled = lambda cells, key: is_spared(cells, table, table_end, key)
    later = lambda slot: pointed(old, log, slot)
"""
_INDEX = """
    indexed = lambda cells, size: is_index(cells, table, bits, heap, size, old, log)
    all_are = lambda cells, test: all_later(cells, table, table_end, old, log, test)
    one_is = lambda cells, test: not all_are(cells, lambda cell: not test(cell))
"""
_LEAST = """
    is_least = lambda cells, first, size, least: (
        (first == loaded or marked(log + first, ELEMENT) and unkilled(cells, old[log + first][KEY]))
        and (first == loaded or least <= old[log + first])
        and all_are(cells, lambda cell: size > 0 and cell >= least)
        and (
            first == loaded and size == 0
            or first < loaded and least == old[log + first]
            or one_is(cells, lambda cell: cell == least)
        )
    )
"""
_ENTERING = """
    heap_end = heap + size + length - seen
    below = lambda cells, stop: slots(cells, lambda slot, was: position_of(slot) < stop)
    stands = lambda cells, new: one_is(cells, lambda cell: cell[KEY] == new[KEY] and cell <= new)
    is_new = lambda slot: position_of(slot) >= seen and later(slot) <= limit
    improves = lambda slot, was: (
        slot[KEY] == was[KEY] and slot[STATE] >= 2 and later(slot) <= later(was)
    )
"""
_MAY_ENTER = """
    0 <= bits <= 48 and 0 <= seen <= length and below(cells, seen) and indexed(cells, size)
    0 <= room < free(cells) and apart(table, table_end, heap, heap_end)
    apart(log, log + length, table, table_end) and apart(log, log + length, heap, heap_end)
"""
_LOADED = """
    0 <= first <= loaded and is_loaded(cells, log + first, log + loaded)
    apart(log + first, log + loaded, table, table_end)
"""
_MAY_POP = """
    0 <= bits <= 48 and has_room(cells, table, table_end) and indexed(cells, size)
    apart(table, table_end, heap, heap + size)
    apart(log + first, log + loaded, heap, heap + size)
    slots(cells, lambda slot, was: slot[STATE] < 2 or is_aside(log + position_of(slot)))
"""
# These kernels are given no length of the log: they read it where the slots point.
_POPPING_READS = """(log + first, log + loaded), (table, table_end), (heap, heap + size), *(
    (log + position_of(old[at]), log + position_of(old[at]) + 1)
    for at in range(table, table_end) if marked(at, SLOT) and old[at][STATE] >= 2
)"""
_EMPTY = [(FREE, 0)] * 4

enter = Contract(
    "While room is left, a key's live later element becomes the least of it and its new ones.",
    example=([*_EMPTY, (5, 7), (4, 7), (0, 0), (0, 0)], (4, 0, 2, (9, 0), 0, 2, 3, 6, 0)),
    where=_TABLE
    + _INDEX
    + _ENTERING
    + """
    entered = lambda cells, stop, left, grown: (
        size <= grown <= size + stop - seen and below(cells, stop) and indexed(cells, grown)
        and (left == room or grown > size)
        and 0 <= left <= room and free(cells) - left == free(old) - room
        and (left == 0 or positions(seen, stop, lambda at, new: new > limit or stands(cells, new)))
        and slots(cells, lambda slot, was: slot == was or (
            grown > size and is_new(slot) and slot[STATE] % 2 == was[STATE] % 2
            and (was[STATE] == FREE or slot[KEY] == was[KEY])
            and (was[STATE] < 2 or later(slot) < later(was))
        ))
        and (grown == size or not slots(cells, lambda slot, was: position_of(slot) < seen))
    )
    """,
    requires=_MAY_ENTER,
    reads="(log, log + length), (table, table_end), (heap, heap + size)",
    writes="(table, table_end), (heap, heap_end)",
    ensures="entered(cells, length, result[0], result[1])",
)

forget = Contract(
    "If there was room, no element with the key is live afterwards. No other key is affected.",
    example=([*_EMPTY, (5, 6)], (4, 0, 1, 0, 2, 3, 7)),
    where=_TABLE,
    requires=_LOADED
    + "    0 <= bits <= 48 and is_table(cells, table, bits) and 0 <= room < free(cells)",
    reads="(log + first, log + loaded), (table, table_end)",
    writes="(table, table_end)",
    ensures="""
    is_table(cells, table, bits)
    0 <= result[1] <= room and free(cells) - result[1] == free(old) - room
    result[0] == first or result[0] == first + 1 <= loaded and old[log + first][KEY] == key
    slots(cells, lambda slot, was: (
        slot == was or slot == (KILLED, key) and (was[STATE] == FREE or was[KEY] == key)
    ))
    room == 0 or slots(cells, lambda slot, was: slot[KEY] != key or slot[STATE] < 2)
    room == 0 or positions(result[0], loaded, lambda at, cell:
        cell[KEY] != key or not unkilled(cells, key))
    """,
)

least_live = Contract(
    "Only dead elements are passed, and the least live one is returned if there is any.",
    example=([*_EMPTY, (5, 7), (6, 8)], (5, 0, 1, 0, 2, 4, 1)),
    where=_TABLE + _INDEX + _LEAST + "    is_aside = lambda at: not heap <= at < heap + size",
    requires=_LOADED + _MAY_POP,
    reads=_POPPING_READS,
    writes="(heap, heap + size)",
    ensures="""
    first <= result[0] <= loaded and result[1] <= size and indexed(cells, result[1])
    positions(first, result[0], lambda at, cell: not unkilled(old, cell[KEY]))
    is_least(cells, result[0], result[1], result[2]) and free(cells) == free(old)
    """,
)

catch_up = Contract(
    "If room is left, exactly what no kill reaches stays live, and the least of it is returned.",
    example=(
        [*_EMPTY, (4, 7), (5, 7), (-1, 7), (0, 0), (0, 0)],
        (4, 0, 0, 0, 2, 6, 7, (9, 0), 0, 2, 3, 7, 0),
    ),
    where=_TABLE
    + _INDEX
    + _LEAST
    + _ENTERING
    + """
    spared = lambda key, position, stop: every(
        old, kill, stop, lambda cell: cell[KEY] != key or -cell[0] <= position
    )
    was_killed = lambda key, stop: some(old, kill, stop, lambda cell: cell[KEY] == key)
    caught_up = lambda cells, start, stop, kills_stop: (
        slots(cells, lambda slot, was: slot[STATE] < 2 or (
            spared(slot[KEY], position_of(slot), kills_stop)
            and (is_new(slot) or position_of(slot) == position_of(was))
        ))
        and slots(cells, lambda slot, was: (
            was[STATE] < 2 or not spared(was[KEY], position_of(was), kills_stop)
            or improves(slot, was)
        ))
        and positions(seen, stop, lambda at, new: (
            new > limit or not spared(new[KEY], at, kills_stop) or stands(cells, new)
        ))
        and slots(cells, lambda slot, was: was[STATE] % 2 == 0 or slot[KEY] == was[KEY])
        and slots(cells, lambda slot, was: (
            slot[STATE] % 2 == was[STATE] % 2
            or slot[STATE] % 2 == KILLED and was_killed(slot[KEY], kills_stop)
        ))
        and positions(first, start, lambda at, cell: (
            was_killed(cell[KEY], kills_stop) or not unkilled(old, cell[KEY])
        ))
        and positions(start, loaded, lambda at, cell: (
            not was_killed(cell[KEY], kills_stop) or not unkilled(cells, cell[KEY])
        ))
    )
    """,
    requires=_LOADED
    + _MAY_ENTER
    + """
    loaded <= seen and never_descends(cells, kill, kills_end, lambda cell: -cell[0])
    every(cells, kill, kills_end, lambda cell: seen <= -cell[0] <= length)
    apart(kill, kills_end, table, table_end) and apart(kill, kills_end, heap, heap_end)
    """,
    reads="(log, log + length), (kill, kills_end), (table, table_end), (heap, heap + size)",
    writes="(table, table_end), (heap, heap_end)",
    ensures="""
    0 <= result[0] < free(cells) and first <= result[1] <= loaded and heap + result[2] <= heap_end
    indexed(cells, result[2]) and below(cells, length)
    is_least(cells, result[1], result[2], result[3])
    result[0] == 0 or caught_up(cells, result[1], length, kills_end)
    """,
)

pop_live = Contract(
    "The least live elements come out in order, and just their keys are forgotten.",
    example=([*_EMPTY, (5, 7), (6, 8), (0, 0)], (5, 0, 1, 0, 2, 4, 1, 6, 7)),
    where=_TABLE
    + _INDEX
    + """
    is_aside = lambda at: not (
        heap <= at < heap + size or table <= at < table_end or out <= at < out_end
    )
    outputs = lambda cells, stop, test: all(
        test(at, cells[at]) for at in range(out, stop) if marked(at, PART)
    )
    all_live = lambda cells, start, test: all_are(cells, test) and positions(
        start, loaded, lambda at, cell: test(cell) or not unkilled(cells, cell[KEY])
    )
    came_out = lambda cells, stop, key: some(cells, out, stop, lambda cell: cell[KEY] == key)
    popped = lambda cells, start, left, stop: (
        first <= start <= loaded and left <= size and out <= stop <= out_end
        and indexed(cells, left) and has_room(cells, table, table_end)
        and slots(cells, lambda slot, was: slot == was or (
            was[STATE] != FREE and slot == (KILLED, was[KEY]) and came_out(cells, stop, was[KEY])
        ))
        and positions(first, start, lambda at, cell: (
            came_out(cells, stop, cell[KEY]) or not unkilled(old, cell[KEY])
        ))
        and outputs(cells, stop, lambda at, gone:
            not all_live(old, first, lambda cell: cell != gone))
        and outputs(cells, stop, lambda at, gone: all_live(
            cells, start, lambda cell: cell > gone and cell[KEY] != gone[KEY]
        ))
        and outputs(cells, stop, lambda a, gone: outputs(
            cells, a, lambda b, earlier: earlier < gone and earlier[KEY] != gone[KEY]
        ))
    )
    """,
    requires=_LOADED
    + _MAY_POP
    + """
    apart(out, out_end, table, table_end) and apart(out, out_end, heap, heap + size)
    apart(out, out_end, log + first, log + loaded)
    """,
    reads=_POPPING_READS,
    writes="(table, table_end), (heap, heap + size), (out, out_end)",
    ensures="""
    popped(cells, result[0], result[1], result[2])
    result[2] == out_end or all_live(cells, result[0], lambda cell: False)
    """,
)
