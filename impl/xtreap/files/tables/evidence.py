"""What speaks against taking a column for a source, a target or a weight by its position alone.

All of it is judged on the first rows. It leads to a refusal or a note, never to another reading.
"""

import re
from collections.abc import Sequence
from typing import Final

from xtreap.files.tables.column import Column
from xtreap.files.tables.headings import are_pair, are_reversed, is_label, is_measure, is_no_vertex
from xtreap.files.text import quote

ADJACENCY: Final = "this looks like adjacency lists, which are not read; save one arc on each row"

_ARROW: Final = re.compile(r"<?[-=~]+>?|[<>:|←-⇿⟵-⟿–—]+")
_INNER_ARROW: Final = re.compile(r"[-=]>|<-|\s--\s|[←-⇿⟵-⟿]")
_LISTED: Final = re.compile(r"[0-9]+:[0-9.]+|\[.*\]")
# From so many rows on, what two columns share or do not share is no chance.
_MANY: Final = 20


def against_ends(source: Column, target: Column, others: Sequence[Column]) -> str | None:
    """Why these may not be an arc's ends. `others` are the columns that have no role by name."""
    if target.all_match(_ARROW):
        return f"{target} holds {quote(min(target.distinct))}, which is no vertex"
    if source.distinct and all(map(_INNER_ARROW.search, source.distinct)):
        return f"{source} holds whole arcs, such as {quote(min(source.distinct))}"
    if _are_lists(source, target):
        return f"{ADJACENCY}, or if it has that"
    if are_reversed(source.name, target.name):
        return f"{source} is named like a target, and {target} like a source"
    if not others:
        return None
    third = others[0]
    if are_pair(source.name, target.name):
        # Only a series such as V1, V2, V3 or a, b, c leaves it open.
        if third.name[:-1] != target.name[:-1] or third.name[-1:] not in ("2", "3", "c", "C"):
            return None
    elif cause := _by_name(source, target, others):
        return cause
    if is_measure(third.name) or is_label(third.name):
        return None
    if _is_first_apart(source, target, others):
        return f"{source} may number or label the rows, and not hold vertices"
    if _is_second_apart(source, target, third):
        return f"{third} may hold targets, beside {target} or in its place"
    return None


def _are_lists(source: Column, target: Column) -> bool:
    """As in `1: 2 3`, `1 2:5 3:7` or `a,"b,c"`."""
    if source.distinct and all(cell.endswith(":") for cell in source.distinct):
        return True
    if source.kind == "integers" and target.all_match(_LISTED):
        return True
    lists = [re.findall(r"""[^\s,;|\[\](){}'"]+""", cell) for cell in target.distinct]
    known = [
        all(name in source.distinct or name.isdigit() for name in names)
        for names in lists
        if len(names) > 1
    ]
    return source.is_unique and 2 * sum(known) > len(known)


def _by_name(source: Column, target: Column, others: Sequence[Column]) -> str | None:
    for left, right in zip([target, *others], others, strict=False):
        of_vertices = left is target or re.search("node|vertex", left.name, re.IGNORECASE)
        if of_vertices and are_pair(left.name, right.name):
            return f"{left} and {right} are named like the ends of an arc"
    for end in (source, target):
        if is_no_vertex(end.name):
            return f"{end} is not named like a vertex"
    return None


def _is_first_apart(source: Column, target: Column, others: Sequence[Column]) -> bool:
    """Whether the second and third columns look more like the ends than the first two."""
    third, rows = others[0], len(source.cells)
    if third.kind != target.kind:
        return False
    are_linked = 3 * target.shared(third) >= len(target.distinct)
    has_loops = _MANY * sum(map(str.__eq__, target.cells, third.cells)) > rows
    # Rows may be numbered like the vertices. That takes one more column, or one with a name.
    has_spare = not source.name and len(others) > 1 and not others[1].holds_times
    if source.shared(target):
        is_chain = target.is_unique and source.shared(target) > target.shared(third)
        is_likely = source.counts_rows and are_linked and not is_chain and not has_loops
        return is_likely and (has_spare or is_label(source.name))
    if (source.kind, target.kind) == ("numbers", "integers"):
        return True
    if target.kind == "words" and source.kind != "words" and source.is_unique:
        return True
    if source.counts_rows and (has_spare or is_label(source.name)):
        return len(target.distinct) > 1 or third.is_unique
    is_path = target.cells[1:] == third.cells[:-1] and source.cells[0][-1:].isdigit()
    is_apart = source.is_unique or source.holds_times or rows >= _MANY
    return are_linked and is_apart and not has_loops and (rows > 2 or is_path)


def _is_second_apart(source: Column, target: Column, third: Column) -> bool:
    """Whether the second column may say what joins the first and the third."""
    if third.kind != source.kind:
        return False
    varies_more = len(third.distinct) >= len(target.distinct)
    if third.kind == "words":
        vertices = third.distinct & (source.distinct | target.distinct)
        if source.shared(target):
            return 2 * len(vertices) > len(third.distinct)
        is_alike = source.forms & target.forms and not source.forms & third.forms
        return bool(vertices) or (varies_more and not is_alike)
    if source.shared(target) or third.kind != "integers":
        return False
    if target.kind == "numbers":
        return any(re.search("[.,]", cell) for cell in target.distinct)
    is_constant = len(target.distinct) == 1 < len(target.cells)
    return target.kind == "words" and varies_more and (is_constant or source.shared(third) > 0)


def about_weights(weight: Column, by_position: bool, columns: int) -> str | None:
    """A note on a column that is taken for the weights, if that may surprise."""
    flags = "see --weight-column and --unweighted"
    if weight.holds_times:
        return f"{weight} is taken for the weights, but looks like dates or Unix times; {flags}"
    if by_position and not is_measure(weight.name) and (weight.name or columns > 3):
        return f"{weight} is taken for the weights by its position; {flags}"
    return None
