"""The vertices' names. Inside a search, a vertex is its position among them."""

from collections.abc import Callable, Hashable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xtreap.errors import InputError
from xtreap.files.arcs import ArcList, Spool
from xtreap.files.numbers import INTEGER
from xtreap.files.spelling import integers, likeness, meaning
from xtreap.graphs.scratch import scratch_words, slices
from xtreap.kernels.cells import INT_MAX, INT_MIN
from xtreap.memory.base import Words

Names = Words | NDArray[np.object_]
Numbering = Callable[[Words], Words]


class Vertices:
    """`names` is in ascending vertex order. The integers in `declared` are vertices too."""

    def __init__(self, names: Names, declared: range = range(0)) -> None:
        self.names = names
        self.declared = declared

    def position(self, vertex: Hashable) -> int | None:
        """None if there is no such name, which may still be a declared vertex without arcs."""
        if self.names.dtype == object:
            return self._positions.get(vertex)
        number = _integer(vertex)
        if number is None:
            return None
        at = int(np.searchsorted(self.names, number))
        return at if at < len(self.names) and self.names[at] == number else None

    def require(self, vertex: Hashable, role: str) -> int | None:
        """Like `position`, but raises InputError for what is no vertex at all."""
        at, number = self.position(vertex), _integer(vertex)
        if at is None and (number is None or number not in self.declared):
            raise InputError(
                f"the {role} {vertex!r} is not a vertex of the graph{self._hint(vertex)}"
            )
        return at

    def parse(self, text: str) -> Hashable:
        """The vertex that a user means by typing this."""
        if self.names.dtype == object and self.position(text) is not None:
            return text
        text = text.strip()
        if self.names.dtype != object and len(text) < 30:
            if INTEGER.fullmatch(text):
                return int(text)
            if (as_float := integers([text], lenient=True)) is not None:
                return int(as_float[0])
        if text.isascii() or self.names.dtype != object or self.position(text) is not None:
            return text
        # The file may store an accent in another way than the keyboard does.
        return next((name for name in self._positions if meaning(str(name)) == meaning(text)), text)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {name: at for at, name in enumerate(self.names.tolist())}

    def _hint(self, vertex: Hashable) -> str:
        if self.declared:
            return f", which has {self.declared[0]} to {self.declared[-1]}"
        if self.names.dtype == object:
            for name in self.names:
                if likeness(str(name)) == likeness(str(vertex)):
                    return f"; did you mean {name!r}?"
        shown = ", ".join(map(repr, self.names[:3].tolist()))
        return f", whose first are {shown}" if shown else ", which is empty"


def _integer(vertex: object) -> int | None:
    if isinstance(vertex, float | np.floating) and float(vertex).is_integer():
        vertex = int(vertex)
    if isinstance(vertex, int | np.integer) and INT_MIN <= int(vertex) <= INT_MAX:
        return int(vertex)
    return None


def number_vertices(graph: ArcList) -> tuple[Vertices, Numbering]:
    """The vertices, and the function that turns the arcs' ends into their positions."""
    if graph.labels is not None:
        ranks = graph.ranks
        return Vertices(graph.labels), (np.asarray if ranks is None else ranks.__getitem__)
    low, high = INT_MAX, INT_MIN
    for arcs in graph.arcs:
        low = min(low, int(arcs.sources.min()), int(arcs.targets.min()))
        high = max(high, int(arcs.sources.max()), int(arcs.targets.max()))
    if 0 <= high - low < 2 * graph.arcs.count:
        names, table = _dense(graph.arcs, low, high)
        return Vertices(names, graph.declared), lambda ends: table[ends - low]
    names = _sparse(graph.arcs)
    return Vertices(names, graph.declared), lambda ends: _search(names, ends)


def _dense(spool: Spool, low: int, high: int) -> tuple[Words, Words]:
    """The names, and a table from each name less `low` to its position."""
    table = scratch_words(high - low + 1, spool.directory)
    for arcs in spool:
        table[arcs.sources - low] = table[arcs.targets - low] = 1
    names, count = scratch_words(int(table.sum()), spool.directory), 0
    for start, end in slices(0, len(table)):
        present = np.flatnonzero(table[start:end]) + start
        names[count : count + len(present)] = present + low
        table[present] = np.arange(count, count + len(present))
        count += len(present)
    return names, table


def _sparse(spool: Spool) -> Words:
    pool, filled = scratch_words(2 * spool.count, spool.directory), 0
    for arcs in spool:
        ends = _distinct(np.sort(np.concatenate(arcs[:2])))
        pool[filled : filled + len(ends)] = ends
        filled += len(ends)
    pool[:filled].sort()
    count = min(1, filled)
    for start, end in slices(1, filled):
        fresh = _distinct(np.concatenate([pool[count - 1 : count], pool[start:end]]))[1:]
        pool[count : count + len(fresh)] = fresh
        count += len(fresh)
    names = scratch_words(count, spool.directory)
    names[:] = pool[:count]
    return names


def _distinct(ordered: Words) -> Words:
    return np.compress(np.concatenate([[True], ordered[1:] != ordered[:-1]]), ordered)


def _search(names: Words, ends: Words) -> Words:
    """Searching in ascending order passes over the names once, instead of jumping about."""
    order = np.argsort(ends)
    positions = np.empty(len(ends), dtype=np.int64)
    positions[order] = np.searchsorted(names, ends[order])
    return positions
