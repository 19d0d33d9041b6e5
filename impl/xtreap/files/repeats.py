"""Adds up the entries of a matrix that have the same row and column, as SciPy does."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from typing import Final

import numpy as np

from xtreap.files.arcs import ArcList, Arcs, Spool
from xtreap.kernels.cells import INT_MAX

# So many entries are sorted at once, if the most parts allow it.
PART: Final = 2**18
_MOST_PARTS: Final = 199


def add_up_repeats(graph: ArcList) -> bool:
    """Every chunk must have weights. False if a sum overflows, which leaves them unfit."""
    given = graph.arcs
    if _is_ascending(_entries(graph), by=0) or _is_ascending(_entries(graph), by=1):
        return True
    fits = True
    with ExitStack() as stack:
        count = min(given.count // PART, _MOST_PARTS) + 1
        parts = [stack.enter_context(closing(Spool(given.directory))) for _ in range(count)]
        for arcs in _joined(_entries(graph), PART):
            mixed = arcs.sources.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
            homes = ((mixed >> np.uint64(32)) + arcs.targets.view(np.uint64)) % np.uint64(count)
            for at, part in enumerate(parts):
                part.append(arcs.select(np.flatnonzero(homes == at)))
        given.close()
        graph.arcs = Spool(given.directory)
        for part in parts:
            for arcs in _joined(part, part.count):
                summed = _summed(arcs)
                fits &= summed.weights is not None
                graph.arcs.append(summed)
            part.close()
    if repeats := given.count - graph.arcs.count:
        graph.notes.append(
            f"repeated entries were added up, as in SciPy; that leaves {repeats:,} fewer"
        )
    return fits


def _entries(graph: ArcList) -> Iterator[Arcs]:
    """In a symmetric matrix, an entry above the diagonal repeats the one below."""
    for rows, columns, weights in graph.arcs:
        if graph.symmetric:
            rows, columns = np.maximum(rows, columns), np.minimum(rows, columns)
        yield Arcs(rows, columns, weights)


def _is_ascending(chunks: Iterable[Arcs], by: int) -> bool:
    last = (0, 0)
    for arcs in chunks:
        major, minor = (arcs.targets, arcs.sources) if by else (arcs.sources, arcs.targets)
        steps = np.diff(major, prepend=last[0])
        if not np.all((steps > 0) | (steps == 0) & (np.diff(minor, prepend=last[1]) > 0)):
            return False
        last = major[-1], minor[-1]
    return True


def _joined(chunks: Iterable[Arcs], least: int) -> Iterator[Arcs]:
    remaining = iter(chunks)
    for first in remaining:
        batch, count = [first], len(first.sources)
        while count < least and (following := next(remaining, None)):
            batch.append(following)
            count += len(following.sources)
        yield Arcs(*map(np.concatenate, zip(*batch, strict=True)))


def _summed(arcs: Arcs) -> Arcs:
    rows, columns, weights = arcs.select(np.lexsort(arcs[:2]))
    assert weights is not None
    starts = np.flatnonzero(np.diff(rows, prepend=0) | np.diff(columns, prepend=0))
    if weights.dtype.kind == "f":
        with np.errstate(over="ignore"):
            sums = np.add.reduceat(weights, starts)
        fits = np.array_equal(np.isinf(sums), np.logical_or.reduceat(np.isinf(weights), starts))
    else:
        may_overflow = int(weights.max()) * len(weights) > INT_MAX
        sums = np.add.reduceat(weights.astype(object) if may_overflow else weights, starts)
        fits = sums.max() <= INT_MAX
        sums = sums.astype(np.int64) if fits else sums
    return Arcs(rows[starts], columns[starts], sums if fits else None)
