"""A first line that counts the vertices and the arcs, as in textbooks and contests."""

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from xtreap.files.arcs import ArcList
from xtreap.files.tables.rows import Row
from xtreap.files.text import FilePath, fault, quote


class Counts(NamedTuple):
    """If not `certain`, the row is as wide as the others, and is read as the first arc."""

    line: int
    numbers: list[int]
    certain: bool


def find_counts(table: Sequence[Row], width: int) -> tuple[Counts | None, int]:
    """The counts that `table` starts with, and the number of rows that are not to be arcs."""
    short = list(takewhile(lambda row: len(row.cells) < width and _numbers(row), table[:2]))
    numbers = [number for row in short for number in _numbers(row)]
    if 0 < len(numbers) <= 2 and len(short) < len(table):
        return Counts(table[0].line, numbers, True), len(short)
    if len(numbers := _numbers(table[0])) in (2, 3):
        return Counts(table[0].line, numbers, False), 0
    return None, 0


def _numbers(row: Row) -> list[int]:
    filled = [cell for cell in row.cells if cell]
    whole = all(cell.isascii() and cell.isdigit() and len(cell) < 19 for cell in filled)
    return list(map(int, filled)) if whole else []


def check_counts(path: FilePath, counts: Counts, rows: int, graph: ArcList) -> None:
    """Hold the counts against the `rows` that were read, and refuse an arc that may be counts."""
    shown, first = quote(" ".join(map(str, counts.numbers))), counts.numbers[0]
    if not counts.certain:
        # A third number may be a contest's source, or METIS's format.
        is_likely = len(counts.numbers) == 2 or (rows > 2 and counts.numbers[2] <= first)
        if is_likely and counts.numbers[1] == rows - 1 > 0 and graph.labels is None:
            low, high = _span(graph, skip=1)
            if low >= 0 and high <= first:
                cause = f"{shown} may count the vertices and the arcs, or be an arc"
                raise fault(path, counts.line, f"{cause}; give --header or --no-header")
        return
    low, high = _span(graph) if graph.labels is None else (1, len(graph.labels))
    if len(counts.numbers) == 1:
        vertices = first if first - high in (0, 1) else None
        fits = vertices is not None or first == rows
    else:
        vertices, arcs = counts.numbers
        fits = arcs == rows and high <= vertices
        if arcs > rows and high <= vertices:
            cause = f"the header announces {arcs} arcs, but the file has only {rows}"
            raise fault(path, counts.line, f"{cause}; it is truncated, or the header is wrong")
    if not fits or low < 0:
        cause = f"the row {shown} lacks a cell, and does not count the vertices and arcs below it"
        raise fault(path, counts.line, f"{cause}; if it is no arc, start it with #")
    graph.notes.append(f"line {counts.line} counts the vertices or the arcs, and is no arc")
    if vertices is not None and graph.labels is None:
        # Without a vertex 0 or N, it is open from where they count.
        graph.declared = range(min(low, 1), max(vertices, high + 1))


def _span(graph: ArcList, skip: int = 0) -> tuple[int, int]:
    """The least and the greatest vertex, without the first `skip` arcs."""
    extremes: list[int] = []
    for arcs in graph.arcs:
        for ends in (arcs.sources[skip:], arcs.targets[skip:]):
            extremes += [int(ends.min()), int(ends.max())] if len(ends) else []
        skip = 0
    return min(extremes), max(extremes)
