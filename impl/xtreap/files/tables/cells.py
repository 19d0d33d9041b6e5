"""Takes the cells that have a role out of a block's rows, and checks each row's width."""

import re
from collections.abc import Iterator, Sequence
from typing import Final

from xtreap.files.numbers import is_number
from xtreap.files.options import Format
from xtreap.files.tables.layout import Layout
from xtreap.files.tables.rows import Row, regular_cells, rows
from xtreap.files.text import Block, FilePath, fault, quote

_CELL_ERROR: Final = re.compile(r"#(?:N/A|[A-Z/0]{3,7}[!?])")

# The rows' line numbers, and their sources, their targets and, if any, weights and directions.
Cells = tuple[Sequence[int], list[list[str]]]


class CellReader:
    """Remembers the first line that repeats the header, and the first comment like an arc."""

    def __init__(self, path: FilePath, layout: Layout, options: Format) -> None:
        self.first_repeat: int | None = None
        self.arc_like_comment: Row | None = None
        self._path = path
        self._layout = layout
        self._comments_given = options.comments is not None
        self._literal = options.text_names
        self._wanted = layout.roles.chosen + ([layout.direction.at] if layout.direction else [])
        # Files that were joined repeat their header. But a data frame's 0,1,2 is also an arc.
        self._repeatable = [] if all(map(is_number, layout.header)) else layout.header

    def read(self, block: Block, later: Iterator[Block]) -> Cells:
        return self._regular(block) or self._irregular(block, later)

    def _regular(self, block: Block) -> Cells | None:
        layout, width = self._layout, self._layout.widths[-1]
        cells = regular_cells(block.text, layout.delimiter, layout.comments, width)
        if cells is None:
            return None
        columns = [list(map(str.strip, cells[at::width])) for at in self._wanted]
        if "" in columns[0] or not set(self._repeatable).isdisjoint(columns[0]):
            return None
        return range(block.line, block.line + len(columns[0])), columns

    def _irregular(self, block: Block, later: Iterator[Block]) -> Cells:
        layout = self._layout
        lines, table = [], []
        last = block.line + block.text.rstrip().count("\n")
        for line, cells, comment in rows(
            self._path, block, later, layout.delimiter, layout.comments
        ):
            if comment:
                self._watch_comment(Row(line, cells))
            elif cells and cells == self._repeatable:
                self.first_repeat = self.first_repeat or line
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
        cells, weight = row.cells, self._layout.roles.weight
        if _CELL_ERROR.fullmatch(cells[0]) and not self._comments_given:
            cause = f"the vertex {quote(cells[0])} is a spreadsheet's error message"
            raise fault(self._path, row.line, cause)
        if (
            not self._comments_given
            and len(cells) in self._layout.widths
            and cells[0][1:2].isalnum()
            and (weight is None or is_number(cells[weight].replace(",", ".")))
        ):
            self.arc_like_comment = self.arc_like_comment or row
