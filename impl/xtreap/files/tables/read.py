"""Reads a table's rows as arcs."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from typing import Final

from xtreap.errors import InputError
from xtreap.files.arcs import UNDIRECTED_NOTE, ArcList
from xtreap.files.numbers import is_number
from xtreap.files.numeric import Columns, read_numeric
from xtreap.files.options import Format
from xtreap.files.tables.attributes import Attributes, has_attributes
from xtreap.files.tables.counts import check_counts
from xtreap.files.tables.evidence import ADJACENCY
from xtreap.files.tables.layout import Layout, find_layout, take_sample
from xtreap.files.tables.names import Names
from xtreap.files.tables.rows import Row, regular_cells, rows
from xtreap.files.tables.shapes import are_adjacency_lists
from xtreap.files.text import Block, FilePath, after, fault, quote
from xtreap.files.weights import WeightReader

_CELL_ERROR: Final = re.compile(r"#(?:N/A|[A-Z/0]{3,7}[!?])")

# The rows' line numbers, and their sources, their targets and, if any, weights and directions.
_Cells = tuple[Sequence[int], list[list[str]]]


def read_table(
    path: FilePath, head: Block, blocks: Iterable[Block], options: Format, graph: ArcList
) -> None:
    """Fill `graph`. `blocks` is the whole file, and `head` a copy of its start."""
    attributes = Attributes(path, options) if has_attributes(head, options) else None
    if attributes is not None:
        head, options = attributes.resolve(head), attributes.options
        blocks = map(attributes.resolve, blocks)
    sample = take_sample(path, head, options)
    try:
        layout = find_layout(path, head, sample, options)
        with closing(Names(path, graph, options.text_names)) as names:
            table = _Table(path, layout, options, graph, names)
            remaining = after(blocks, layout.start)
            for block in remaining:
                table.read(block, remaining)
            table.finish()
    except InputError:
        if are_adjacency_lists(sample.table, head.cut):
            raise fault(path, sample.table[0].line, ADJACENCY) from None
        raise
    if attributes is not None:
        graph.weight_fault = attributes.doubt() or graph.weight_fault


class _Table:
    def __init__(
        self, path: FilePath, layout: Layout, options: Format, graph: ArcList, names: Names
    ) -> None:
        self._path = path
        self._layout = layout
        self._graph = graph
        self._bipartite = options.bipartite
        self._comments_given = options.comments is not None
        self._names = names
        self._literal = options.text_names
        self._rows = 0
        self._columns = Columns(layout.widths[-1], *layout.roles[:3])
        hint = "; choose another column with --weight-column, or none with --unweighted"
        self._weights = WeightReader(path, layout.decimal, layout.wary, hint)
        if layout.roles.doubt is not None:
            self._weights.refuse(None, layout.roles.doubt)
        self._chosen = [at for at in layout.roles[:3] if isinstance(at, int)]
        self._wanted = self._chosen + ([layout.direction.at] if layout.direction else [])
        self._arc_like_comment: Row | None = None
        # Files that were joined repeat their header. But a data frame's 0,1,2 is also an arc.
        self._repeatable = [] if all(map(is_number, layout.header)) else layout.header
        self._first_repeat: int | None = None

    def read(self, block: Block, later: Iterator[Block]) -> None:
        layout, columns = self._layout, self._columns
        if self._names.texts is None and not self._bipartite and layout.direction is None:
            arcs = read_numeric(block.text, layout.delimiter, columns, self._weights)
            if arcs is not None:
                self._rows += len(arcs.sources)
                self._graph.arcs.append(arcs)
                return
        lines, cells = self._regular(block) or self._irregular(block, later)
        self._rows += len(lines)
        weights = None if columns.weight is None else self._weights.read(cells[2], lines)
        sources, targets = cells[:2]
        if self._bipartite:
            sources = [name and f"L{name}" for name in sources]
            targets = [name and f"R{name}" for name in targets]
        if layout.direction is not None:
            both = layout.direction.both_ways
            back = [at for at, cell in enumerate(cells[-1]) if cell.lower() in both]
            sources, targets = (
                sources + [targets[at] for at in back],
                targets + [sources[at] for at in back],
            )
            lines = [*lines, *(lines[at] for at in back)]
            weights = None if weights is None else weights[[*range(len(weights)), *back]]
        self._names.add(sources, targets, weights, lines)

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
        self._heed_declarations()
        self._note_assumptions()

    def _heed_declarations(self) -> None:
        declared, graph = self._layout.declared, self._graph
        graph.symmetric = declared.undirected
        if declared.hinted and not declared.undirected:
            graph.notes.append(UNDIRECTED_NOTE)
        # Some SNAP files count an edge once and list it twice, so only a shortfall is a fault.
        if declared.arcs is not None and self._rows < declared.arcs[1]:
            cause = (
                f"the header announces {declared.arcs[1]} edges, but the file has only "
                f"{self._rows}; it is truncated, or the header is wrong"
            )
            raise fault(self._path, declared.arcs[0], cause)
        if self._layout.counts is not None:
            check_counts(self._path, self._layout.counts, self._rows, graph)

    def _note_assumptions(self) -> None:
        layout, graph = self._layout, self._graph
        graph.notes += [f"line {row.line} was skipped as a title" for row in layout.skipped]
        if self._first_repeat is not None:
            graph.notes.append(f"line {self._first_repeat} repeats the header, and was skipped")
        chosen = self._chosen
        spare = len(chosen) == 2 and sum(map(bool, layout.header)) > 2
        if layout.header and (spare or chosen != list(range(len(chosen)))):
            roles = zip(("source", "target", "weight"), chosen, strict=False)
            told = ", ".join(f"the {role} is {quote(layout.header[at])}" for role, at in roles)
            graph.notes.append(told + (", and each arc weighs 1" if spare else ""))
        if layout.roles.note is not None:
            graph.notes.append(layout.roles.note)

    def _regular(self, block: Block) -> _Cells | None:
        layout, width = self._layout, self._columns.width
        cells = regular_cells(block.text, layout.delimiter, layout.comments, width)
        if cells is None:
            return None
        columns = [list(map(str.strip, cells[at::width])) for at in self._wanted]
        if "" in columns[0] or not set(self._repeatable).isdisjoint(columns[0]):
            return None
        return range(block.line, block.line + len(columns[0])), columns

    def _irregular(self, block: Block, later: Iterator[Block]) -> _Cells:
        layout = self._layout
        lines, table = [], []
        last = block.line + block.text.rstrip().count("\n")
        for line, cells, comment in rows(
            self._path, block, later, layout.delimiter, layout.comments
        ):
            if comment:
                self._watch_comment(Row(line, cells))
            elif cells and cells == self._repeatable:
                self._first_repeat = self._first_repeat or line
            elif any(cells) and (len(cells) > 1 or cells[0].strip(",;|")):
                if len(cells) not in layout.widths:
                    self._check_width(line, cells, line >= last)
                lines.append(line)
                table.append(cells)
        columns = [[row[at] if at < len(row) else "" for row in table] for at in self._wanted]
        for at, column in enumerate(columns if '"' in block.text else ()):
            # Quotes keep the spaces around a name, but R pads numbers inside them too.
            if at > 1 or not self._literal:
                column[:] = [c.strip() if at > 1 or is_number(c.strip()) else c for c in column]
        return lines, columns

    def _check_width(self, line: int, cells: list[str], is_last: bool) -> None:
        widths = self._layout.widths
        extra = [cell for cell in cells[widths[-1] :] if cell]
        if len(cells) < widths[0] or (extra and extra[0][0] not in self._layout.comments):
            short = "is truncated or lacks a cell" if is_last else "lacks a cell"
            cause = short if len(cells) < widths[0] else "has a cell too many"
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
