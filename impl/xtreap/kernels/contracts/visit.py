"""The steps of a graph search. `extract_sorted` and `visit` are not proved."""

from xtreap.kernels.contracts.contract import Contract
from xtreap.kernels.table import FREE

relax = Contract(
    "Exactly the arcs to vertices that are neither older nor recent give their offers, in order.",
    example=(
        [(4, 1), (0, 0), (FREE, 0), (0, 0)],
        ((0, 1), 3, (1, 2), (2, 0), 2, (-9, 0), 0, 3),
    ),
    where="""
        start, end = arcs
        table, bits = recent
        target_of = lambda arc: arc[KEY] & mask
        is_older = lambda target: some(old, older[0], older[1], lambda cell: cell[KEY] == target)
        is_new = lambda arc: not (
            is_older(target_of(arc)) or is_recorded(old, table, bits, target_of(arc))
        )
        offered = lambda arc: (offer(rule, element[0], number, element[KEY], arc[0]), arc[KEY])
        out_end = out + end - start
        relaxed = lambda cells, stop, arcs_stop: (
            ascends(cells, out, stop, target_of)
            and all(
                any(
                    is_new(old[at]) and cells[to] == offered(old[at])
                    for at in range(start, arcs_stop)
                )
                for to in range(out, stop)
                if marked(to, PART)
            )
            and all(
                not is_new(old[at]) or holds(cells, out, stop, offered(old[at]))
                for at in range(start, arcs_stop)
                if marked(at, ELEMENT)
            )
        )
    """,
    requires="""
        ascends(cells, start, end, target_of) and never_descends(cells, older[0], older[1], key_of)
        0 <= bits <= 48 and is_record(cells, table, bits)
        has_room(cells, table, table + (1 << bits))
        may_offer(rule, element[0], number, element[KEY])
        every(cells, start, end, lambda arc: is_weight(rule, arc[0]))
        apart(out, out_end, start, end) and apart(out, out_end, older[0], older[1])
        apart(out, out_end, table, table + (1 << bits))
    """,
    reads="arcs, older, (table, table + (1 << bits))",
    writes="(out, out_end)",
    ensures="out <= result <= out_end and relaxed(cells, result, end)",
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
        is_beaten = lambda cells, new: not all_later(
            cells, table, table_end, cells, log, lambda cell: cell[KEY] != new[KEY] or cell > new
        )
        submitted = lambda cells, stop, at, longer, grown: (
            start <= stop <= at and longer == length + stop - start
            and size <= grown <= size + stop - start
            and all(
                holds(old, start, at, cells[to])
                and cells[log + length + to - start] == element_of(cells[to])
                for to in range(start, stop)
                if marked(to, PART)
            )
            and all(
                holds(cells, start, stop, old[a]) or is_beaten(cells, element_of(old[a]))
                for a in range(start, at)
                if marked(a, RUN)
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
        indexed(cells, result[1], result[2], result[3])
    """,
)
