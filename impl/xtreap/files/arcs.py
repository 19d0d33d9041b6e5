"""The arcs that a reader has found, kept in chunks until all vertices are known."""

import os
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtreap.errors import InputError
from xtreap.files.text import FilePath
from xtreap.memory.base import Words

MAX_ARCS: Final = 2**38
UNDIRECTED_NOTE: Final = "a comment calls the graph undirected; --undirected reads it so"

Weights = NDArray[np.int64] | NDArray[np.float64]


class Arcs(NamedTuple):
    """A chunk of arcs. Without `weights` each weighs 1."""

    sources: Words
    targets: Words
    weights: Weights | None

    def select(self, positions: NDArray[np.intp]) -> "Arcs":
        weights = None if self.weights is None else self.weights[positions]
        return Arcs(self.sources[positions], self.targets[positions], weights)


class Spool:
    """Chunks that can be read many times, from RAM or from a nameless file in `directory`."""

    def __init__(self, directory: FilePath | None = None) -> None:
        self.directory = directory
        self.count = 0
        self.floats = False
        self._chunks: list[Arcs] = []
        self._shapes: list[tuple[int, np.dtype[np.generic] | None]] = []
        self._file = None
        if directory is not None:
            try:
                self._file = tempfile.TemporaryFile(dir=directory, buffering=0)  # noqa: SIM115
            except OSError as error:
                raise no_scratch(error, directory) from None

    def append(self, arcs: Arcs) -> None:
        if not len(arcs.sources):
            return
        self.count += len(arcs.sources)
        if self.count > MAX_ARCS:
            raise InputError("a graph has at most 2^38 arcs")
        self.floats |= arcs.weights is not None and arcs.weights.dtype.kind == "f"
        if self._file is None:
            self._chunks.append(arcs)
            return
        self._shapes.append((len(arcs.sources), getattr(arcs.weights, "dtype", None)))
        data = memoryview(b"".join(column.tobytes() for column in arcs if column is not None))
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            raise no_scratch(error, self.directory) from None

    def __iter__(self) -> Iterator[Arcs]:
        yield from self._chunks
        if self._file is not None:
            self._file.seek(0)
            for length, dtype in self._shapes:
                ends = np.fromfile(self._file, np.int64, 2 * length)
                weights = None if dtype is None else np.fromfile(self._file, dtype, length)
                yield Arcs(ends[:length], ends[length:], weights)

    def close(self) -> None:
        self._chunks.clear()
        if self._file is not None:
            self._file.close()


@dataclass
class ArcList:
    """A graph as it was given. An arc's ends are integer names, or positions in `labels`.

    `labels` is in ascending vertex order once `ranks`, if any, has been applied to the ends.
    The integers in `declared` are vertices even without an arc. `weight_fault` says why the
    weights are unfit for shortest paths; the other searches do not care. `notes` tell the user
    what was assumed.
    """

    arcs: Spool
    labels: Words | NDArray[np.object_] | None = None
    ranks: Words | None = None
    declared: range = range(0)
    symmetric: bool = False
    weight_fault: str | None = None
    notes: list[str] = field(default_factory=list)


def no_scratch(error: OSError, directory: FilePath | None) -> OSError:
    reason = f"cannot reserve scratch space: {error.strerror}"
    return OSError(error.errno, reason, directory and os.fspath(directory))
