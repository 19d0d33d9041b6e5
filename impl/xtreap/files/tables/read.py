"""Reads a table's rows as arcs."""

from collections.abc import Iterable, Iterator
from contextlib import closing

from xtreap.errors import InputError
from xtreap.files.arcs import UNDIRECTED_NOTE, ArcList
from xtreap.files.numbers import is_number
from xtreap.files.numeric import Columns, read_numeric
from xtreap.files.options import Format
from xtreap.files.tables.attributes import Attributes, attributes_column
from xtreap.files.tables.cells import CellReader
from xtreap.files.tables.counts import check_counts
from xtreap.files.tables.evidence import ADJACENCY
from xtreap.files.tables.layout import Layout, find_layout, take_sample
from xtreap.files.tables.names import Names
from xtreap.files.tables.shapes import are_adjacency_lists
from xtreap.files.text import Block, FilePath, after, fault, quote
from xtreap.files.weights import WeightReader


def read_table(
    path: FilePath, head: Block, blocks: Iterable[Block], options: Format, graph: ArcList
) -> None:
    """Fill `graph`. `blocks` is the whole file, and `head` a copy of its start."""
    column = attributes_column(head, options)
    attributes = None if column is None else Attributes(path, options, column)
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
        self._cells = CellReader(path, layout, options)
        self._names = names
        self._rows = 0
        self._columns = Columns(layout.widths[-1], *layout.roles[:3])
        hint = "; choose another column with --weight-column, or none with --unweighted"
        self._weights = WeightReader(path, layout.decimal, layout.wary, hint)
        if layout.roles.doubt is not None:
            self._weights.refuse(None, layout.roles.doubt)

    def read(self, block: Block, later: Iterator[Block]) -> None:
        layout, columns = self._layout, self._columns
        if self._names.texts is None and not self._bipartite and layout.direction is None:
            arcs = read_numeric(block.text, layout.delimiter, columns, self._weights)
            if arcs is not None:
                self._rows += len(arcs.sources)
                self._graph.arcs.append(arcs)
                return
        lines, cells = self._cells.read(block, later)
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
        if names.texts is not None and self._cells.arc_like_comment is not None:
            line, cells = self._cells.arc_like_comment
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
        if self._cells.first_repeat is not None:
            graph.notes.append(
                f"line {self._cells.first_repeat} repeats the header, and was skipped"
            )
        chosen = layout.roles.chosen
        spare = len(chosen) == 2 and sum(map(bool, layout.header)) > 2
        if layout.header and (spare or chosen != list(range(len(chosen)))):
            roles = zip(("source", "target", "weight"), chosen, strict=False)
            told = ", ".join(f"the {role} is {quote(layout.header[at])}" for role, at in roles)
            graph.notes.append(told + (", and each arc weighs 1" if spare else ""))
        if layout.roles.note is not None:
            graph.notes.append(layout.roles.note)
