"""Splits the lines of a table into cells, and finds the delimiter that does it."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Final, NamedTuple

from xtreap.files.numbers import is_number
from xtreap.files.tables.headings import is_header
from xtreap.files.text import Block, FilePath, fault, quote

# None stands for any run of spaces and tabs. The earlier one wins a tie.
DELIMITERS: Final = ("\t", ";", "|", ",", None)
SAMPLE_ROWS: Final = 300
MAX_QUOTED: Final = 2**17

_QUOTED: Final = r'[^"]*+(?:""[^"]*+)*+'
_OPEN: Final = re.compile(rf'\s*+"{_QUOTED}')
_REMARK: Final = re.compile(r"\s[#%](?:\s.*)?$")
_SPACED_NUMBERS: Final = re.compile(r"-?[0-9]+\s+-?[0-9.]+(?:\s.*)?")


class Row(NamedTuple):
    line: int
    cells: list[str]


@cache
def _cell(delimiter: str | None) -> re.Pattern[str]:
    """A quoted cell or a bare one, and the delimiter after it."""
    if delimiter is None:
        return re.compile(rf'\s*+(?:"({_QUOTED})"|([^\s"]\S*+))(?:\s*+\Z|(\s))')
    mark = re.escape(delimiter)
    pad = rf"[^\S{mark}]*+"
    return re.compile(rf'{pad}(?:"({_QUOTED})"{pad}|(?!")([^{mark}]*+))(?:\Z|({mark}))')


def split(line: str, delimiter: str | None, more: Iterable[str] = ()) -> list[str]:
    """A row's cells. A quoted one keeps its spaces, and may go on in `more` lines.

    The module csv does not tell which cells were quoted. Raises ValueError.
    """
    if '"' not in line:
        if delimiter is not None:
            return [cell.strip() for cell in line.split(delimiter)]
        return (_REMARK.sub("", line) if "#" in line or "%" in line else line).split()
    cells: list[str] = []
    at, pattern, more = 0, _cell(delimiter), iter(more if delimiter else ())
    while True:
        found = pattern.match(line, at)
        if found is None:
            line, at = _closed(line[at:], more), 0
            continue
        quoted, bare, following = found.groups()
        if delimiter is None and cells and bare in ("#", "%"):
            return cells
        cells.append(bare.strip() if quoted is None else quoted.replace('""', '"'))
        if following is None:
            return [cell if cell.strip() else "" for cell in cells]
        at = found.end()


def _closed(start: str, more: Iterator[str]) -> str:
    """A cell with an open quotation mark, and the lines up to the one that closes it."""
    if _OPEN.fullmatch(start):
        for line in more:
            start += "\n" + line
            if len(start) > MAX_QUOTED:
                break
            if '"' in line.replace('""', ""):
                return start
    raise ValueError("a quotation mark is not closed where it should be")


def loose_split(line: str, delimiter: str | None) -> list[str]:
    """The trimmed cells of a line that may be a title or a part of a row."""
    try:
        return [cell.strip() for cell in split(line, delimiter)]
    except ValueError:
        return split(line.replace('"', ""), delimiter)


def rows(
    path: FilePath, block: Block, later: Iterator[Block], delimiter: str | None, comments: str
) -> Iterator[tuple[int, list[str], bool]]:
    """Each line's number, its cells and whether it is a comment.

    Where a quoted cell runs over the block's end, the next block is taken from `later` and read.
    """
    pending = deque(block.lines())

    def more() -> Iterator[str]:
        while pending or (following := next(later, None)):
            if not pending and following:
                pending.extend(following.lines())
            yield pending.popleft()[1] if pending else ""

    marks = tuple(comments)
    while pending:
        number, line = pending.popleft()
        if line.lstrip().startswith(marks):
            yield number, loose_split(line, delimiter), True
            continue
        try:
            yield number, split(line, delimiter, more() if '"' in line else ()), False
        except ValueError as error:
            raise fault(path, number, str(error)) from None


def regular_cells(text: str, delimiter: str | None, comments: str, width: int) -> list[str] | None:
    """All of a block's cells in one list, untrimmed, if each line is a row of exactly `width`."""
    lines = text.split("\n")[:-1]
    marks = "".join(mark for mark in comments + "#%" if mark in text)
    if marks and re.search(rf"(?:^|\s)[{re.escape(marks)}]", text):
        return None
    if '"' not in text:
        if delimiter is None:
            return text.split() if set(map(len, map(str.split, lines))) == {width} else None
        regular = {line.count(delimiter) for line in lines} == {width - 1}
        return delimiter.join(lines).split(delimiter) if regular else None
    if delimiter is None:
        return None
    cells: list[str] = []
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            if len(row) != width:
                return None
            cells += row
    except csv.Error:
        return None
    is_padded = list(map(str.strip, cells)) != cells  # It matters whether inside the quotes.
    return cells if len(cells) == width * len(lines) and not is_padded else None


def usual_width(table: Sequence[list[str]]) -> int:
    """The commonest number of cells. In a tie, rows with more numbers win, and then late ones."""
    counts = Counter(map(len, table))
    rank = {len(cells): (sum(map(is_number, cells[:4])), at) for at, cells in enumerate(table)}
    return max(counts, key=lambda width: (counts[width], rank[width]))


def find_delimiter(path: FilePath, sample: Sequence[tuple[int, str]]) -> str | None:
    """The delimiter that gives the most lines the same number of cells, and more than one."""
    lines = [line for _, line in sample]
    best = max(DELIMITERS, key=lambda delimiter: _fit(lines, delimiter))
    fit = _fit(lines, best)
    if best is None or fit[0] or _fit(lines, None) < fit:
        return best
    # Spaces fit as well. They are in names, unless they stand between numbers.
    number, line = sample[-1]
    cells, words = loose_split(line, best), loose_split(line, None)
    if any(_SPACED_NUMBERS.fullmatch(cell) for cell in cells[:2]):
        return None
    if len(cells) == 2 and len(words) == 3 and is_number(words[2].replace(",", ".")):
        if best == "," and all(re.search(r"[0-9],[0-9]+\s*$", line) for line in lines[1:]):
            return None
        raise fault(path, number, f"{quote(line)} may have two cells or three; give --delimiter")
    return best


def _fit(lines: Sequence[str], delimiter: str | None) -> tuple[bool, int]:
    table = [cells for line in lines if len(cells := loose_split(line, delimiter)) > 1]
    if delimiter is not None:
        table = [cells for cells in table if sum(map(bool, cells)) > 1]
    if not table:
        return False, 0
    width = usual_width(table)
    fitting = [cells for cells in table if len(cells) == width]
    # A header outweighs a few lines of title that happen to have as many words each.
    headed = len(fitting) > max(1, len(lines) // 2 - 3) and is_header(fitting[0])
    return headed, len(fitting)
