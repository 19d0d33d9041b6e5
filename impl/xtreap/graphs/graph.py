"""A graph that is loaded once, into a memory of its own, and can be searched many times."""

from collections.abc import Hashable, Iterator
from contextlib import ExitStack, closing
from typing import NamedTuple, SupportsIndex

import numpy as np

from xtreap.errors import InputError
from xtreap.facade import Closing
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
from xtreap.guard import Guard
from xtreap.memory.base import Run, Words
from xtreap.memory.native import NativeMemory, checked_ram_limit
from xtreap.memory.pager import LEAST_LIMIT
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import NO_ROOM


class Request(NamedTuple):
    """One search. With `in_place` it works in the graph's own memory, which is not used again."""

    algorithm: str
    source: Hashable
    target: Hashable | None
    geometry: Geometry
    directory: FilePath | None
    ram_limit: int | None
    progress: Progress | None
    in_place: bool


class Graph(Closing):
    """What `read_graph` returns. `notes` says what was assumed about the file.

    Only `notes`, `close` and the `with` statement are public. One search runs at a time.
    """

    def __init__(self, found: ArcList, undirected: bool, ram_limit: int | None = None) -> None:
        self.ram_limit = ram_limit
        self.directory = found.arcs.directory
        self.undirected = undirected or found.symmetric
        self.notes = [note for note in found.notes if note != UNDIRECTED_NOTE or not undirected]
        self.weight_fault = found.weight_fault
        with closing(found.arcs):
            self.vertices, numbering = number_vertices(found)
            memory = NativeMemory(self.directory, dense=True, ram_limit=ram_limit)
            self._guard = Guard(memory, "graph", (*NO_ROOM, InputError))
            self.adjacency = self._guard.run(
                build,
                memory,
                _words(found, numbering, self.undirected),
                found.arcs.count * (1 + self.undirected),
                len(self.vertices.names),
                found.arcs.floats,
            )
        self._guard.allow_forks()

    def __repr__(self) -> str:
        return f"<Graph: {self.adjacency.vertices} vertices, {self.adjacency.arcs.length} arcs>"

    def start_of(self, algorithm: str, source: Hashable) -> int | None:
        """The source's position, or None if it has no arc. Refuses what cannot be searched."""
        if algorithm == "sssp" and self.weight_fault is not None:
            raise InputError(self.weight_fault)
        return self.vertices.require(source, "source")

    def search(self, request: Request) -> SearchResult:
        """The search changes only its own copy of the graph, so anything may interrupt it."""
        return self._guard.read(self._search, request)

    def _search(self, request: Request) -> SearchResult:
        algorithm, source, target, geometry, directory, ram_limit, progress, in_place = request
        directory = self.directory if directory is None else directory
        floats = algorithm == "sssp" and self.adjacency.floats
        start = self.start_of(algorithm, source)
        stop = None if target is None else self.vertices.require(target, "target")
        if start is None:
            alone = np.array([source], dtype=np.int64)
            return SearchResult(alone, np.zeros(1, float if floats else np.int64), alone)
        with ExitStack() as stack:
            graph = self.adjacency
            if not in_place:
                memory = NativeMemory(directory, dense=True, ram_limit=ram_limit or self.ram_limit)
                graph = graph.copy_to(stack.enter_context(closing(memory)))
            search = Search(graph, rule_for(algorithm, floats), geometry)
            try:
                settled = search.run(start, stop, progress)
            except DistanceOverflow as overflow:
                raise self.too_far(overflow.vertex) from None
            return self._result(search, settled, floats, directory)

    def too_far(self, vertex: int) -> InputError:
        name = self.vertices.names.item(vertex)
        kind = "a 64-bit float" if self.adjacency.floats else "a signed 64-bit integer"
        return InputError(f"the distance to the vertex {name!r} overflows {kind}")

    def _result(
        self, search: Search, settled: Run, floats: bool, directory: FilePath | None
    ) -> SearchResult:
        names, graph = self.vertices.names, search.graph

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
    ram_limit: SupportsIndex | None = None,
) -> Graph:
    """Read a DIMACS, Matrix Market, edge list, CSV or TSV file, which may be compressed.

    With `directory` the graph is loaded, sorted and kept in scratch files there, and with
    `ram_limit` it and a search on it keep about that many bytes in RAM. `progress` gets the bytes
    read and their total.

    The other options override what is found from the content, like
    the command's flags of the same names. A file that cannot be read, or is ambiguous, raises
    ValueError with the cause and the line; a weight that is unfit does so only in `sssp`.
    """
    limit = checked_ram_limit(ram_limit, directory)
    # The other half is for the copy that a search works on.
    half = None if limit is None else max(LEAST_LIMIT, limit // 2)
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
    return Graph(read_arcs(path, options, directory, progress), undirected, half)
