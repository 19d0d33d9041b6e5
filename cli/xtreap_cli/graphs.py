"""`xtreap sssp`, `bfs` and `dfs`, and the flags of every command that reads a graph file."""

import argparse
import errno
import io
import sys
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import fields
from itertools import islice

from xtreap.errors import InputError
from xtreap.files.options import Format
from xtreap.graphs import Graph, SearchResult, bfs, dfs, read_graph, sssp
from xtreap.graphs.scratch import SLICE, slices
from xtreap_cli.common import HOLDS, positive_int, progress

SEARCHES = {"sssp": sssp, "bfs": bfs, "dfs": dfs}
DELIMITER_WORDS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Prints VERTEX<tab>VALUE for each vertex reached, in ascending order."
    add = parser.add_argument
    add("file", help="DIMACS, Matrix Market, an edge list, CSV or TSV; it may be gzipped")
    add("--source", required=True, metavar="VERTEX", help="where the search starts")
    add("--to", metavar="VERTEX", help="print only the path to this vertex, from the source on")
    add("--parents", action="store_true", help="add each vertex's parent; the source's is itself")
    add("--directory", metavar="DIR", help="keep the graph and the search in scratch files there")
    add("--lam", type=positive_int, metavar="N", help="the paper's λ (default: E/V, with a floor)")
    add("--alpha", type=float, metavar="X", help="the paper's α, above 0 and at most 1")
    add_file_arguments(parser)


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading the graph", "A COLUMN is a name in the header or a position counted from 1."
    ).add_argument
    add("--undirected", action="store_true", help="let each arc lead both ways")
    for role in ("source", "target", "weight"):
        add(f"--{role}-column", metavar="COLUMN", help=f"the column with each arc's {role}")
    add("--unweighted", action="store_true", help="give each arc the weight 1")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the table has a header")
    add(
        "--delimiter",
        type=lambda text: DELIMITER_WORDS.get(text.lower(), text),
        metavar="CHAR",
        help="one character, 'tab', or 'space' for any run of spaces and tabs",
    )
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--comments", metavar="CHARS", help="what starts a comment (default: #%%); '' for nothing")
    add("--encoding", metavar="NAME", help="for a file that is not Unicode, such as cp1252")
    add("--text-names", action="store_true", help="let 7, 07 and 7.0 be different vertices")
    add("--bipartite", action="store_true", help="keep the columns' vertices apart, as L1 and R1")


def load(path: str, arguments: argparse.Namespace) -> Graph:
    """Read a graph as the flags say, and tell the user what was assumed about it."""
    options = {field.name: getattr(arguments, field.name) for field in fields(Format)}
    directory = getattr(arguments, "directory", None)
    with progress("reading", "B") as report:
        graph = read_graph(
            path, undirected=arguments.undirected, directory=directory, progress=report, **options
        )
    for note in graph.notes:
        print(f"xtreap: note: {note}", file=sys.stderr)
    return graph


def run(arguments: argparse.Namespace) -> int:
    try:
        return _search(arguments)
    except (MemoryError, OSError) as error:
        if isinstance(error, OSError) and error.errno != errno.ENOMEM:
            raise
        hint = "" if arguments.directory else "; --directory keeps it on disk"
        raise InputError(f"there is not enough RAM for this graph{hint}") from None


def _search(arguments: argparse.Namespace) -> int:
    with load(arguments.file, arguments) as graph, progress("searching", " vertices") as report:
        source = graph.vertices.parse(arguments.source)
        target = None if arguments.to is None else graph.vertices.parse(arguments.to)
        result = SEARCHES[arguments.command](
            graph, source, target=target, lam=arguments.lam, alpha=arguments.alpha, progress=report
        )
    if target is None:
        _print(_all_rows(result), arguments.parents)
    elif target in result:
        path = result.path(target)
        values = (result[vertex] for vertex in path)
        _print(zip(path, values, [path[0], *path], strict=False), arguments.parents)
    else:
        print(f"xtreap: there is no path from {source!r} to {target!r}", file=sys.stderr)
    return HOLDS


def _all_rows(result: SearchResult) -> Iterator[tuple[Hashable, float, Hashable]]:
    columns = (result.vertices, result.values, result.parents)
    for start, end in slices(0, len(result)):
        yield from zip(*(column[start:end].tolist() for column in columns), strict=True)


def _print(rows: Iterable[tuple[Hashable, float, Hashable]], parents: bool) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # The locale's code page may lack some names.
    template = "{}\t{}\t{}\n" if parents else "{}\t{}\n"
    lines = (template.format(*row) for row in rows)
    while text := "".join(islice(lines, SLICE)):
        sys.stdout.write(text)
