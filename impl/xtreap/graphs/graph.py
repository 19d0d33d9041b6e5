"""A graph that is loaded once, into a memory of its own, and can be searched many times."""

from collections.abc import Hashable, Iterator
from contextlib import closing

import numpy as np

from xtreap.errors import InputError
from xtreap.facade import Closing, Guard
from xtreap.files.arcs import UNDIRECTED_NOTE, ArcList
from xtreap.files.graph_file import read_arcs
from xtreap.files.options import Format
from xtreap.files.text import FilePath, Progress
from xtreap.graphs.adjacency import build
from xtreap.graphs.result import SearchResult
from xtreap.graphs.rules import DistanceOverflow, rule_for
from xtreap.graphs.scratch import scratch_words, slices
from xtreap.graphs.search import Search
from xtreap.graphs.vertices import Names, Numbering, number_vertices
from xtreap.memory.base import Run, Words
from xtreap.memory.native import NativeMemory
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import NO_ROOM


class Graph(Closing):
    """What `read_graph` returns. `notes` says what was assumed about the file.

    Only `notes`, `close` and the `with` statement are public. One search runs at a time.
    """

    def __init__(self, found: ArcList, undirected: bool) -> None:
        self.directory = found.arcs.directory
        self.undirected = undirected or found.symmetric
        self.notes = [note for note in found.notes if note != UNDIRECTED_NOTE or not undirected]
        self.weight_fault = found.weight_fault
        with closing(found.arcs):
            self.vertices, numbering = number_vertices(found)
            memory = NativeMemory(self.directory, dense=True)
            self._guard = Guard(memory, "graph", (*NO_ROOM, InputError))
            self.adjacency = self._guard.run(
                build,
                memory,
                _words(found, numbering, self.undirected),
                found.arcs.count * (1 + self.undirected),
                len(self.vertices.names),
                found.arcs.floats,
            )

    def __repr__(self) -> str:
        return f"<Graph: {self.adjacency.vertices} vertices, {self.adjacency.arcs.length} arcs>"

    def start_of(self, algorithm: str, source: Hashable) -> int | None:
        """The source's position, or None if it has no arc. Refuses what cannot be searched."""
        if algorithm == "sssp" and self.weight_fault is not None:
            raise InputError(self.weight_fault)
        return self.vertices.require(source, "source")

    def search(
        self,
        algorithm: str,
        source: Hashable,
        target: Hashable | None,
        geometry: Geometry,
        directory: FilePath | None,
        progress: Progress | None,
    ) -> SearchResult:
        directory = self.directory if directory is None else directory
        floats = algorithm == "sssp" and self.adjacency.floats

        def run() -> SearchResult:
            start = self.start_of(algorithm, source)
            stop = None if target is None else self.vertices.require(target, "target")
            if start is None:
                alone = np.array([source], dtype=np.int64)
                return SearchResult(alone, np.zeros(1, float if floats else np.int64), alone)
            with (
                closing(NativeMemory(directory)) as memory,
                closing(
                    Search(self.adjacency, rule_for(algorithm, floats), memory, geometry)
                ) as search,
            ):
                try:
                    settled = search.run(start, stop, progress)
                except DistanceOverflow:
                    raise self.too_far(search.latest) from None
                return self._result(search, settled, floats, directory)

        return self._guard.run(run)

    def too_far(self, vertex: int) -> InputError:
        name = self.vertices.names.item(vertex)
        kind = "a 64-bit float" if self.adjacency.floats else "a signed 64-bit integer"
        return InputError(f"the distance to the vertex {name!r} overflows {kind}")

    def _result(
        self, search: Search, settled: Run, floats: bool, directory: FilePath | None
    ) -> SearchResult:
        names, graph = self.vertices.names, self.adjacency

        def column() -> Names:
            if names.dtype == object:
                return np.empty(settled.length, dtype=object)
            return scratch_words(settled.length, directory)

        vertices, parents = column(), column()
        values = scratch_words(settled.length, directory).view(float if floats else np.int64)
        for start, end in slices(0, settled.length):
            words, keys = graph.memory.get(settled.start + start, settled.start + end)
            vertices[start:end] = names[keys & graph.mask]
            parents[start:end] = names[keys >> graph.width]
            values[start:end] = search.rule.values(words)
        return SearchResult(vertices, values, parents)


def _words(
    found: ArcList, numbering: Numbering, undirected: bool
) -> Iterator[tuple[Words, Words, Words]]:
    for sources, targets, weights in found.arcs:
        if weights is None:
            weights = np.ones(len(sources), dtype=np.int64)
        # Adding zero turns -0.0, whose bits are negative, into 0.0.
        words = (weights + 0.0 if found.arcs.floats else weights).view(np.int64)
        sources, targets = numbering(sources), numbering(targets)
        yield sources, targets, words
        if undirected:
            yield targets, sources, words


def read_graph(
    path: FilePath,
    *,
    undirected: bool = False,
    directory: FilePath | None = None,
    progress: Progress | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    weight_column: str | int | None = None,
    unweighted: bool = False,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    comments: str | None = None,
    encoding: str | None = None,
    text_names: bool = False,
    bipartite: bool = False,
) -> Graph:
    """Read a DIMACS, Matrix Market, edge list, CSV or TSV file, which may be compressed.

    With `directory` the graph is loaded, sorted and kept in scratch files there. `progress` gets
    the bytes read and their total. The other options override what is found from the content, like
    the command's flags of the same names. A file that cannot be read, or is ambiguous, raises
    ValueError with the cause and the line; a weight that is unfit does so only in `sssp`.
    """
    options = Format(
        source_column=source_column,
        target_column=target_column,
        weight_column=weight_column,
        unweighted=unweighted,
        header=header,
        delimiter=delimiter,
        decimal=decimal,
        comments=comments,
        encoding=encoding,
        text_names=text_names,
        bipartite=bipartite,
    )
    return Graph(read_arcs(path, options, directory, progress), undirected)
