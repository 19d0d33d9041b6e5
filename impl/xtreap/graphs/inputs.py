"""Takes the arcs out of arrays, a SciPy sparse matrix or a NetworkX graph, importing neither."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from xtreap.errors import InputError
from xtreap.files.arcs import ArcList, Arcs, Spool, Weights
from xtreap.files.text import FilePath
from xtreap.graphs.scratch import slices
from xtreap.kernels.cells import INT_MAX, INT_MIN
from xtreap.memory.base import Words
from xtreap.values import int_priority_words

Column = NDArray[np.generic]
# Any, here and below: these objects are known only by their methods.
Weight = str | int | Callable[[Any, Any, Any], float | None]
_Edge = tuple[Hashable, Hashable, object]

DEFAULT_WEIGHT: Final = "weight"


def arcs_of(graph: Any, weight: Weight | None, directory: FilePath | None) -> ArcList:
    """Only a NetworkX graph has a `weight` to choose. The caller closes the result's `arcs`."""
    found = ArcList(Spool(directory))
    try:
        if hasattr(graph, "is_directed") and hasattr(graph, "nodes"):
            _from_networkx(graph, weight, found)
        elif weight not in (None, DEFAULT_WEIGHT):
            raise InputError(
                f"only a NetworkX graph or a file has a `weight` to choose, not a "
                f"{type(graph).__name__}; arrays and matrices hold their weights themselves"
            )
        elif hasattr(graph, "tocoo"):
            _from_matrix(graph, found)
        elif isinstance(graph, tuple) and len(graph) in (2, 3):
            _from_arrays(graph, found)
        else:
            raise TypeError(
                "a graph is a tuple (sources, targets) or (sources, targets, weights), a SciPy "
                f"sparse matrix, a NetworkX graph, a Graph or a path, not {type(graph).__name__}"
            )
    except BaseException:
        found.arcs.close()
        raise
    return found


def _from_arrays(arrays: Sequence[Iterable[object] | None], found: ArcList) -> None:
    columns = [_column(array) for at, array in enumerate(arrays) if array is not None or at < 2]
    if len(set(map(len, columns))) > 1:
        raise InputError(f"the arrays differ in length: {[len(column) for column in columns]}")
    if any(column.dtype.kind not in "iuf" for column in columns[:2]):
        ends = [column.tolist() for column in columns[:2]]
        positions = _label(dict.fromkeys(ends[0] + ends[1]), found)
        columns[:2] = (np.array([positions[end] for end in side], dtype=np.int64) for side in ends)
    _add(found, columns, lambda at: f"at position {at}")


def _from_matrix(matrix: Any, found: ArcList) -> None:
    """Each stored entry is an arc, even a zero. Repeated entries add up, as they do in SciPy."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a graph's matrix is square, but this has the shape {matrix.shape}")
    canonical = getattr(matrix, "has_canonical_format", False)
    entries = matrix.tocoo(copy=not canonical)
    if not canonical:
        entries.sum_duplicates()
    found.declared = range(matrix.shape[0])
    rows, columns = entries.row, entries.col
    _add(found, [rows, columns, entries.data], lambda at: f"at ({rows[at]}, {columns[at]})")


def _from_networkx(graph: Any, weight: Weight | None, found: ArcList) -> None:
    positions = _label(graph.nodes, found)
    # A function may weigh an edge's two directions differently.
    found.symmetric = not graph.is_directed() and not callable(weight)
    edges = list(graph.edges() if weight is None else _weighed_edges(graph, weight))
    columns: list[Column] = [
        np.array([positions[edge[end]] for edge in edges], dtype=np.int64) for end in (0, 1)
    ]
    if weight is not None:
        columns.append(_column([edge[2] for edge in edges]))
    _add(found, columns, lambda at: f"on the edge {edges[at][:2]!r}")


def _weighed_edges(graph: Any, weight: Weight) -> Iterator[_Edge]:
    if callable(weight):
        # As in NetworkX, None hides an edge, and a multigraph gives all parallel edges at once.
        for source, neighbours in graph.adjacency():
            for target, attributes in neighbours.items():
                if (value := weight(source, target, attributes)) is not None:
                    yield source, target, value
        return
    edges = graph.edges(data=True)
    if weight != DEFAULT_WEIGHT and edges and not any(weight in edge[2] for edge in edges):
        known = dict.fromkeys(repr(name) for edge in edges for name in edge[2])
        others = f"they have {', '.join(list(known)[:20]) or 'none'}"
        raise InputError(f"no edge has the attribute {weight!r}; {others}")
    yield from ((source, target, attributes.get(weight, 1)) for source, target, attributes in edges)


def _is_missing(name: object) -> bool:
    """None, or what is not equal to itself: NaN, NaT, pandas' NA, or a tuple that holds one."""
    if isinstance(name, tuple):
        return any(part is not None and _is_missing(part) for part in name)
    try:
        return name is None or bool(name != name)
    except TypeError:  # NA is neither equal nor unequal to itself.
        return True


def _label(vertices: Iterable[Any], found: ArcList) -> dict[Hashable, int]:
    """Put the vertices in ascending order or, if they cannot be compared, keep their order."""
    ordered = list(vertices)
    for name in filter(_is_missing, ordered):
        raise InputError(f"{name!r} stands for a missing value, and cannot name a vertex")
    with suppress(TypeError):
        ordered = sorted(ordered)
    plain = all(type(name) is int and INT_MIN <= name <= INT_MAX for name in ordered)
    found.labels = np.fromiter(ordered, np.int64 if plain else object, len(ordered))
    return {name: at for at, name in enumerate(ordered)}


def _column(values: Iterable[object] | None) -> Column:
    if values is None or isinstance(values, str) or np.ma.is_masked(values):
        raise TypeError("each of a graph's arrays has a value for every arc")
    if hasattr(values, "__array__"):
        array = np.asarray(values)
        if array.ndim != 1:
            raise InputError(f"a graph's arrays have one dimension, not {array.ndim}")
        return array
    # NumPy would turn a mix of types, or a very large integer, into text or floats.
    items = list(values)
    if set(map(type, items)) in ({int}, {float}):
        with suppress(OverflowError):
            return np.array(items, dtype=np.int64 if type(items[0]) is int else np.float64)
    return np.fromiter(items, object, len(items))


def _add(found: ArcList, columns: Sequence[Column], place: Callable[[int], str]) -> None:
    for start, end in slices(0, len(columns[0])):
        weights = None
        if len(columns) > 2 and found.weight_fault is None:
            given = columns[2][start:end]
            weights = _weights(given)
            if weights is None:
                at, cause = next((i, c) for i, c in enumerate(map(_objection, given)) if c)
                found.weight_fault = f"the weight {place(start + at)} {cause}"
        found.arcs.append(Arcs(_ends(columns[0][start:end]), _ends(columns[1][start:end]), weights))


def _ends(column: Column) -> Words:
    try:
        return int_priority_words(column)
    except ValueError:
        odd = ", and NaN is none" if np.isnan(column).any() else ""
        raise InputError(
            f"in an array of numbers, every vertex is a signed 64-bit integer{odd}"
        ) from None


def _weights(column: Column) -> Weights | None:
    """None if there is an objection to one of them."""
    kind = column.dtype.kind
    if kind in "biu":
        words = column.astype(np.int64, copy=False)
        return words if np.all(words >= 0) else None
    if kind == "f":
        floats = column.astype(np.float64, copy=False)
        return floats if np.all(floats >= 0) else None
    if any(map(_objection, column)):
        return None
    whole = all(isinstance(weight, Integral) for weight in column)
    return column.astype(np.int64) if whole else column.astype(np.float64)


def _objection(weight: Any) -> str | None:
    if not isinstance(weight, Real | Decimal) or isinstance(weight, np.timedelta64):
        return f"is {weight!r}, not a number"
    if weight != weight:
        return "is NaN"
    if weight < 0:
        return f"is negative ({weight}), and shortest paths need 0 or more"
    if isinstance(weight, Integral) and int(weight) > INT_MAX:
        return "overflows a signed 64-bit integer"
    return None
