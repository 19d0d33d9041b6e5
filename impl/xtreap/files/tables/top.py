"""Tells the rows above a table's data, its title and its header, from the data."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Final

from xtreap.files.numbers import is_amount, is_number
from xtreap.files.options import Format
from xtreap.files.tables.column import Column
from xtreap.files.tables.headings import are_pair, is_header, is_label, names_only_roles
from xtreap.files.tables.rows import Row, loose_split, usual_width
from xtreap.files.text import Block

MAX_TITLE_ROWS: Final = 30


class Shape:
    """The usual width of the rows, and the columns that hold numbers in the later half of them."""

    def __init__(self, table: list[Row]) -> None:
        self.table = table
        self.width = usual_width([row.cells for row in table])
        usual = [row.cells for row in table if len(row.cells) == self.width]
        late = usual[len(usual) // 2 :]
        self.numeric = {
            at for at in range(self.width) if 2 * sum(is_amount(r[at]) for r in late) > len(late)
        }

    @property
    def first(self) -> int:
        """The position of the first row that looks like data."""
        leading = self.table[:MAX_TITLE_ROWS]
        return next((at for at, row in enumerate(leading) if self._is_data(row.cells)), 0)

    def find_top(self, options: Format) -> tuple[int, Row | None, list[Row]]:
        """The number of rows above the data, the header among them, and the unsure ones."""
        leading, first = self.table[:MAX_TITLE_ROWS], self.first
        if options.header is not False:
            for at, row in enumerate(leading):
                if self._names_columns(row.cells, options):
                    unsure = [above for above in leading[:at] if self._is_data(above.cells)]
                    if not options.header and not self._has_words_over_numbers(row.cells):
                        unsure.append(row)
                    return at + 1, row, unsure
            for at, row in enumerate(leading[: max(0, first - 1)]):
                # What follows it is then a row of units, which must not pass for the header.
                if self._is_full(row.cells) and are_pair(*row.cells[:2]):
                    return at + 1, row, leading[: at + 1]
            if first and self._is_full(leading[first - 1].cells):
                return first, leading[first - 1], leading[: first - bool(options.header)]
            if options.header:
                return first + 1, leading[first], leading[:first]
        elif first and self._is_full(leading[first - 1].cells):
            first = next(at for at, row in enumerate(leading) if self._is_full(row.cells))
        return first, None, leading[:first]

    def _is_full(self, cells: Sequence[str]) -> bool:
        return len(cells) == self.width and sum(map(bool, cells)) > 1

    def _has_words_over_numbers(self, cells: Sequence[str]) -> bool:
        over = [cell for at, cell in enumerate(cells) if at in self.numeric and cell]
        return bool(over) and not any(map(is_amount, over))

    def _is_data(self, cells: Sequence[str]) -> bool:
        """A row of another width counts if it looks like a damaged arc, so that it is refused."""
        if self._is_full(cells):
            return not self._has_words_over_numbers(cells)
        filled = [cell for cell in cells if cell]
        if 0 not in self.numeric and len(filled) == 3 and is_amount(filled[2]):
            return True
        return all(map(is_amount, filled[:2]))

    def _names_columns(self, cells: Sequence[str], options: Format) -> bool:
        if not is_header(cells, options):
            return False
        if len(cells) == self.width:
            # In "source target 5" these are vertices. A header may have a year among more words.
            numbers = sum(map(is_amount, cells))
            return not numbers or 2 * numbers < len(self.numeric) or len(cells) > 3
        filled = [cell for cell in cells if cell]
        return names_only_roles(filled[:2]) and not any(map(is_amount, filled))


def commented_header(
    head: Block, shape: Shape, delimiter: str | None, options: Format
) -> Row | None:
    """SNAP and NumPy put the header in the last comment above the data."""
    above = takewhile(lambda pair: pair[0] < shape.table[0].line, head.lines())
    for number, line in reversed([pair for pair in above if pair[1].strip()][-1:]):
        for separator in (delimiter, None):
            cells = loose_split(line.strip().lstrip(options.comment_marks).strip(), separator)
            if len(cells) != shape.width or any(map(is_number, cells)):
                continue
            if is_header(cells, options):
                ends_named = any(options.columns) or sum(names_only_roles([c]) for c in cells) > 1
                return Row(number, cells) if ends_named else None
            ends = cells[len(cells) > 2 and is_label(cells[0]) :][:2]
            if len(ends) == 2 and are_pair(*ends):
                return Row(number, cells)
    return None


def name_row_names(head: Block, shape: Shape, options: Format) -> Row | None:
    """R and pandas print no name over the column of row names. Give the header an empty one.

    Raises ValueError if the unnamed column could as well be the last.
    """
    leading = shape.table[:MAX_TITLE_ROWS]
    at = next((at for at, row in enumerate(leading) if len(row.cells) == shape.width), 0)
    above, rows = shape.table[at - 1], [row.cells for row in shape.table[at:]]
    if not at or not 1 < len(above.cells) == shape.width - 1 or any(map(is_amount, above.cells)):
        return None
    first, second, third = (
        Column(k, "", [cells[k] for cells in rows if len(cells) == shape.width]) for k in range(3)
    )
    texts = dict(takewhile(lambda pair: pair[0] <= shape.table[at].line, head.lines()))
    is_quoted = texts[above.line].count('"') == 2 * len(above.cells)
    is_quoted &= texts[shape.table[at].line].startswith('"')
    is_named = is_header(above.cells, options) or are_pair(*above.cells[:2])
    if not (is_quoted or is_named) or is_header(rows[0]) or len(first.distinct) < len(first.cells):
        return None
    if not rows[0][-1] or (first.distinct | second.distinct).intersection(above.cells):
        return None
    is_counted = first.cells[0] in ("0", "1") and (first.counts_rows or len(first.cells) == 1)
    is_apart = not first.shared(second) or (shape.width > 3 and second.shared(third) > 0)
    is_settled = options.header and None not in options.columns[:2]
    if not (is_settled or is_quoted or (is_counted and is_apart)):
        raise ValueError(
            "the header has one name too few, so the first column may hold row names; "
            "add the name, or give --header, --source-column and --target-column"
        )
    above.cells.insert(0, "")
    return above
