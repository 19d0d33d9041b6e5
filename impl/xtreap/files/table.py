"""Edge lists, CSV and TSV: one arc on each row."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Final

from xtreap.files.arcs import UNDIRECTED_NOTE, ArcList
from xtreap.files.layout import Layout, Row, find_layout
from xtreap.files.names import Names
from xtreap.files.numbers import is_number
from xtreap.files.numeric import Columns, read_numeric
from xtreap.files.options import Format
from xtreap.files.rows import regular_cells, rows
from xtreap.files.text import Block, FilePath, after, fault, quote
from xtreap.files.weights import WeightReader

_SNAP_COUNT: Final = re.compile(r"#\s*nodes:\s*[0-9]+\s+edges:\s*([0-9]{1,18})\b", re.IGNORECASE)
_UNDIRECTED: Final = re.compile(r"#\s*undirected graph|%\s*sym\b", re.IGNORECASE)
_CELL_ERROR: Final = re.compile(r"#(?:N/A|[A-Z/0]{3,7}[!?])")

# The rows' line numbers, and the columns of their sources, targets and, if any, weights.
_Cells = tuple[Sequence[int], list[list[str]]]


def read_table(
    path: FilePath, head: Block, blocks: Iterable[Block], options: Format, graph: ArcList
) -> None:
    """Fill `graph`. `blocks` is the whole file, and `head` a copy of its start."""
    layout = find_layout(path, head, options)
    table = _Table(path, layout, options, graph)
    remaining = after(blocks, layout.start)
    for block in remaining:
        table.read(block, remaining)
    table.finish()
    _heed_comments(path, head, graph)


class _Table:
    def __init__(self, path: FilePath, layout: Layout, options: Format, graph: ArcList) -> None:
        self._path = path
        self._layout = layout
        self._graph = graph
        self._bipartite = options.bipartite
        self._comments_given = options.comments is not None
        self._names = Names(path, graph, options.text_names)
        self._columns = Columns(layout.widths[-1], *layout.roles[:3])
        hint = "; choose another column with --weight-column, or none with --unweighted"
        self._weights = WeightReader(path, layout.decimal, layout.wary, hint)
        if layout.roles.doubt is not None:
            self._weights.refuse(None, layout.roles.doubt)
        self._chosen = [at for at in layout.roles[:3] if isinstance(at, int)]
        self._arc_like_comment: Row | None = None
        # Files that were joined repeat their header. But a data frame's 0,1,2 is also an arc.
        self._repeatable = [] if all(map(is_number, layout.header)) else layout.header
        self._first_repeat: int | None = None

    def read(self, block: Block, later: Iterator[Block]) -> None:
        layout, columns = self._layout, self._columns
        if self._names.texts is None and not self._bipartite:
            arcs = read_numeric(block.text, layout.delimiter, columns, self._weights)
            if arcs is not None:
                self._graph.arcs.append(arcs)
                return
        lines, cells = self._regular(block) or self._irregular(block, later)
        weights = None if columns.weight is None else self._weights.read(cells[2], lines)
        if self._bipartite:
            cells[:2] = (
                [name and side + name for name in ends]
                for side, ends in zip("LR", cells, strict=False)
            )
        self._names.add(cells[0], cells[1], weights, lines)

    def finish(self) -> None:
        layout, names, graph = self._layout, self._names, self._graph
        if not graph.arcs.count:
            raise fault(self._path, None, "the file has no arcs")
        for line, cells in layout.unsure:
            for at in (layout.roles.source, layout.roles.target):
                if at < len(cells) and cells[at] in names and not (at and is_number(cells[at])):
                    cause = (
                        f"this may be a title, a header or an arc, as {quote(cells[at])} is a "
                        "vertex too; give --header or --no-header, or start a title with #"
                    )
                    raise fault(self._path, line, cause)
        if names.texts is not None and self._arc_like_comment is not None:
            line, cells = self._arc_like_comment
            cause = (
                f"{quote(cells[0])} may start a comment or name a vertex; "
                f"give --comments '{cells[0][0]}' or --comments ''"
            )
            raise fault(self._path, line, cause)
        names.finish()
        graph.weight_fault = self._weights.fault
        graph.notes += [f"line {row.line} was skipped as a title" for row in layout.skipped]
        if self._first_repeat is not None:
            graph.notes.append(f"line {self._first_repeat} repeats the header, and was skipped")
        chosen = self._chosen
        spare = len(chosen) == 2 and sum(map(bool, layout.header)) > 2
        if layout.header and (spare or chosen != list(range(len(chosen)))):
            roles = zip(("source", "target", "weight"), chosen, strict=False)
            told = ", ".join(f"the {role} is {quote(layout.header[at])}" for role, at in roles)
            graph.notes.append(told + (", and each arc weighs 1" if spare else ""))

    def _regular(self, block: Block) -> _Cells | None:
        layout, width = self._layout, self._columns.width
        cells = regular_cells(block.text, layout.delimiter, layout.comments, width)
        if cells is None:
            return None
        columns = [list(map(str.strip, cells[at::width])) for at in self._chosen]
        if "" in columns[0] or not set(self._repeatable).isdisjoint(columns[0]):
            return None
        return range(block.line, block.line + len(columns[0])), columns

    def _irregular(self, block: Block, later: Iterator[Block]) -> _Cells:
        layout = self._layout
        lines, table = [], []
        for line, cells, comment in rows(
            self._path, block, later, layout.delimiter, layout.comments
        ):
            if comment:
                self._watch_comment(Row(line, cells))
            elif cells and cells == self._repeatable:
                self._first_repeat = self._first_repeat or line
            elif any(cells):
                if len(cells) not in layout.widths:
                    self._check_width(line, cells)
                lines.append(line)
                table.append(cells)
        return lines, [[cells[at] for cells in table] for at in self._chosen]

    def _check_width(self, line: int, cells: list[str]) -> None:
        widths = self._layout.widths
        extra = [cell for cell in cells[widths[-1] :] if cell]
        if len(cells) < widths[0] or (extra and extra[0][0] not in self._layout.comments):
            cause = (
                "is truncated or lacks a cell" if len(cells) < widths[0] else "has a cell too many"
            )
            found = quote((self._layout.delimiter or " ").join(cells))
            raise fault(
                self._path,
                line,
                f"the row {found} {cause}: it has {len(cells)}, and the table has {widths[-1]}",
            )

    def _watch_comment(self, row: Row) -> None:
        """Among text names, `#python,#rust` is more likely an arc than a comment."""
        cells, weight = row.cells, self._columns.weight
        if _CELL_ERROR.fullmatch(cells[0]) and not self._comments_given:
            cause = f"the vertex {quote(cells[0])} is a spreadsheet's error message"
            raise fault(self._path, row.line, cause)
        if (
            not self._comments_given
            and len(cells) in self._layout.widths
            and cells[0][1:2].isalnum()
            and (weight is None or is_number(cells[weight].replace(",", ".")))
        ):
            self._arc_like_comment = self._arc_like_comment or row


def _heed_comments(path: FilePath, head: Block, graph: ArcList) -> None:
    for line, text in islice(head.lines(), 20):
        # Some SNAP files count an edge once and list it twice, so only a shortfall is a fault.
        if (claim := _SNAP_COUNT.match(text)) and graph.arcs.count < int(claim[1]):
            cause = (
                f"the header announces {claim[1]} edges, but the file has only {graph.arcs.count}; "
                "it is truncated, or the header is wrong"
            )
            raise fault(path, line, cause)
        if _UNDIRECTED.match(text):
            graph.notes.append(UNDIRECTED_NOTE)
