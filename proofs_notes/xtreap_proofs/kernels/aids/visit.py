"""For the contracts of `kernels.visit`."""

from xtreap_proofs.kernels.aid import Aid, Loop

look_up = Aid(
    summaries={
        "sort(": """
            end == values + count_under(key)
            every(cells, values, end, lambda c: c[0] == key and is_under(old, key, c[KEY]))
            all_under(old, key, lambda value: holds(cells, values, end, (key, value)))
        """
    },
    final_hints="marked(0, KEPT)",
)

relax = Aid(
    loops=[
        Loop("""
            out_0 <= out <= out_0 + turns and older[0] <= visited <= older[1]
            at == end or every(old, older[0], visited, lambda cell: cell[KEY] < target_of(old[at]))
            at == end or every(cells, out_0, out, lambda cell: target_of(cell) < target_of(old[at]))
            marked(at, ARC) and marked(out, RUN) and relaxed(cells, out, at)
        """),
        Loop(
            """
            before(visited) <= visited <= visited_end
            every(old, older[0], visited, lambda cell: cell[KEY] < target)
            """,
            decreases="visited_end - visited",
        ),
    ]
)

expand = Aid(compares_sums=True)

submit = Aid(
    compares_sums=True,
    summaries={
        "is_indexed, before =": """
            submitted(cells, out, at, length, size) and unchanged(cells, old, at, end)
            entered(cells, length, room)
            indexed(cells, length, room, size) and cells[log + length] == element
            (priority, key) == old[at] and marked(log + length, ELEMENT) and marked(out, OFFER)
        """
    },
    loops=[
        Loop("""
            submitted(cells, out, at, length, size) and unchanged(cells, old, at, end)
            entered(cells, length, room)
            indexed(cells, length, room, size)
        """)
    ],
)

_STATE = "(first, length, room, size)"
_TURNS = "number - settled[1]"
# The turn that is under way, once it has counted its vertex.
_THIS = f"{_TURNS} - 1"


def _head(indexed: str = f"room == 0 or has_all_live(cells, {_STATE}, {_TURNS})") -> str:
    return f"""
        is_valid(cells, {_STATE})
        has_settled(cells, {_STATE}, {_TURNS})
        took_least(cells, {_TURNS})
        has_only_live(cells, {_STATE}, {_TURNS})
        {indexed}"""


def _recent(turns: str = _TURNS) -> str:
    return f"""
        has_recent(cells, {turns})
        stop - settled[1] - ({turns}) < free_slots(cells, recent[0], recent_end)"""


def _offered(turns: str = _TURNS, rest: str = "(start, end)") -> str:
    return f"""
        {turns} == 0 or cells[sizes[2] + {turns} - 1][KEY] != target
        has_all_offers(cells, {_STATE}, {rest}, {turns})
        has_only_offers(cells, {_STATE}, {rest}, {turns})
        has_kept(cells, {_STATE}, {rest})"""


_FOUND_LEAST = f"""{_head()}{_recent()}{_offered()}
        marked(element[KEY], VERTEX)
        first == loaded and size == 0 or is_least(cells, element, length, {_TURNS})
        first < loaded or size > 0 or none_live(cells, length, {_TURNS})
"""
_BUT_THE_VERTEX = f"""positions(0, length, lambda at: (
            not is_live(cells, at, {_TURNS}) or cells[at][KEY] == vertex
            or is_indexed(cells, {_STATE}, at)
        ))"""
_FORGOTTEN = f"""{_head(_BUT_THE_VERTEX)}{_recent()}{_offered()}
        arcs == arcs_of(vertex) and marked(kills, KILL)
        is_least(cells, element, length, {_TURNS})
        positions(first, loaded, lambda at: cells[at][KEY] != vertex or not unkilled(cells, vertex))
        every_slot(cells, table, table_end, lambda slot: slot[KEY] != vertex or slot[STATE] < 2)
"""
_RECORDED = "cells[kills - 1] == (-length, vertex) and cells[run + number - 1] == element"
# Why an arc makes no offer: in the words of `visit`, and in those of `expand`.
_IS_CLOSED = f"was_closed(vertex, arc) > 0 or is_settled(cells, target_of(arc), {_TURNS})"
_SEEMS_CLOSED = """target_of(arc) == vertex or is_under(cells, vertex, target_of(arc))
        or is_recent(cells, target_of(arc))"""
_SETTLED = f"""{_head()}{_recent(_THIS)}{_offered(_THIS)}
        {_RECORDED} and marked({_THIS}, TURN)
        all(
            cells[arc] == old[arc]
            and implies({_IS_CLOSED}, {_SEEMS_CLOSED})
            and implies({_SEEMS_CLOSED}, {_IS_CLOSED})
            for arc in range(arcs[0], arcs[1])
            if marked(arc, ARC)
        )
"""
_EXPANDED = f"""{_head()}{_recent()}{_offered(_THIS, "(start, start)")}
        {_RECORDED}
        turn_offers(cells, {_THIS}, element, lambda made: (
            holds_marked(cells, start, end, made, RUN)
        ))
        every(cells, start, end, lambda cell: (
            not turn_offers(cells, {_THIS}, element, lambda made: made != cell)
        ))
"""
_SUBMITTED = f"""
        {_RECORDED.replace("-length", "-previous(length)")}
        has_all_offers(cells, {_STATE}, (start, start), {_THIS})
        turn_offers(cells, {_THIS}, chosen(cells, {_THIS}), lambda made: (
            is_logged(cells, {_STATE}, {_THIS}, element_of(made))
            or holds_marked(cells, start, end, made, RUN)
        ))
        all(
            not turn_offers(cells, {_THIS}, element, lambda kept: kept != cells[to])
            for to in range(previous(start), max(end, previous(start - length) + length))
            if marked(to, OFFER) and in_sight(cells[to])
        )
        all(
            marked(at - log + previous(start - length), OFFER)
            and cells[at] == element_of(cells[at - log + previous(start - length)])
            for at in range(log + previous(length), log + length)
            if marked(at, NEW)
        )
"""

visit = Aid(
    compares_sums=True,
    summaries={
        "priority, vertex =": _FOUND_LEAST,
        "store(cells, kills": _FORGOTTEN,
        "vertex == target": _SETTLED,
        "offered +=": _EXPANDED,
    },
    loops=[
        Loop(
            f"""{_head()}{_recent()}{_offered()}
        number == settled[1] + turns <= stop and kills == sizes[2] + turns
        free_slots(cells, table, table_end) <= 0 or has_room(cells, table, table_end)
        start == end or end - start > most - length
        0 <= offered <= turns * (1 << 31) and 0 <= found <= turns * (1 << 31)
""",
            decreases="stop - number",
            hints=_SUBMITTED,
        )
    ],
    topics={
        "is_valid": [
            "precondition",
            "callee",
            "has_room",
            "_live",
            "is_least",
            "every_slot",
            "is_logged",
        ],
        "is_loaded": ["is_least", "positions(first"],
        "took_least": [],
        "has_only_live": ["is_least", "is_logged"],
        "has_all_live": ["is_least", "is_indexed", "none_live"],
        "is_indexed": ["has_all_live"],
        "is_least": ["took_least", "must_stop"],
        "none_live": ["must_stop"],
        "has_recent": ["precondition", "was_closed"],
        "has_all_offers": [],
        "has_only_offers": [],
        "has_kept": [],
        "may_look_up": ["precondition", "callee", "overflow", "found", "was_closed"],
        "is_stack": ["was_closed"],
        "knows_closed": ["was_closed"],
        "was_closed": ["summary `turn_offers", "made != cell"],
        "relaxed": ["summary `turn_offers", "made != cell"],
        "holds_marked": ["is_logged"],
        "made != cell": ["kept != cells"],
        "is_logged": ["has_all_offers"],
        "kept != cells": ["has_only_offers"],
        "marked(at, NEW)": ["has_only_offers"],
        "indexed(cells, result[1], result[2]": ["is_valid", "has_room", "_live", "is_logged"],
        "submitted": ["is_logged", "kept != cells", "marked(at, NEW)", "has_kept"],
        "entered": ["_live", "is_logged"],
    },
)
