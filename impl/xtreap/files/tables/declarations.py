"""What a table says about itself: in the lines above its data, and in a column of directions."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Final, NamedTuple

from xtreap.files.options import Format
from xtreap.files.tables.column import Column
from xtreap.files.tables.headings import words
from xtreap.files.text import FilePath, fault

# These match a line's words, joined by spaces, since a spreadsheet may have put anything between.
_KONECT: Final = re.compile(r"(sym|asym|bip)(?: (\w*(?:weighted|signed)|positive|dynamic)\b.*)?")
_KONECT_COUNT: Final = re.compile(r"([0-9]{1,18})(?: [0-9]+ [0-9]+)?")
_SNAP_COUNT: Final = re.compile(r"nodes [0-9]+ edges ([0-9]{1,18})\b.*")
_UNDIRECTED: Final = re.compile(
    r"(?:(?:this|the|graph|network|edges?|type|is|are|an?|simple|(?:un)?weighted) )*"
    r"(?:undirected(?! (?:false|no|0)\b)(?!.*\bdirected)\b.*|directed (?:false|no|0))"
)

_BOTH_WAYS: Final = frozenset({"undirected", "mutual"})
_YES: Final = frozenset({"true", "t", "yes", "y", "1", "1.0"})
_NO: Final = frozenset({"false", "f", "no", "n", "0", "0.0"})
# By a column's name, the cells that let an arc lead both ways.
_DIRECTIONS: Final = {
    "type": _BOTH_WAYS,
    "direction": _BOTH_WAYS | {"both", "bidirectional"},
    "directed": _BOTH_WAYS | _NO,
    "undirected": _BOTH_WAYS | _YES,
    "bidirectional": _YES,
}


@dataclass
class Declared:
    """`arcs` is a line, and the count that it announces. `hinted` is short of `undirected`."""

    undirected: bool = False
    hinted: bool = False
    arcs: tuple[int, int] | None = None


class Direction(NamedTuple):
    """The column that says of each row, by one of `both_ways`, that it is an undirected edge."""

    at: int
    both_ways: frozenset[str]


def read_declarations(
    path: FilePath, lines: Iterable[tuple[int, str]], options: Format
) -> tuple[Declared, Format]:
    """What the comments and titles declare, and the options with what that settles."""
    declared, after_konect = Declared(), False
    for line, text in lines:
        said = " ".join(re.findall(r"[^\W_]+", text[:200].lower()))
        konect = _KONECT.fullmatch(said) if text.lstrip(' \t"').startswith("%") else None
        if konect:
            declared.undirected = konect[1] != "asym"
            options = _konect_options(path, line, konect, options)
        elif count := (_KONECT_COUNT if after_konect else _SNAP_COUNT).fullmatch(said):
            declared.arcs = declared.arcs or (line, int(count[1]))
        elif _UNDIRECTED.fullmatch(said):
            declared.undirected = True
        elif "undirected" in said:
            declared.hinted = True
        after_konect = bool(konect)
    return declared, options


def _konect_options(path: FilePath, line: int, konect: re.Match[str], options: Format) -> Format:
    if konect[1] == "bip" and not options.bipartite:
        cause = "the graph is bipartite, and each side numbers its own vertices"
        raise fault(path, line, f"{cause}; --bipartite keeps them apart, as L1 and R1")
    has_choice = options.unweighted or options.weight_column is not None
    if konect[2] == "dynamic" and not has_choice:
        cause = "the rows add and remove arcs over time; --unweighted reads each row as an arc"
        raise fault(path, line, cause)
    if options.columns[:2] == (None, None):
        options = replace(options, source_column=1, target_column=2)
    return (
        replace(options, unweighted=True)
        if konect[2] == "unweighted" and not has_choice
        else options
    )


def find_direction(columns: Sequence[Column]) -> Direction | None:
    """Gephi's `Type`, or a column like it."""
    for column in columns:
        name = " ".join(words(column.name)).removeprefix("is ")
        cells = {cell.lower() for cell in column.distinct}
        said = cells & (_BOTH_WAYS | {"directed"})
        is_named = name in _DIRECTIONS and (name != "type" or said)
        if is_named or (said and said == cells and column.at > 1):
            return Direction(column.at, _DIRECTIONS.get(name, _BOTH_WAYS))
    return None
