"""Passes over arcs."""

from xtreap.kernels.contracts.contract import Contract

_FIELD = "        field = lambda cell: cell[KEY] >> shift & mask\n"
_LEGAL_FIELD = "        0 <= shift < 64 and 0 <= mask\n"
COUNTING = """
        equal = lambda digit, stop: count(old, start, stop, lambda cell: field(cell) == digit)
        below = lambda digit, stop: count(old, start, stop, lambda cell: field(cell) < digit)
        counted = lambda cells, low, high, value: all(
            cells[counters + digit] == (value(digit), 0)
            for digit in range(low, high)
            if marked(digit, PART)
        )
        placed = lambda cells, stop: all(
            same(cells[out + below(field(old[at]), end) + equal(field(old[at]), at)], old[at])
            for at in range(start, stop)
            if marked(at, ELEMENT) and marked(field(old[at]), PART)
        )
        counters_end, out_end = counters + mask + 1, out + end - start
    """

distribute = Contract(
    "Each cell lands after exactly those with a smaller field, or the same one and earlier.",
    example=([(5, 3), (6, 0), *[(0, 0)] * 4], (0, 2, 1, 1, 2, 4)),
    where=_FIELD + COUNTING,
    requires=_LEGAL_FIELD
    + """
        apart(start, end, counters, counters_end) and apart(start, end, out, out_end)
        apart(counters, counters_end, out, out_end)
    """,
    reads="(start, end)",
    writes="(counters, counters_end), (out, out_end)",
    ensures="""
        placed(cells, end)
        counted(cells, 0, mask + 1, lambda digit: out + below(digit, end) + equal(digit, end))
    """,
    accesses="7 * (end - start) + 3 * (mask + 1)",
)

index_lists = Contract(
    "Each vertex's cell spans exactly its arcs.",
    example=([(5, 0), (6, 2), (0, 0), (0, 0)], (0, 2, 1, 1, 2, 2)),
    where=_FIELD
    + """
        listed = lambda cells, stop: all(
            start <= cells[to][0] <= cells[to][1] <= end
            and all(
                (field(old[at]) == to - index) == (cells[to][0] <= at < cells[to][1])
                for at in range(start, end)
            )
            for to in range(index, stop)
        )
    """,
    requires=_LEGAL_FIELD
    + """
        never_descends(cells, start, end, field)
        apart(start, end, index, index + vertices)
    """,
    reads="(start, end)",
    writes="(index, index + vertices)",
    ensures="listed(cells, index + vertices)",
    accesses="end - start + 2 * vertices",
)

announce = Contract(
    "Each arc into a key that is passed gives its cell, unless its source is recent. Nothing else.",
    example=([(0, 0), (2, 3), (0, 6), (0, 0), (0, 0), (0, 0)], (0, 1, (1, 2, 3), (3, 1), 5, 6)),
    where="""
        index, width, mask = graph
        table, bits = recent
        arcs_of = lambda at: old[index + old[at][KEY]]
        is_news = lambda arc: not is_recorded(old, table, bits, arc[KEY] >> width)
        told = lambda arc: (arc[KEY] & mask, arc[KEY] >> width)
        sent = lambda cells, stop, first, last: all(
            not is_news(old[arc]) or holds(cells, out, stop, told(old[arc]))
            for arc in range(first, last)
            if marked(arc, ELEMENT)
        )
        announced = lambda cells, stop, keys_stop, last: (
            all(
                sent(cells, stop, arcs_of(at)[0], arcs_of(at)[1])
                for at in range(start, keys_stop)
                if marked(at, RUN)
            )
            and all(
                any(
                    is_news(old[arc]) and cells[to] == told(old[arc])
                    for at in range(start, last)
                    for arc in range(arcs_of(at)[0], arcs_of(at)[1])
                    if marked(at, RUN) and marked(arc, ELEMENT)
                )
                for to in range(out, stop)
                if marked(to, PART)
            )
        )
    """,
    requires="""
        0 <= width < 64 and 0 <= bits <= 48 and is_record(cells, table, bits)
        has_room(cells, table, table + (1 << bits))
        apart(out, out_end, table, table + (1 << bits))
        apart(out, out_end, start, end)
        all(
            not out <= index + old[at][KEY] < out_end
            and apart(out, out_end, arcs_of(at)[0], arcs_of(at)[1])
            for at in range(start, end)
            if marked(at, RUN)
        )
    """,
    reads="""(start, end), (table, table + (1 << bits)),
        *((index + old[at][KEY], index + old[at][KEY] + 1)
            for at in range(start, end) if marked(at, RUN)),
        *(arcs_of(at) for at in range(start, end) if marked(at, RUN))""",
    writes="(out, out_end)",
    ensures="""
        start <= result[0] <= end and out <= result[1] <= out_end
        result[0] == end or arcs_of(result[0])[1] - arcs_of(result[0])[0] > out_end - result[1]
        announced(cells, result[1], result[0], result[0])
    """,
)

_FLAGS = """*(
    (flags + old[at][KEY], flags + old[at][KEY] + 1) for at in range(start, end) if marked(at, RUN)
)"""
_FLAGS_APART = (
    "all(not start <= flags + old[at][KEY] < end for at in range(start, end) if marked(at, RUN))"
)

flag = Contract(
    "The flag of each of the run's keys is set.",
    example=([(0, 0), (0, 0)], (0, 1, 1)),
    where="""
        flagged = lambda cells, stop: all(
            cells[flags + old[at][KEY]] == (1, 0) for at in range(start, stop) if marked(at, RUN)
        )
    """,
    requires=_FLAGS_APART,
    reads="(start, end)",
    writes=_FLAGS,
    ensures="flagged(cells, end)",
    accesses="2 * (end - start)",
)

drop_flagged = Contract(
    "Exactly the cells whose flags are clear stay, in their order.",
    example=([(0, 0), (0, 0)], (0, 1, 1)),
    where="clear = lambda cell: old[flags + cell[KEY]][0] == 0",
    requires=_FLAGS_APART,
    reads=f"(start, end), {_FLAGS}",
    writes="(start, end)",
    ensures="start <= result <= end and selection(cells, start, result, old, start, end, clear)",
    accesses="3 * (end - start)",
)

adopt = Contract(
    "A cell becomes the first offer with its target and priority, and stays if there is none.",
    example=([(5, 1), (5, 9)], (0, 1, 7, 1, 2)),
    where="""
        target = lambda cell: cell[KEY] & mask
        none_fits = lambda cell, start, stop: every(old, start, stop, lambda offer: (
            target(offer) != target(cell) or offer[PRIORITY] != cell[PRIORITY]
        ))
        adopted = lambda cells, stop: all(
            same(cells[at], old[at]) and none_fits(old[at], offers, offers_end)
            or comes_from(cells[at], old, offers, offers_end)
            and none_fits(old[at], offers, origin(cells[at]))
            and target(cells[at]) == target(old[at]) and cells[at][PRIORITY] == old[at][PRIORITY]
            for at in range(start, stop)
        )
    """,
    requires="""
        ascends(cells, start, end, target) and never_descends(cells, offers, offers_end, target)
        apart(start, end, offers, offers_end)
    """,
    reads="(start, end), (offers, offers_end)",
    writes="(start, end)",
    ensures="adopted(cells, end)",
    accesses="3 * (end - start) + offers_end - offers",
)
