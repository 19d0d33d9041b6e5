"""What the contract of `visit` says about the turns of a search. Turn k settles one vertex.

After some turns, an element of the head's log is *live* if it was so at the call or has come since
and is within the limit, and none of those turns' kills reaches it. That does not mention the index.
"""

from typing import Final

# Each range that is written must lie beside those named before it.
PLACES: Final = """
        index, vertices, mask, target = graph
        kind, lowest, largest, keep = rule
        log, table, bits, heap = head
        loaded, most, kills = sizes
        first, length, room, size = state
        run, number, stop = settled
        table_end, recent_end = table + (1 << bits), recent[0] + (1 << recent[1])
        kills_end = kills + stop - number
        arcs_of = lambda vertex: old[index + vertex]
        outside_offers = lambda a, b: outside_scratch(a, b) and beside(a, b, offers[0], offers[1])
        outside_recent = lambda a, b: outside_offers(a, b) and beside(a, b, recent[0], recent_end)
        outside_run = lambda a, b: outside_recent(a, b) and beside(a, b, run + number, run + stop)
        outside_kills = lambda a, b: outside_run(a, b) and beside(a, b, kills, kills_end)
        outside_heap = lambda a, b: outside_kills(a, b) and beside(a, b, heap, heap + most)
        outside_table = lambda a, b: outside_heap(a, b) and beside(a, b, table, table_end)
        is_aside = lambda a, b: outside_table(a, b) and beside(a, b, log, log + most)"""

# A `state` is (first, length, room, heap size), as the kernel's. The index *has* the live elements
# if it holds no others, and each of them or a better one with its key.
HEAD: Final = """
        positions = lambda start, end, test: all(
            test(at) for at in range(log + start, log + end) if marked(at, ELEMENT)
        )
        all_kills = lambda turns, test: all(
            test(kill) for kill in range(kills, kills + turns) if marked(kill, KILL)
        )
        unkilled = lambda cells, key: is_spared(cells, table, table_end, key)
        was_live = witness(lambda at: (
            log + first <= at < log + loaded and unkilled(old, old[at][KEY])
            or some(old, table, table_end, lambda slot: log + position_of(slot) == at >= log)
        ))
        is_live = lambda cells, at, turns: (
            (was_live(at) > 0 if at < log + length else cells[at] <= limit)
            and all_kills(turns, lambda kill: (
                cells[kill][KEY] != cells[at][KEY] or log - cells[kill][0] <= at
            ))
        )
        none_live = lambda cells, length, turns: positions(0, length, lambda at: (
            not is_live(cells, at, turns)
        ))
        is_valid = lambda cells, state: (
            first <= state[0] <= loaded and length <= state[1] <= most and state[3] <= state[1]
            and is_index(cells, table, bits, heap, state[3], cells, log)
            and every_slot(cells, table, table_end, lambda slot: position_of(slot) < state[1])
            and 0 <= state[2] < free_slots(cells, table, table_end)
        )
        has_only_live = lambda cells, state, turns: (
            positions(state[0], loaded, lambda at: (
                not unkilled(cells, cells[at][KEY]) or is_live(cells, at, turns)
            ))
            and every_slot(cells, table, table_end, lambda slot: (
                slot[STATE] < 2 or is_live(cells, log + position_of(slot), turns)
            ))
        )
        is_indexed = lambda cells, state, at: (
            log + state[0] <= at < log + loaded and unkilled(cells, cells[at][KEY])
            or is_beaten(cells, table, table_end, log, cells[at])
        )
        has_all_live = lambda cells, state, turns: positions(0, state[1], lambda at: (
            not is_live(cells, at, turns) or is_indexed(cells, state, at)
        ))
        is_least = lambda cells, element, length, turns: (
            positions(0, length, lambda at: not is_live(cells, at, turns) or element <= cells[at])
            and any(
                cells[at] == element and is_live(cells, at, turns)
                for at in range(log, log + length)
            )
        )"""

SETTLED: Final = """
        all_turns = lambda turns, test: all(test(k) for k in range(turns) if marked(k, TURN))
        chosen = lambda cells, k: cells[run + number + k]
        length_at = lambda cells, k: -cells[kills + k][0]
        in_range = lambda element: lowest <= element[0] <= largest and 0 <= element[KEY] < vertices
        has_settled = lambda cells, state, turns: (
            all_kills(turns, lambda kill: length <= -cells[kill][0] <= state[1])
            and all_turns(turns, lambda k: (
                cells[kills + k][KEY] == chosen(cells, k)[KEY] and in_range(chosen(cells, k))
                and length <= length_at(cells, k) <= state[1]
            ))
        )
        took_least = lambda cells, turns: all_turns(turns, lambda k: (
            is_least(cells, chosen(cells, k), length_at(cells, k), k)
        ))
        is_settled = lambda cells, vertex, turns: not all_kills(
            turns, lambda kill: cells[kill][KEY] != vertex
        )
        is_recent = lambda cells, vertex: is_recorded(cells, recent[0], recent[1], vertex)
        has_recent = lambda cells, turns: (
            is_record(cells, recent[0], recent[1])
            and gained(cells, old, recent[0], recent[1], lambda new: is_settled(cells, new, turns))
            and all_kills(turns, lambda kill: (
                cells[kill][KEY] != target and is_recent(cells, cells[kill][KEY])
            ))
        )"""

# A turn's *offers* are those of its vertex's arcs, but for the arcs to a vertex that is under it in
# the tree, was recent at the call, or has been settled since. `rest` has those that did not fit.
OFFERS: Final = """
        target_of = lambda arc: old[arc][KEY] & mask
        was_visited = lambda vertex, arc: (
            is_under(old, vertex, target_of(arc)) or is_recent(old, target_of(arc))
        )
        was_closed = witness(lambda vertex, arc: was_visited(vertex, arc))
        knows_closed = lambda vertex: all(
            (was_closed(vertex, arc) > 0) == was_visited(vertex, arc)
            for arc in range(arcs_of(vertex)[0], arcs_of(vertex)[1])
            if marked(arc, ARC)
        )
        turn_offers = lambda cells, k, element, test: all(
            was_closed(element[KEY], arc) > 0 or is_settled(cells, target_of(arc), k + 1)
            or test((offer(kind, element[0], number + k, element[KEY], old[arc][0]), old[arc][KEY]))
            for arc in range(arcs_of(element[KEY])[0], arcs_of(element[KEY])[1])
            if marked(arc, ARC)
        )
        all_offers = lambda cells, turns, test: all_turns(turns, lambda k: turn_offers(
            cells, k, chosen(cells, k), lambda made: test(k, made)
        ))
        element_of = lambda made: (made[0], made[KEY] & mask)
        is_logged = lambda cells, state, k, new: any(
            cells[at][KEY] == new[KEY] and cells[at] <= new
            and (at >= log + length_at(cells, k) or is_live(cells, at, k + 1))
            for at in range(log, log + state[1])
        )
        has_all_offers = lambda cells, state, rest, turns: all_offers(
            cells, turns, lambda k, made: (
                is_logged(cells, state, k, element_of(made))
                or holds_marked(cells, rest[0], rest[1], made, RUN)
            )
        )
        is_offer = lambda cells, turns, test: not all_offers(
            cells, turns, lambda k, made: not test(made)
        )
        has_only_offers = lambda cells, state, rest, turns: (
            all(
                is_offer(cells, turns, lambda made: element_of(made) == cells[at])
                for at in range(log + length, log + state[1])
                if marked(at, NEW) and in_sight(cells[at])
            )
            and all(
                is_offer(cells, turns, lambda made: made == cells[to])
                for to in range(offers[0], rest[1])
                if marked(to, OFFER) and in_sight(cells[to])
            )
        )
        has_kept = lambda cells, state, rest: (
            offers[0] <= rest[0] <= rest[1] <= offers[1]
            and rest[0] == offers[0] + (state[1] - length if keep > 0 else 0)
            and all(
                cells[log + length + to - offers[0]] == element_of(cells[to])
                for to in range(offers[0], rest[0])
                if marked(to, OFFER)
            )
        )"""

# All turns but one that settles the target make offers.
STOP: Final = """
        expanded = lambda cells, turns: (
            turns - 1 if turns > 0 and cells[kills + turns - 1][KEY] == target else turns
        )
        may_visit = lambda element, rest: in_range(element) and (
            arcs_of(element[KEY])[1] - arcs_of(element[KEY])[0] <= offers[1] - rest[0]
        )
        must_stop = lambda cells, state, rest, turns: (
            number + turns == stop or state[2] == 0 or rest[1] - rest[0] > most - state[1]
            or expanded(cells, turns) < turns
            or none_live(cells, state[1], turns)
            or any(
                is_least(cells, cells[at], state[1], turns) and not may_visit(cells[at], rest)
                for at in range(log, log + state[1])
            )
        )"""
