"""Prints the tables of simulated transfers in the docs. They are counts, the same on any machine.

All parts together take about an hour. `growth` also redraws docs/comparison.svg.
"""

import argparse
import math
import pickle
from contextlib import closing
from pathlib import Path

import numpy as np
from bounds import constants, tightness
from markdown_table import table

from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap.structure.geometry import Geometry
from xtreap.structure.lone import LoneTreap
from xtreap_audit.compare.points import XTREAP, Comparison, compare, jobs, sweep
from xtreap_audit.report import comparison_svg
from xtreap_audit.repository.run import SETTINGS, audit_repository

CACHES = [Cache(16, 2**11), Cache(32, 2**13), Cache(64, 2**15)]
RIVALS = ("bucket_heap", "tournament_tree")
WORKLOADS = ("decrease-key", "dijkstra-dense", "dijkstra-sparse", "hold", "delete")


def named(cache):
    return f"B = {cache.block}, M = 2^{cache.memory.bit_length() - 1}"


def measured(point, keep):
    """The x-treap and its two rivals at one point."""
    costs = {}
    for job in jobs([point]):
        if job.structure == XTREAP:
            costs[XTREAP] = job().costs[point.cache]
        elif job.structure in RIVALS:
            costs[job.structure] = remembered(job, keep).costs[point.cache]
    return Comparison(point, costs, {})


def remembered(job, keep):
    if keep is None:
        return job()
    path = keep / f"{job}.pickle"
    if not path.exists():
        keep.mkdir(parents=True, exist_ok=True)
        path.write_bytes(pickle.dumps(job()))
    return pickle.loads(path.read_bytes())


def ratio(comparison, price):
    costs = comparison.costs
    return price(costs[XTREAP]) / min(price(costs[rival]) for rival in RIVALS)


def growth(options):
    """Update and ExtractMin beside the better rival's, in half octaves."""
    drawn = []

    def row(half_bits):
        cells = [f"2^{half_bits / 2:g}"]
        for point in sweep([round(2 ** (half_bits / 2))], CACHES):
            each = measured(point, options.keep)
            drawn.extend([each] if point.cache == CACHES[0] else [])
            for kind, digits in (("update", 2), ("extract_min", 1)):
                over = ratio(each, lambda cost, kind=kind: cost.per_operation[kind])
                cells.append(f"{each.per_operation[XTREAP][kind]:.{digits}f} ({over:.2f})")
        return cells

    header = [text for cache in CACHES for text in (f"Update, {named(cache)}", "ExtractMin")]
    table(["N", *header], map(row, range(28, 2 * options.top + 1)))
    figure = Path(__file__).parent.parent / "docs" / "comparison.svg"
    figure.write_text(comparison_svg(drawn), encoding="utf-8")


def workloads(options):
    """All transfers of a workload over the better rival's."""
    bits = range(16, min(20, options.top) + 1)

    def row(workload, cache):
        points = sweep([2**each for each in bits], [cache], workload=workload)
        ratios = (ratio(measured(each, options.keep), lambda cost: cost.total) for each in points)
        return f"`{workload}`", named(cache), *(f"{each:.2f}" for each in ratios)

    rows = (row(workload, cache) for workload in WORKLOADS for cache in CACHES)
    table(["workload", "cache", *(f"2^{each}" for each in bits)], rows)


def caches(options):
    """One run, set up for the smallest cache and charged to all."""
    points = sweep([2 ** min(20, options.top)], [*CACHES, Cache(256, 2**17)], one_run=True)

    def row(each):
        prices = (each.per_operation[name] for name in (XTREAP, *RIVALS))
        cells = (f"{price['update']:.2f} / {price['extract_min']:.1f}" for price in prices)
        return named(each.point.cache), *cells

    table(["cache", XTREAP, *RIVALS], map(row, compare(points)))


def lone(options):
    """Theorem 1: fill one x-treap to half with batches of x, and extract a quarter of that."""
    cache, lam = CACHES[0], 3 * CACHES[0].memory // 5

    def row(alpha, x):
        shape, random = Geometry(lam, alpha).shape(x), np.random.default_rng(0)
        keys = random.permutation(shape.capacity // 2)
        priorities = random.permutation(len(keys))
        with closing(SimulatedMemory(cache)) as memory:
            treap, given = LoneTreap(memory, shape), []
            for start in range(0, len(keys), x):
                treap.batched_insert(keys[start : start + x], priorities[start : start + x])
            filling = sum(memory.transfers())
            while len(given) < len(keys) // 4:
                given.extend(treap.batched_extract_min(x)[1].tolist())
            emptying = sum(memory.transfers()) - filling
        if given != list(range(len(given))):
            raise SystemExit(f"wrong answers at α = {alpha} and x = {x}")
        levels = (1 + alpha) * math.log(x, lam)
        insert, extract = filling * cache.block / len(keys), emptying * cache.block / len(given)
        quotients = insert / levels, extract / (lam ** (alpha / (1 + alpha)) * levels)
        costs = f"{insert:.1f}/B", f"{extract:.0f}/B"
        return alpha, f"{x:,}", f"{len(keys):,}", *costs, *(f"{each:.1f}" for each in quotients)

    cases = [(1, x) for x in (256, 512, 1024, 2048)] + [(0.5, x) for x in (2**10, 2**12, 2**14)]
    header = ["α", "x", "elements", "Insert", "Extract", "Insert ÷ theorem", "Extract ÷ theorem"]
    table(header, (row(*case) for case in cases if case[1] ** (1 + case[0]) <= 2**options.top))


def tree(options):
    """The repository tree beside the binary one, and its bounds."""
    block, sides = SETTINGS[1][0].block, ("xtreap", "binary_tree", "bound")

    def row(bits):
        (found,) = audit_repository(SETTINGS[1:], 2**bits, ["search"])["rows"]
        if found["verdict"] != "pass":
            raise SystemExit(found["reason"])
        inserts = (f"{found[side]['insert'] * block:.1f}" for side in sides)
        return f"2^{bits}", *inserts, *(f"{found[side]['extract']:.1f}" for side in sides)

    header = ["N", "Insert × B: ours", "binary tree", "our bound", "Extract: ours"]
    table([*header, *header[2:4]], map(row, range(17, options.top + 1, 2)))


PARTS = {
    part.__name__: part for part in (growth, workloads, caches, lone, tree, tightness, constants)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parser.add_argument("--top", type=int, default=23, help="the largest N is 2^TOP")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the rivals' results")
    options = parser.parse_args()
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"there is no part {min(unknown)}")
    for chosen in options.parts or PARTS:
        PARTS[chosen](options)
