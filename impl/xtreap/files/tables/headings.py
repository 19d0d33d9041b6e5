"""What the names in a header say about their columns."""

import re
from collections.abc import Sequence
from typing import Final

from xtreap.files.options import Format

# In each list, an earlier group wins over a later one.
SOURCE: Final = ({"source", "src"}, {"from", "origin", "orig"})
TARGET: Final = ({"target", "tgt", "trg"}, {"to", "destination", "dest", "dst"})
WEIGHT: Final = ({"weight", "weights"}, {"cost", "distance", "dist", "length", "w", "wt"})
# These name other things too, so they count only among the first three columns.
WEAK: Final = ({"start", "u"}, {"end", "v"})

_AMOUNTS: Final = {"count", "value", "time", "duration"}
_UNITS: Final = {"km", "m", "miles", "metres", "meters", "hours", "minutes", "seconds", "price"}
_FILLERS: Final = {"node", "vertex", "id", "edge", "arc"}
_NOT_VERTICES: Final = {"date", "time", "year", "lat", "lon", "lng", "x", "y", "type", "port"}
_SERIALS: Final = {"index", "idx", "row", "rowid", "unnamed 0", "key", "serial", "no", "nr", "link"}
# Columns that describe an arc. Those that are only _IDENTIFIERS may also hold vertices.
_DESCRIPTIONS: Final = (_SERIALS - {"row"}) | {
    *("eid", "fid", "gid", "objectid", "seq", "type", "kind", "layer", "mode", "status", "flag"),
    *("relation", "relationship", "rel", "interaction", "predicate", "sign", "oneway", "direction"),
    *("year", "month", "day", "date", "datetime", "timestamp", "ts", "epoch", "created", "line"),
}
_IDENTIFIERS: Final = {
    *("id", "oid", "uid", "uuid", "osmid", "code", "ref", "label", "name", "row", "port", "route"),
    *("class", "category", "group", "color", "colour", "zone", "cluster", "community", "version"),
}
# The names of a source and a target, and those of two ends in either order.
_ORDERED: Final = {
    *(("sender", "receiver"), ("sender", "recipient"), ("caller", "callee"), ("begin", "end")),
    *(("start", "end"), ("start", "stop"), ("init", "term"), ("departure", "arrival")),
}
_PAIRS: Final = _ORDERED | {
    *(("a", "b"), ("i", "j"), ("u", "v"), ("v", "w"), ("x", "y"), ("s", "t"), ("p", "q")),
    *(("0", "1"), ("1", "2"), ("one", "two"), ("first", "second"), ("left", "right")),
    *(("head", "tail"), ("parent", "child"), ("ego", "alter"), ("row", "col"), ("row", "column")),
}


def is_header(cells: Sequence[str], options: Format | None = None) -> bool:
    """Whether the cells name a source and a target, or every column that was asked for by name."""
    asked = [column for column in (options.columns if options else ()) if is_name(column)]
    if asked:
        return all(same_name(cells, str(column)) for column in asked)
    return bool(named(cells, SOURCE) and named(cells, TARGET))


def names_only_roles(cells: Sequence[str]) -> bool:
    return all(named([cell], SOURCE + TARGET + WEIGHT) for cell in cells)


def is_name(column: str | int | None) -> bool:
    return isinstance(column, str) and not re.fullmatch("[0-9]{1,9}", column)


def same_name(header: Sequence[str], name: str) -> list[int]:
    exact = [at for at, cell in enumerate(header) if cell == name]
    return exact or [at for at, cell in enumerate(header) if cell.casefold() == name.casefold()]


def named(header: Sequence[str], groups: Sequence[set[str]]) -> list[int]:
    """The columns whose name is one of the words or, failing that, starts with one."""
    names = [words(cell) for cell in header]
    for whole in (True, False):
        for group in groups:
            found = [
                at
                for at, name in enumerate(names)
                if name and name[0] in group and (len(name) == 1) == whole
                if not _NOT_VERTICES.intersection(name)
            ]
            if found:
                return found
    return []


def words(name: str) -> list[str]:
    """Without those, such as `node` and `id`, that any column may have."""
    spaced = re.sub(r"(?:node|vertex)(?:id)?\b", " ", _spaced(name))
    return [word for word in re.findall(r"[^\W_]+", spaced) if word not in _FILLERS]


def is_amounts(name: str) -> bool:
    return bool(_AMOUNTS.intersection(words(name)))


def is_measure(name: str) -> bool:
    return is_amounts(name) or bool(_UNITS.intersection(words(name)))


def is_serial(name: str) -> bool:
    """Whether the column numbers the rows, like `id` or `edge key`."""
    if not words(name):
        return name == "#" or bool(_parts(name))
    return " ".join(words(name)) in _SERIALS


def is_label(name: str) -> bool:
    """Whether the column identifies, sorts or dates an arc, even if it holds numbers."""
    parts = _parts(name)
    is_named = not (_DESCRIPTIONS | _IDENTIFIERS | {"at"}).isdisjoint(parts[-1:])
    return is_named and not {"per", "by"} & set(parts)


def is_no_vertex(name: str) -> bool:
    """Whether the name says that the column is about the arc, like `edge id`, `year` or `time`."""
    if not words(name):
        return bool(re.search("edge|arc|#", name, re.IGNORECASE))
    return " ".join(words(name)) in _DESCRIPTIONS | _AMOUNTS


def are_pair(first: str, second: str) -> bool:
    """Whether they are named like two of a kind: A and B, or node1 and node2."""
    left, right = _difference(first, second)
    same_stem = left[:-1] == right[:-1] and (left[-1:], right[-1:]) in _PAIRS
    return same_stem or (left, right) in _PAIRS or (right, left) in _PAIRS


def are_reversed(first: str, second: str) -> bool:
    return _difference(second, first) in _ORDERED


def _difference(first: str, second: str) -> tuple[str, str]:
    """The one word in which two names differ, or else two empty ones."""
    one, other = _parts(first), _parts(second)
    differences = [pair for pair in zip(one, other, strict=False) if pair[0] != pair[1]]
    return differences[0] if len(differences) == 1 and len(one) == len(other) else ("", "")


def _spaced(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()


def _parts(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", _spaced(name))
