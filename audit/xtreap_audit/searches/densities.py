"""Finds the E/V at which our search makes fewer transfers than the textbook's, on random graphs.

`python -m xtreap_audit.graph_sweep` prints the table.
"""

import argparse
import sys
from collections.abc import Sequence
from typing import Final, TypedDict

import numpy as np

from xtreap.files.text import Progress
from xtreap.graphs import Graph
from xtreap.graphs.inputs import arcs_of
from xtreap.memory.simulated import Cache
from xtreap_audit.searches.run import ALGORITHMS, GraphAudit, audit_algorithm

CACHE: Final = Cache(64, 2**12)
VERTICES: Final = 2**14
DEGREES: Final = (4, 16, 64, 256)


class Sweep(TypedDict):
    """`wins` has the values of E/V, as asked for, at which our search made fewer transfers."""

    verdict: str
    degrees: list[int]
    rows: list[GraphAudit]
    wins: list[int]
    summary: str


def sweep(
    cache: Cache = CACHE,
    vertices: int = VERTICES,
    degrees: Sequence[int] = DEGREES,
    algorithm: str = "sssp",
    progress: Progress | None = None,
) -> Sweep:
    rows = []
    for done, degree in enumerate(degrees, 1):
        with random_graph(vertices, degree) as graph:
            rows.append(audit_algorithm(graph, 0, algorithm, cache))
        if progress is not None:
            progress(done, len(degrees))
    wins = [
        d for d, r in zip(degrees, rows, strict=True) if r["transfers"] < r["textbook_transfers"]
    ]
    where = f"at E/V = {', '.join(map(str, wins))}" if wins else "at no E/V that was tried"
    summary = (
        f"With V = {vertices:,}, B = {cache.block} and M = {cache.memory:,}, the search makes "
        f"fewer transfers than {rows[0]['textbook']} {where}."
    )
    verdict = "pass" if all(row["verdict"] == "pass" for row in rows) else "fail"
    return Sweep(verdict=verdict, degrees=list(degrees), rows=rows, wins=wins, summary=summary)


def random_graph(vertices: int, degree: int, seed: int = 1) -> Graph:
    """Each vertex has `degree` arcs to random targets, with random weights."""
    random = np.random.default_rng(seed)
    sources = np.repeat(np.arange(vertices), degree)
    targets, weights = (random.integers(0, limit, len(sources)) for limit in (vertices, 10**6))
    return Graph(arcs_of((sources, targets, weights), None, None), undirected=False)


def markdown(result: Sweep) -> str:
    lines = [
        "| E/V | theorem | xtreap | ÷ theorem | textbook | xtreap ÷ textbook |",
        "|--:" * 6 + "|",
    ]
    for degree, row in zip(result["degrees"], result["rows"], strict=True):
        ours, theirs, scale = row["transfers"], row["textbook_transfers"], row["theorem_transfers"]
        lines.append(
            f"| {degree} | {scale:,} | {ours:,} | {ours / scale:.1f} | {theirs:,} "
            f"| {ours / theirs:.2f} |"
        )
    faults = [fault for row in result["rows"] for fault in row["faults"]]
    return "\n".join([*lines, "", result["summary"], *faults])


def main() -> int:
    parser = argparse.ArgumentParser(description="Transfers of a search, for a range of E/V.")
    parser.add_argument("--algorithm", choices=ALGORITHMS, default="sssp")
    parser.add_argument("--vertices", type=int, default=VERTICES)
    parser.add_argument("--degrees", type=int, nargs="+", default=DEGREES)
    parser.add_argument("--block", type=int, default=CACHE.block)
    parser.add_argument("--memory", type=int, default=CACHE.memory)
    given = parser.parse_args()
    if min(given.vertices, given.block, *given.degrees) < 1 or given.memory < given.block:
        parser.error("every number is at least 1, and the memory holds a block")
    result = sweep(
        Cache(given.block, given.memory),
        given.vertices,
        given.degrees,
        given.algorithm,
        lambda done, total: print(f"{done} of {total} graphs", file=sys.stderr),
    )
    print(markdown(result))
    return int(result["verdict"] != "pass")
