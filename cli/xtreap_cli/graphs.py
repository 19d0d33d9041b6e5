"""`xtreap sssp`, `bfs` and `dfs`, and the flags of every command that reads a graph file."""

import argparse
import errno
import sys
from collections.abc import Iterable, Iterator
from dataclasses import fields

from xtreap.errors import InputError
from xtreap.files.options import Format
from xtreap.graphs import Graph, SearchResult, bfs, dfs, read_graph, sssp
from xtreap.graphs.scratch import slices
from xtreap_cli.common import HOLDS, byte_count, positive_int, progress
from xtreap_cli.table_output import Row, print_csv, print_tsv

SEARCHES = {"sssp": sssp, "bfs": bfs, "dfs": dfs}
VALUES = {"sssp": "distance", "bfs": "depth", "dfs": "preorder"}
DELIMITER_WORDS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Prints VERTEX<tab>VALUE for each vertex reached, in ascending order, as raw data."
    )
    add = parser.add_argument
    add("file", help="DIMACS, Matrix Market, an edge list, CSV or TSV; it may be gzipped")
    add("--source", required=True, metavar="VERTEX", help="where the search starts")
    add("--to", metavar="VERTEX", help="print only the path to this vertex, from the source on")
    add("--parents", action="store_true", help="add each vertex's parent; the source's is itself")
    add(
        "--csv", action="store_true", help="print CSV for a spreadsheet, where no name is a formula"
    )
    add("--directory", metavar="DIR", help="keep the graph and the search in scratch files there")
    add(
        "--ram-limit",
        type=byte_count,
        metavar="SIZE",
        help="with --directory: keep about this much of those files in RAM, such as 512M",
    )
    add("--lam", type=positive_int, metavar="N", help="the paper's λ (default: E/V, with a floor)")
    add("--alpha", type=float, metavar="X", help="the paper's α, above 0 and at most 1")
    add_file_arguments(parser)


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading the graph", "A COLUMN is a name in the header or a position counted from 1."
    )
    add = group.add_argument
    add("--undirected", action="store_true", help="let each arc lead both ways")
    for role in ("source", "target", "weight"):
        add(f"--{role}-column", metavar="COLUMN", help=f"the column with each arc's {role}")
    add("--unweighted", action="store_true", help="give each arc the weight 1")
    either = group.add_mutually_exclusive_group().add_argument
    either("--header", action="store_const", const=True, help="the table has a header")
    either("--no-header", action="store_const", const=False, dest="header", help="it has none")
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
    options |= {name: getattr(arguments, name, None) for name in ("directory", "ram_limit")}
    with progress("reading", "B") as report:
        graph = read_graph(path, undirected=arguments.undirected, progress=report, **options)
    for note in graph.notes:
        print(f"xtreap: note: {note}", file=sys.stderr)
    return graph


def run(arguments: argparse.Namespace) -> int:
    if arguments.ram_limit is not None and arguments.directory is None:
        raise InputError("--ram-limit needs --directory, to hold what does not fit")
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
        _print(_all_rows(result), result, arguments)
    elif target in result:
        path = result.path(target)
        values = (result[vertex] for vertex in path)
        _print(zip(path, values, [path[0], *path], strict=False), result, arguments)
    else:
        print(f"xtreap: there is no path from {source!r} to {target!r}", file=sys.stderr)
    return HOLDS


def _all_rows(result: SearchResult) -> Iterator[Row]:
    columns = (result.vertices, result.values, result.parents)
    for start, end in slices(0, len(result)):
        yield from zip(*(column[start:end].tolist() for column in columns), strict=True)


def _print(rows: Iterable[Row], result: SearchResult, arguments: argparse.Namespace) -> None:
    if not arguments.csv:
        print_tsv(rows, arguments.parents)
        return
    header = ["vertex", VALUES[arguments.command], *["parent"] * arguments.parents]
    is_ascii = result.vertices.dtype != object or all(str(name).isascii() for name in result)
    print_csv(rows, header, is_ascii)
