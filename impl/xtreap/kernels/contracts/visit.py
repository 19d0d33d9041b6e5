"""The steps of a graph search."""

from xtreap.kernels.cascade import NOWHERE
from xtreap.kernels.contracts.contract import Contract
from xtreap.kernels.contracts.turns import HEAD, OFFERS, PLACES, SETTLED, STOP
from xtreap.kernels.contracts.way import TREE
from xtreap.kernels.table import FREE

_MAY_LOOK_UP = """
        is_stack(cells, stack[0], stack[1]) and beside(hits, hits_end, values, values_end)
        is_aside(stack[0] - stack[1], stack[0]) and may_look_up(key, is_aside)
"""
_WAY = """(stack[0] - stack[1], stack[0]),
        *(entries_of(key, i) for i in range(buffers(key)) if marked(i, PART)),
        *(elements_of(key, i) for i in range(buffers(key)) if marked(i, PART))"""
# Key 0 has the value 2 in the stack, and 1 in a buffer.
_TREE_CELLS = [(2, 0), (4, 0), (NOWHERE, 5), (0, 9), (1, 0)]
_TREE = (1, 1, 1, -7)

look_up = Contract(
    "The output is the key's matches in the stack and the buffers on its way, sorted by value.",
    example=([*_TREE_CELLS, *[(0, 0)] * 4], (_TREE, 0, (5, 6, 6, 9))),
    where=TREE + "\n        is_aside = outside_scratch",
    requires=_MAY_LOOK_UP,
    reads=_WAY,
    writes="(hits, hits_end), (values, values_end)",
    ensures="""
        result == values + count_under(key) and never_descends(cells, values, result, key_of)
        every(cells, values, result, lambda c: c[0] == key and is_under(old, key, c[KEY]))
        all_under(old, key, lambda value: holds(cells, values, result, (key, value)))
    """,
)

_RELAXING = """
        start, end = arcs
        table, bits = recent
        table_end, out_end = table + (1 << bits), out + end - start
        target_of = lambda arc: arc[KEY] & mask
        is_new = lambda arc: not (
            is_older(target_of(arc)) or is_recorded(old, table, bits, target_of(arc))
        )
        offered = lambda arc: (offer(rule, element[0], number, element[KEY], arc[0]), arc[KEY])
        relaxed = lambda cells, stop, arcs_stop: (
            ascends(cells, out, stop, target_of)
            and every(cells, out, stop, lambda made: any(
                is_new(old[at]) and made == offered(old[at])
                for at in range(start, arcs_stop)
                if marked(at, ARC)
            ))
            and all(
                not is_new(old[at]) or holds_marked(cells, out, stop, offered(old[at]), RUN)
                for at in range(start, arcs_stop)
                if marked(at, ARC)
            )
        )
"""
_MAY_RELAX = """
        ascends(cells, start, end, target_of) and may_offer(rule, element[0], number, element[KEY])
        every(cells, start, end, lambda arc: is_weight(rule, arc[0]))
        0 <= bits <= 48 and is_record(cells, table, bits)
        apart(out, out_end, start, end) and apart(out, out_end, table, table_end)
"""

relax = Contract(
    "Exactly the arcs to vertices that are neither older nor recent give their offers, in order.",
    example=(
        [(4, 1), (0, 0), (FREE, 0), (0, 0)],
        ((0, 1), 3, (1, 2), (2, 0), 2, (-9, 0), 0, 3),
    ),
    where="""
        is_older = lambda target: some(old, older[0], older[1], lambda c: c[KEY] == target)"""
    + _RELAXING,
    requires=_MAY_RELAX
    + """
        has_room(cells, table, table_end) and never_descends(cells, older[0], older[1], key_of)
        apart(out, out_end, older[0], older[1])
    """,
    reads="arcs, older, (table, table_end)",
    writes="(out, out_end)",
    ensures="out <= result <= out_end and relaxed(cells, result, end)",
)

expand = Contract(
    "The vertex becomes recent. Just its arcs to others, not recent nor under it, give offers.",
    example=(
        [*_TREE_CELLS, *[(0, 0)] * 4, (5, 1), (6, 3), *[(FREE, 0)] * 4],
        ((9, 11), 3, _TREE, (5, 6, 6, 9), (11, 1), 2, (-9, 0), 0, 13),
    ),
    where=TREE
    + """
        key = element[KEY]
        is_older = lambda target: target == key or is_under(old, key, target)"""
    + _RELAXING
    + "        is_aside = outside_scratch",
    requires=_MAY_LOOK_UP
    + _MAY_RELAX
    + """
        free_slots(cells, table, table_end) >= 2 and apart(start, end, table, table_end)
        is_aside(start, end) and is_aside(table, table_end) and is_aside(out, out_end)
    """,
    reads=f"arcs, (table, table_end), {_WAY}",
    writes="(hits, hits_end), (values, values_end), (table, table_end), (out, out_end)",
    ensures="""
        out <= result[0] <= out_end and result[1] == count_under(key)
        relaxed(cells, result[0], end)
        is_record(cells, table, bits) and is_recorded(cells, table, bits, key)
        gained(cells, old, table, bits, lambda new: new == key)
        free_slots(cells, table, table_end) >= free_slots(old, table, table_end) - 1
    """,
)

submit = Contract(
    "An offer stays and joins the log, unless a live element is as good. The index stays valid.",
    example=(
        [*[(FREE, 0)] * 4, (5, 7), (0, 0), (0, 0)],
        (4, 5, 7, (5, 0, 2, 6), (9, 0), 0, 3, 0),
    ),
    where="""
        log, table, bits, heap = head
        table_end = table + (1 << bits)
        log_end, heap_end = log + length + end - start, heap + size + end - start
        indexed = lambda cells, length, room, size: (
            is_index(cells, table, bits, heap, size, cells, log)
            and every_slot(cells, table, table_end, lambda slot: position_of(slot) < length)
            and 0 <= room < free_slots(cells, table, table_end)
        )
        element_of = lambda offer: (offer[0], offer[KEY] & mask)
        beaten = lambda cells, new: is_beaten(cells, table, table_end, log, new)
        improves = lambda cells, slot, was: (
            position_of(slot) >= length and pointed(cells, log, slot) <= limit
            and slot[STATE] % 2 == was[STATE] % 2 and (was[STATE] == FREE or slot[KEY] == was[KEY])
            and (was[STATE] < 2 or pointed(cells, log, slot) < pointed(old, log, was))
        )
        submitted = lambda cells, stop, at, longer, grown: (
            start <= stop <= at and longer == length + stop - start
            and size <= grown <= size + stop - start
            and all(
                holds(old, start, at, cells[to])
                and cells[log + length + to - start] == element_of(cells[to])
                for to in range(start, stop)
                if marked(to, OFFER)
            )
            and all(
                holds_marked(cells, start, stop, old[a], OFFER)
                or beaten(cells, element_of(old[a]))
                for a in range(start, at)
                if marked(a, RUN)
            )
        )
        entered = lambda cells, longer, left: (
            left <= room
            and all(
                left == 0 or cells[new] > limit or beaten(cells, cells[new])
                for new in range(log + length, log + longer)
                if marked(new, ELEMENT)
            )
            and all(
                cells[slot] == old[slot] or improves(cells, cells[slot], old[slot])
                for slot in range(table, table_end)
                if marked(slot, SLOT)
            )
        )
    """,
    requires="""
        0 <= bits <= 48 and indexed(cells, length, room, size)
        apart(table, table_end, heap, heap_end) and apart(table, table_end, log, log_end)
        apart(heap, heap_end, log, log_end) and apart(start, end, log, log_end)
        apart(start, end, table, table_end) and apart(start, end, heap, heap_end)
    """,
    reads="(start, end), (log, log + length), (table, table_end), (heap, heap + size)",
    writes="(start, end), (log + length, log_end), (table, table_end), (heap, heap_end)",
    ensures="""
        submitted(cells, result[0], end, result[1], result[3])
        entered(cells, result[1], result[2])
        indexed(cells, result[1], result[2], result[3])
    """,
)

_EACH_BUFFER = """for key in range(vertices) for i in range(buffers(key))
            if marked(key, VERTEX) and marked(i, PART)"""

visit = Contract(
    "Each turn settles and kills the least live element. Just its arcs to the unvisited offer.",
    example=(
        # The tree, scratch, vertex 0's arcs, the index, both tables, the log, and room.
        [
            *[*_TREE_CELLS, *[(0, 0)] * 4, (5, 1), (6, 3), (9, 11), *[(11, 11)] * 3],
            *[*[(FREE, 0)] * 8, (-9, 0), *[(0, 0)] * 13],
        ],
        (
            *[(11, 4, 3, -1), (2, -99, -1, 1), _TREE, (5, 6, 6, 9), (15, 2), (23, 19, 2, 26)],
            *[(0, 0), (1, 3, 29), (0, 1, 3, 0), (32, 0, 3), (35, 37)],
        ),
    ),
    where=TREE + PLACES + HEAD + SETTLED + OFFERS + STOP,
    requires="""
        0 <= vertices <= 1 << 31 and 0 <= number <= stop <= 1 << 31
        may_offer(kind, lowest, 0, 0) and may_offer(kind, largest, 0, 0)
        0 <= first <= loaded <= length and is_loaded(cells, log + first, log + loaded)
        0 <= bits <= 48 and is_valid(cells, state)
        has_only_live(cells, state, 0)
        has_all_live(cells, state, 0)
        0 <= recent[1] <= 48 and is_record(cells, recent[0], recent[1])
        stop - number < free_slots(cells, recent[0], recent_end)
        beside(hits, hits_end, values, values_end) and outside_scratch(offers[0], offers[1])
        outside_offers(recent[0], recent_end) and outside_recent(run + number, run + stop)
        outside_run(kills, kills_end) and outside_kills(heap, heap + most)
        outside_heap(table, table_end) and outside_table(log, log + most)
        is_stack(cells, stack[0], stack[1]) and is_aside(stack[0] - stack[1], stack[0])
        is_aside(index, index + vertices)
        all(knows_closed(key) for key in range(vertices) if marked(key, VERTEX))
        all(may_look_up(key, is_aside) for key in range(vertices) if marked(key, VERTEX))
        all(
            is_aside(arcs_of(key)[0], arcs_of(key)[1])
            and arcs_of(key)[1] - arcs_of(key)[0] <= 1 << 31
            and ascends(old, arcs_of(key)[0], arcs_of(key)[1], lambda arc: arc[KEY] & mask)
            and every(old, arcs_of(key)[0], arcs_of(key)[1], lambda arc: is_weight(kind, arc[0]))
            for key in range(vertices)
            if marked(key, VERTEX)
        )
    """,
    reads=f"""(log, log + length), (table, table_end), (heap, heap + size),
        (recent[0], recent_end), (index, index + vertices), (stack[0] - stack[1], stack[0]),
        *(arcs_of(key) for key in range(vertices) if marked(key, VERTEX)),
        *(entries_of(key, i) {_EACH_BUFFER}),
        *(elements_of(key, i) {_EACH_BUFFER})""",
    writes="""(log + length, log + most), (table, table_end), (heap, heap + most),
        (kills, kills_end), (run + number, run + stop), (recent[0], recent_end), offers,
        (hits, hits_end), (values, values_end)""",
    ensures="""
        number <= result[0] <= stop and is_valid(cells, result[1])
        has_settled(cells, result[1], result[0] - number)
        took_least(cells, result[0] - number)
        has_only_live(cells, result[1], result[0] - number)
        result[1][2] == 0 or has_all_live(cells, result[1], result[0] - number)
        has_recent(cells, expanded(cells, result[0] - number))
        has_all_offers(cells, result[1], result[2], expanded(cells, result[0] - number))
        has_only_offers(cells, result[1], result[2], expanded(cells, result[0] - number))
        has_kept(cells, result[1], result[2])
        must_stop(cells, result[1], result[2], result[0] - number)
    """,
)
