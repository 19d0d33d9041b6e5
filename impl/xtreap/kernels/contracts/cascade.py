"""Fractional cascading."""

from xtreap.kernels.cascade import NOWHERE
from xtreap.kernels.cells import Cell, Cells
from xtreap.kernels.contracts.contract import Contract
from xtreap.kernels.contracts.predicates import every
from xtreap.kernels.contracts.way import GUIDES, STACK, is_wanted


def is_hit(hit: Cell, cells: Cells, first: int, end: int, key: int, tombstone: int) -> bool:
    """It spans all the key's live elements that follow each other from `first` on."""
    return (
        first == hit[0] < hit[1] <= end
        and every(cells, first, hit[1], lambda cell: is_wanted(cell, key, tombstone))
        and (hit[1] == end or not is_wanted(cells[hit[1]], key, tombstone))
    )


def spanned(cells: Cells, hits: int, stop: int) -> int:
    return sum(cells[hit][1] - cells[hit][0] for hit in range(hits, stop))


sample = Contract(
    "The lookahead has the fence, and then every `stride`-th entry of the guide with its key.",
    example=([(0, 1), (0, 0), (0, 5), (0, 0), (0, 0), (0, 0)], (0, 4, 1, 0, 4)),
    where="""
        step = ENTRY * stride
        more = max(guide_end - guide - 1, 0) // step
        sampled = lambda cells, stop: cells[out] == (guide, fence) and all(
            cells[to][0] == guide + (to - out) * step and cells[to][KEY] == old[cells[to][0]][KEY]
            for to in range(out + 1, stop)
        )
    """,
    requires="0 < stride <= 1 << 48 and apart(guide, guide_end, out, out + 1 + more)",
    reads="(guide, guide_end)",
    writes="(out, out + 1 + more)",
    ensures="result == out + 1 + more and sampled(cells, result)",
    accesses="1 + 2 * more",
)

# An entry is *safe* if a larger key has no element before its address, and may follow its pointer.
# It is *tight* if no key up to the next entry's needs a later stride or a later pointer.
weave = Contract(
    "Each entry of the guide is a safe place to go on from, and leaves less than a stride to scan.",
    example=([(0, 1), (0, 2), (-1, 0), *[(0, 0)] * 5], (0, 2, 1, 2, 3, 3)),
    where="""
        strides = max(end - start - 1, 0) // stride
        room = ENTRY * (strides + ahead_end - ahead) + 1
        points = lambda cells, entry, a: (
            cells[entry + 1] == (old[a][0], end)
            and (a == ahead or entry > guide and old[a][KEY] <= cells[entry][KEY])
        )
        safe = lambda cells, entry: (
            start <= cells[entry][0] <= end
            and (
                cells[entry][0] == start
                or entry > guide and old[cells[entry][0] - 1][KEY] <= cells[entry][KEY]
            )
        )
        woven = lambda cells, stop, last_end: all(
            safe(cells, entry)
            and (entry == guide or entry + ENTRY == last_end
                 or cells[entry][KEY] < cells[entry + ENTRY][KEY])
            and (
                cells[entry][0] + stride >= end
                or cells[entry + ENTRY][KEY] <= old[cells[entry][0] + stride - 1][KEY]
            )
            and any(
                points(cells, entry, a)
                and (a + 1 == ahead_end or cells[entry + ENTRY][KEY] <= old[a + 1][KEY])
                for a in range(ahead, ahead_end)
                if marked(a, ELEMENT)
            )
            for entry in range(guide, stop, ENTRY)
            if marked(entry, SLOT)
        )
    """,
    requires="""
        0 < stride <= 1 << 48 and ahead < ahead_end
        never_descends(cells, start, end, key_of)
        never_descends(cells, ahead + 1, ahead_end, key_of)
        apart(start, end, guide, guide + room) and apart(ahead, ahead_end, guide, guide + room)
    """,
    reads="(start, end), (ahead, ahead_end)",
    writes="(guide, guide + room)",
    ensures="""
        guide < result < guide + room and (result - guide) % ENTRY == 0
        cells[result] == (0, INT_MAX) and woven(cells, result, result)
    """,
    accesses="5 * (strides + ahead_end - ahead)",
)

note_hit = Contract(
    "If the key has live elements from `first` on, one hit spans them all.",
    example=([(1, 7), (2, 7), (0, 0)], (0, 2, 7, 9, 2)),
    where="found = first < end and is_wanted(cells[first], key, tombstone)",
    reads="(first, end)",
    writes="(hits, hits + found)",
    ensures="""
        result == hits + found
        not found or is_hit(cells[hits], old, first, end, key, tombstone)
    """,
    accesses="3 + 2 * (cells[hits][1] - first if found else 0)",
)

_SEARCH = """
        found = lambda i: first_of(key, i) < last_of(key, i)
        hit_of = lambda i: (first_of(key, i), last_of(key, i))
        hits_in = lambda stop: count_hit(first_of, last_of, key, stop)
        noted = lambda cells, stop: all(
            cells[hits + hits_in(i)] == hit_of(i)
            for i in range(stop)
            if marked(i, PART) and found(i)
        )
        only_hits = lambda cells, stop, hits_end: all(
            any(found(i) and cells[hit] == hit_of(i) for i in range(stop) if marked(i, PART))
            for hit in range(hits, hits_end)
            if marked(hit, RUN)
        )
        searched = lambda cells, stop, hits_end: (
            hits_end == hits + hits_in(stop)
            and noted(cells, stop) and only_hits(cells, stop, hits_end)
            and every(cells, hits, hits_end, lambda hit: 0 <= hit[0] <= hit[1])
            and spanned(cells, hits, hits_end) == count_matches(first_of, last_of, key, stop)
        )
"""

search_stack = Contract(
    "There is one hit for each run of the stack in which the key has live elements, and no other.",
    example=([(1, 7), (2, 7), (0, 0)], (2, 2, 7, 9, 2)),
    where="""
        stack = end, length"""
    + STACK
    + """
        first_of, last_of, runs = stack_first, stack_last, DIGITS"""
    + _SEARCH,
    requires="""
        is_stack(cells, end, length) and apart(end - length, end, hits, hits + hits_in(runs))
        all(is_stack_match(key, i) for i in range(runs) if marked(i, PART))
    """,
    reads="(end - length, end)",
    writes="(hits, hits + hits_in(runs))",
    ensures="searched(cells, runs, result)",
)

search_guides = Contract(
    "Just the buffers on the way that have the key live, from their entry on, give a hit each.",
    example=([(3, 0), (NOWHERE, 4), (0, 9), (1, 7), (0, 0)], (0, 7, 9, 4)),
    where="""
        entrance = entry"""
    + GUIDES
    + """
        first_of, last_of, runs = buffer_first, buffer_last, buffers(key)"""
    + _SEARCH,
    requires="""
        is_way(key, lambda start, end: apart(start, end, hits, hits + hits_in(runs)))
    """,
    reads="""
        *(entries_of(key, i) for i in range(runs) if marked(i, PART)),
        *(elements_of(key, i) for i in range(runs) if marked(i, PART)),
    """,
    writes="(hits, hits + hits_in(runs))",
    ensures="searched(cells, runs, result)",
)

_HITS = """
        every(cells, hits, hits_end, lambda hit: 0 <= hit[0] <= hit[1])
        spanned(cells, hits, hits_end) <= 1 << 48
"""

count_hits = Contract(
    "It adds up the hits' lengths.",
    example=([(3, 5), (7, 8)], (0, 2)),
    requires=_HITS,
    reads="(hits, hits_end)",
    ensures="result == spanned(cells, hits, hits_end)",
    accesses="hits_end - hits",
)

gather_hits = Contract(
    "The output is the elements that were hit, in order, with their words swapped.",
    example=([(1, 2), (5, 7), (0, 0)], (0, 1, 2)),
    where="""
        total = spanned(old, hits, hits_end)
        gathered = lambda cells, hit, stop: all(
            cells[out + spanned(old, hits, hit) + at - old[hit][0]] == (old[at][1], old[at][0])
            for at in range(old[hit][0], stop)
            if marked(at, ELEMENT)
        )
        all_gathered = lambda cells, stop: all(
            gathered(cells, hit, old[hit][1]) for hit in range(hits, stop) if marked(hit, TURN)
        )
        has_all = lambda cells, stop, first, last: all(
            holds(cells, out, stop, (old[at][1], old[at][0]))
            for at in range(first, last)
            if marked(at, ELEMENT)
        )
        has_hits = lambda cells, stop, hits_stop: every(
            old, hits, hits_stop, lambda hit: has_all(cells, stop, hit[0], hit[1])
        )
        only_gathered = lambda cells, stop: every(cells, out, stop, lambda cell: any(
            cell == (old[at][1], old[at][0])
            for hit in range(hits, hits_end)
            for at in range(old[hit][0], old[hit][1])
            if marked(hit, RUN) and marked(at, ELEMENT)
        ))
    """,
    requires=_HITS
    + """
        apart(hits, hits_end, out, out + total)
        all(
            apart(cells[hit][0], cells[hit][1], out, out + total)
            for hit in range(hits, hits_end)
            if marked(hit, RUN)
        )
    """,
    reads="(hits, hits_end), *(old[hit] for hit in range(hits, hits_end) if marked(hit, RUN))",
    writes="(out, out + total)",
    ensures="""
        result == out + total and all_gathered(cells, hits_end)
        has_hits(cells, result, hits_end) and only_gathered(cells, result)
    """,
    accesses="hits_end - hits + 2 * total",
)

strike_hits = Contract(
    "The first element of each hit gets the tombstone for its value.",
    example=([(1, 2), (5, 7)], (0, 1, 9)),
    where="""
        struck = lambda cells, stop: all(
            cells[old[hit][0]][KEY] == old[old[hit][0]][KEY]
            and (hit >= stop or cells[old[hit][0]][VALUE] == tombstone)
            for hit in range(hits, hits_end)
            if marked(hit, PART)
        )
    """,
    requires="every(cells, hits, hits_end, lambda hit: not hits <= hit[0] < hits_end)",
    reads="(hits, hits_end), *((old[hit][0], old[hit][0] + 1) for hit in range(hits, hits_end))",
    writes="*((old[hit][0], old[hit][0] + 1) for hit in range(hits, hits_end))",
    ensures="struck(cells, hits_end)",
    accesses="3 * (hits_end - hits)",
)
