"""Recognises tables whose rows are not arcs: dense matrices and adjacency lists."""

from collections.abc import Sequence
from itertools import dropwhile
from typing import Final

from xtreap.files.numbers import is_amount
from xtreap.files.spelling import MISSING
from xtreap.files.tables.headings import is_header
from xtreap.files.tables.rows import SAMPLE_ROWS, Row, usual_width

_NOTHING: Final = MISSING | {"", "0", "inf", "infinity", "∞", "x", "."}

_Grid = Sequence[Sequence[str]]


def is_dense_matrix(table: Sequence[Row], width: int) -> bool:
    """Whether the rows are a square of numbers, perhaps with names above and to the left."""
    rows = [row.cells for row in table if len(row.cells) == width]
    if any(is_header(row.cells) for row in table[:2]):
        return False
    if len(table) >= SAMPLE_ROWS - 1 and width >= len(rows) > len(table) // 2:
        return _is_numbers([row[1:width:50] for row in rows[1:]])
    size = width - 1
    if size > 1 and len(rows) in (size, width):
        labels, grid = [row[0] for row in rows[-size:]], [row[1:] for row in rows[-size:]]
        above = table[-size - 1].cells if len(table) > size else []
        is_named = above[-size:] == labels and not all(map(is_amount, [above[0], *labels]))
        if above[-size:] == labels and len(above) == size:
            is_named = size > 2 or is_named
        elif above[:1] != [""] and all(map(is_amount, labels)):
            is_named = False
        if _is_numbers(grid) and (is_named or _is_matrix(grid)):
            return True
    if not _is_numbers(rows[-width:]):
        return False
    if len(rows) == width >= 6 or (len(rows) in (width, width + 1) and _is_matrix(rows[-width:])):
        return True
    return width > 3 and len(rows) > 2 and {cell for row in rows for cell in row} == {"0", "1"}


def _is_numbers(grid: _Grid) -> bool:
    return all(is_amount(cell) or cell.lower() in _NOTHING for row in grid for cell in row)


def _is_nothing(cell: str) -> bool:
    return cell.lower() in _NOTHING or not cell.lower().partition("e")[0].strip("0.,")


def _is_matrix(grid: _Grid) -> bool:
    """Three rows of three numbers are as often arcs, so only an empty diagonal or bits count."""
    if len(grid) < 3:
        return False
    is_symmetric = len(grid) > 3 and list(map(tuple, grid)) == list(zip(*grid, strict=True))
    is_bits = all(cell in ("0", "1") for row in grid for cell in row)
    return is_symmetric or is_bits or all(_is_nothing(row[at]) for at, row in enumerate(grid))


def are_adjacency_lists(table: Sequence[Row], is_cut: bool) -> bool:
    """Asked only of a table that is refused. `is_cut` says that its last line has no end."""
    rows = [[cell for cell in row.cells if cell] for row in table]
    if any(map(is_header, rows[:2])):
        return False
    numeric = list(dropwhile(lambda row: not is_amount(row[0]), rows))
    if len(numeric) > 1 and all(is_amount(cell) for row in numeric for cell in row):
        return _is_metis(numeric) or _is_ragged(numeric, is_cut)
    later = [cell for row in rows for cell in row[1:]]
    listed = {row[0] for row in rows}
    is_closed = len(rows) > 30 or 2 * sum(cell in listed for cell in later) >= len(later)
    return is_closed and not any(map(is_amount, later)) and _is_ragged(rows, is_cut)


def _is_metis(rows: _Grid) -> bool:
    """Counts, and then the neighbours of each vertex in turn."""
    counts, *lists = rows
    if not 2 <= len(counts) <= 4 or not all(cell.isdigit() and len(cell) < 19 for cell in counts):
        return False
    vertices, edges, cells = int(counts[0]), int(counts[1]), sum(map(len, lists))
    widths = set(map(len, lists))
    if vertices == len(lists) > 2:
        weighted = len(counts) > 2 and cells in (4 * edges + k * vertices for k in (0, 1))
        if (cells == 2 * edges or weighted) and (edges != vertices or len(widths) > 1):
            return True
    return vertices >= len(lists) and len(set(map(len, lists[:-1]))) > 1 and _odd(lists) > 1


def _odd(rows: _Grid) -> int:
    """The number of rows of an unusual width, if they are many, and otherwise 0."""
    usual = usual_width([list(row) for row in rows])
    odd = sum(len(row) != usual for row in rows)
    return odd if 5 * odd >= len(rows) else 0


def _is_ragged(rows: _Grid, is_cut: bool) -> bool:
    """Each row starts with a vertex of its own, and they differ in length."""
    if len({row[0] for row in rows}) < len(rows):
        return False
    odd = _odd(rows)
    ends_in_leaf = len(rows[-1]) == 1 and any(rows[-1][0] in row[1:] for row in rows)
    if ends_in_leaf and not is_cut and max(map(len, rows)) == 2:
        return True
    is_fractional = any("." in cell for row in rows for cell in row[2:] if is_amount(cell))
    return odd > 1 and not is_fractional
