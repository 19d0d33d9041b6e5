"""Works out from a table's first lines where its data starts and what its columns are."""

import re
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from typing import Final, NamedTuple

from xtreap.files.options import Format
from xtreap.files.tables.column import Column
from xtreap.files.tables.counts import Counts, find_counts
from xtreap.files.tables.declarations import Declared, Direction, find_direction, read_declarations
from xtreap.files.tables.roles import GIVE_ENDS, Roles, find_roles
from xtreap.files.tables.rows import SAMPLE_ROWS, Row, find_delimiter, loose_split, usual_width
from xtreap.files.tables.shapes import is_dense_matrix
from xtreap.files.tables.top import Shape, commented_header, name_row_names
from xtreap.files.text import Block, FilePath, fault
from xtreap.files.weights import decimal_mark, may_group_by_points

MAX_DECLARING_LINES: Final = 100

_SEP: Final = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE)


class Sample(NamedTuple):
    """The line of Excel's `sep=;` or else 0, the delimiter, and the first rows."""

    start: int
    delimiter: str | None
    table: list[Row]


@dataclass(frozen=True)
class Layout:
    """The data follows the line `start`, in rows of a number of cells within `widths`.

    The rows in `skipped` were taken for a title or a header. Those in `unsure` are among them, and
    would be arcs after all if one of their names turned out to be a vertex.
    """

    delimiter: str | None
    comments: str
    start: int
    widths: range
    header: list[str]
    roles: Roles
    decimal: str | None
    wary: bool  # 1.234 may be above a thousand
    skipped: list[Row]
    unsure: list[Row]
    declared: Declared
    direction: Direction | None
    counts: Counts | None


def take_sample(path: FilePath, head: Block, options: Format) -> Sample:
    filled = ((n, line) for n, line in head.lines() if line.strip(' \t\xa0,;|"'))
    sample = list(islice((pair for pair in filled if not options.is_comment(pair[1])), SAMPLE_ROWS))
    declared = _SEP.match(sample[0][1]) if sample else None
    start = sample.pop(0)[0] if declared else 0
    given = options.delimiter or (declared[1] if declared else None)
    delimiter = find_delimiter(path, sample) if sample and not given else (given or "").strip(" ")
    table = [Row(n, loose_split(line, delimiter or None)) for n, line in sample]
    if not any(any(row.cells) for row in table):
        raise fault(path, None, "the file has no arcs")
    return Sample(start, delimiter or None, [row for row in table if any(row.cells)])


def find_layout(path: FilePath, head: Block, sample: Sample, options: Format) -> Layout:
    start, delimiter, table = sample
    shape = Shape(table)
    is_dense = is_dense_matrix(table, shape.width)
    top, header, unsure, counts = _find_top(path, head, shape, options, is_dense)
    if header is None and options.header is not False and top == 0:
        header = commented_header(head, shape, delimiter, options)
    body = table[top:]
    if not body:
        raise fault(path, None, "the file has a header but no arcs")
    above = takewhile(lambda pair: pair[0] < body[0].line, head.lines())
    remarks = (pair for pair in above if header is None or pair[0] != header.line)
    declared, options = read_declarations(path, islice(remarks, MAX_DECLARING_LINES), options)
    if is_dense and None in options.columns[:2] and declared.arcs is None:
        cause = "this looks like a dense matrix, which is not read; save one arc on each row"
        raise fault(path, table[0].line, f"{cause}, or if it has that, {GIVE_ENDS}")
    widths = _widths(path, header, body, delimiter)
    names = header.cells if header else []
    columns = [
        Column(at, "".join(names[at : at + 1]), [r.cells[at] for r in body if at < len(r.cells)])
        for at in range(widths[-1])
    ]
    direction = find_direction(columns)
    try:
        roles = find_roles(columns, options, None if direction is None else direction.at)
    except ValueError as error:
        raise fault(path, (header or body[0]).line, str(error)) from None
    weights = [] if roles.weight is None else columns[roles.weight].cells
    needed = 1 + max(roles.source, roles.target, roles.weight or 0)
    if counts is not None and not counts.certain and (header or declared.arcs):
        counts = None
    titles = table[:top] if counts is None else [r for r in table[:top] if r.line < counts.line]
    return Layout(
        delimiter=delimiter,
        comments=options.comment_marks,
        start=max(start, header.line if header else 0, table[top - 1].line if top else 0),
        widths=range(max(widths[0], needed), widths.stop),
        header=names,
        roles=roles,
        decimal=options.decimal or decimal_mark(weights),
        wary=delimiter == ";" or (delimiter == "\t" and may_group_by_points(weights)),
        skipped=[row for row in titles if row is not header],
        unsure=unsure,
        declared=declared,
        direction=None if direction is None or direction.at in roles[:3] else direction,
        counts=counts,
    )


def _find_top(
    path: FilePath, head: Block, shape: Shape, options: Format, is_dense: bool
) -> tuple[int, Row | None, list[Row], Counts | None]:
    """The number of rows above the data; among them the header, the unsure ones and the counts."""
    table, first = shape.table, shape.first
    if options.header is False:
        return *shape.find_top(options), None
    try:
        header = None if is_dense else name_row_names(head, shape, options)
    except ValueError as error:
        raise fault(path, table[max(0, first - 1)].line, str(error)) from None
    if header is not None:
        return table.index(header) + 1, header, [], None
    counts, taken = find_counts(table[first:], shape.width)
    top, header, unsure = shape.find_top(replace(options, header=None) if taken else options)
    if top != first or header is not None:
        return top, header, unsure, None
    return top + taken, None, unsure, counts


def _widths(path: FilePath, header: Row | None, body: list[Row], delimiter: str | None) -> range:
    """A row may leave out the header's last columns only if that is usual in the file."""
    usual = usual_width([row.cells for row in body])
    if header is None:
        return range(usual, usual + 1)
    named = len(header.cells)
    if delimiter is None and named != usual:
        raise fault(
            path,
            header.line,
            f"the header has {named} columns, but the rows have {usual}; see --delimiter",
        )
    return range(min(usual, named), named + 1)
