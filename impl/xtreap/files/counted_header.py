"""Finds the header of a DIMACS .gr or Matrix Market file, which counts the vertices and arcs."""

import re
from dataclasses import dataclass
from typing import Final

from xtreap.files.numbers import parse_integer
from xtreap.files.tables.rows import loose_split
from xtreap.files.text import Block, FilePath, fault, quote

# A spreadsheet that saved the file may have put its separator between the words, and quoted them.
_GAP: Final = r'[ \t,;|"]'
_LINES: Final = re.IGNORECASE | re.MULTILINE
_P: Final = rf'^[ \t"]*+p"?(?:[ \t]*+([,;|])|[ \t]){_GAP}*+'
_PROBLEM: Final = re.compile(
    rf"{_P}(?:sp|max|min|asn|edge|col|tw)(?:{_GAP}++[-+0-9]++){{2}}{_GAP}*+$", _LINES
)
_DAMAGED_PROBLEM: Final = re.compile(rf"{_P}sp\b.*", _LINES)
_BANNER: Final = re.compile(r"^[^#%\n]{0,8}%+[ \t]*matrixmarket\b.*", _LINES)
_ARC: Final = re.compile(
    r'^[ \t"]*+a"?(?:(?:[ \t"]++[0-9]++){2}[ \t"]++\S++[ \t]*+'
    rf'| *+([,;|])(?:[ "]*+[0-9]++[ "]*+\1){{2}}[ "]*+[^\s;|"]++{_GAP}*+)$',
    _LINES,
)
_ARC_START: Final = re.compile(rf'^[ \t"]*+a(?:{_GAP}++[0-9][^\s,;|"]*+){{3}}', _LINES)
_NOT_DIMACS: Final = re.compile(rf'^[ \t"]*+(?![ac](?:{_GAP}|-|$)|#|{_GAP}*+$)', _LINES)
_FIELDS: Final = ("real", "double", "integer", "unsigned-integer", "pattern")
_SYMMETRIES: Final = ("general", "symmetric", "skew-symmetric", "hermitian")


@dataclass(frozen=True)
class Header:
    """What the header on `line` claims. Each arc's line has the `prefix`, then `width` numbers."""

    line: int
    vertices: int
    arcs: int
    comment: re.Pattern[str]
    prefix: str = ""
    width: int = 3
    separator: str | None = None
    symmetry: str = "general"
    integer: bool = False


def find_header(path: FilePath, head: Block) -> Header | None:
    """The header in the file's first lines, if the file is in one of the two formats."""
    if banner := _BANNER.search(head.text):
        return _matrix_header(path, head, banner)
    if problem := _PROBLEM.search(head.text):
        return _dimacs_header(path, head, problem)
    if _ARC_START.search(head.text) and (problem := _DAMAGED_PROBLEM.search(head.text)):
        return _dimacs_header(path, head, problem)
    if (arc := _ARC.search(head.text)) and _has_only_arcs(head, arc):
        cause = "a DIMACS arc, but no line 'p sp VERTICES ARCS'; --delimiter reads it as a table"
        raise fault(path, _line(head, arc), cause)
    return None


def _has_only_arcs(head: Block, first: re.Match[str]) -> bool:
    """Above them may be a title or what is left of the header, but no row of a table."""
    for _, text in Block(1, head.text[: first.start()]).lines():
        words = re.findall(r'[^\s,;|"]+', text.lower())
        if len(words) == 4 and words[0][0] not in "#%" and not {"c", "p", "sp"} & {*words[:2]}:
            return False
    return not _NOT_DIMACS.search(head.text, first.start())


def _dimacs_header(path: FilePath, head: Block, problem: re.Match[str]) -> Header:
    line = _line(head, problem)
    if arc := _ARC.search(head.text, 0, problem.start()):
        raise fault(path, _line(head, arc), f"an arc comes before the header on line {line}")
    _, kind, *sizes = split_words(problem[0], problem[1])
    if kind.lower() != "sp" or len(sizes) != 2:
        raise fault(path, line, f"expected 'p sp VERTICES ARCS', but found {quote(problem[0])}")
    vertices, arcs = _counts(path, line, sizes)
    comment = re.compile(r'\s*"?(?:c\b|c-|#)', re.IGNORECASE)
    return Header(line, vertices, arcs, comment, "a", separator=problem[1])


def _matrix_header(path: FilePath, head: Block, banner: re.Match[str]) -> Header:
    line = _line(head, banner)
    kinds = re.findall(r"[a-z-]+", banner[0].lower().partition("matrixmarket")[2])
    if kinds[:2] == ["matrix", "array"]:
        cause = "this is a dense matrix, which is not read; save it in the coordinate format"
        raise fault(path, line, cause)
    if len(kinds) != 4 or kinds[:2] != ["matrix", "coordinate"]:
        raise fault(path, line, "a graph needs the banner 'matrix coordinate FIELD SYMMETRY'")
    field, symmetry = kinds[2:]
    if field not in _FIELDS:
        raise fault(path, line, f"the field is {quote(field)}, not real, integer or pattern")
    if symmetry not in _SYMMETRIES:
        raise fault(path, line, f"the symmetry is {quote(symmetry)}, not {', '.join(_SYMMETRIES)}")
    comment = re.compile(r'\s*"?[%#]')
    for number, text in head.lines():
        if number > line and text.strip(' \t,;|"') and not comment.match(text):
            separator = next((mark for mark in ";|," if mark in text), None)
            if len(sizes := split_words(text, separator)) != 3:
                raise fault(path, number, f"expected ROWS COLUMNS ENTRIES, but found {quote(text)}")
            rows, columns, arcs = _counts(path, number, sizes)
            if rows != columns:
                raise fault(path, number, f"a graph's matrix is square, not {rows} by {columns}")
            width = 2 if field == "pattern" else 3
            integer = field.endswith("integer")
            return Header(number, rows, arcs, comment, "", width, separator, symmetry, integer)
    raise fault(path, None, "the file is truncated: it has no line ROWS COLUMNS ENTRIES")


def _line(head: Block, match: re.Match[str]) -> int:
    return head.line + head.text.count("\n", 0, match.start())


def split_words(text: str, separator: str | None) -> list[str]:
    if '"' in text and separator == ",":
        return [cell for cell in loose_split(text, separator) if cell]
    return (text.replace(separator, " ") if separator else text).replace('"', "").split()


def _counts(path: FilePath, line: int, texts: list[str]) -> list[int]:
    try:
        counts = [parse_integer(text, "count") for text in texts]
    except ValueError as error:
        raise fault(path, line, str(error)) from None
    if min(counts) < 0:
        raise fault(path, line, f"the count {min(counts)} is negative")
    return counts
