"""Prints the tables of simulated transfers in the docs. They are counts, the same on any machine.

Usage: python benchmarks/transfers.py [constants] [tightness] [growth] [caches]; by default all.
`growth` also redraws docs/comparison.svg.
"""

import sys
from collections import Counter
from pathlib import Path

from xtreap.memory.simulated import Cache
from xtreap.structure.geometry import Geometry
from xtreap_audit.compare.points import STRUCTURES, compare, sweep
from xtreap_audit.queue.analysis.bounds import Load, derive, geometry_for
from xtreap_audit.queue.subject import Kind, Ledger
from xtreap_audit.report import comparison_svg
from xtreap_audit.workloads.generated import WORKLOADS

CACHE = Cache(16, 2**11)


def table(header, rows):
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def power(value):
    return f"2^{value.bit_length() - 1}"


def constants():
    def row(cache, n, per_key):
        geometry = geometry_for(cache)
        bounds = derive(geometry, cache, Load(n, per_key, 0))
        amounts = (f"{cells:,}/B" for cells in (bounds.update, bounds.extract_min, bounds.delete))
        return cache.block, power(cache.memory), f"{geometry.lam:,}", power(n), per_key, *amounts

    cases = [(CACHE, 2**13, 1), (CACHE, 2**20, 1), (CACHE, 2**20, 4), (CACHE, 2**23, 1)]
    cases += [(Cache(64, 2**15), 2**23, 1)]
    table(["B", "M", "λ", "N", "u", "Update", "ExtractMin", "Delete"], (row(*c) for c in cases))


def tightness():
    def row(workload, n, cache, geometry):
        operations = WORKLOADS[workload](n)
        ledger, cost, bound = Ledger(geometry, cache, Load.of(operations)), Counter(), Counter()
        for entry in map(ledger.apply, operations):
            cost[entry.kind] += entry.cost
            bound[entry.kind] += entry.bound
        if ledger.breaches:
            raise SystemExit(ledger.breaches)
        ratios = (f"{bound[kind] / cost[kind]:.0f}" for kind in (Kind.UPDATE, Kind.EXTRACT_MIN))
        return f"`{workload}`", f"{n:,}", cache.block, cache.memory, geometry.lam, *ratios

    cases = [
        (w, 90000, Cache(4, 8192), Geometry(5000, 1)) for w in ("descending", "descending-keys")
    ]
    cases += [("random", 2**20, CACHE, geometry_for(CACHE))]
    cases += [("decrease-key", 2**17, CACHE, geometry_for(CACHE))]
    table(["workload", "N", "B", "M", "λ", "Update", "ExtractMin"], (row(*c) for c in cases))


def compared(label, comparisons, name_of):
    def row(comparison):
        prices = comparison.per_operation
        cells = (f"{prices[s]['update']:.2f} / {prices[s]['extract_min']:.1f}" for s in STRUCTURES)
        best = min(prices[s]["update"] for s in STRUCTURES[1:-1])
        wins = comparison.xtreap_wins()
        ratio = f"{prices['xtreap']['update'] / best:.2f}"
        return name_of(comparison.point), *cells, ratio, f"{wins.above:.0f}" if wins else "never"

    table([label, *STRUCTURES, "update ÷ best rival's", "wins above"], map(row, comparisons))


def growth():
    comparisons = compare(sweep([2**bits for bits in (14, 16, 18, 19, 20, 21, 22)], [CACHE]))
    compared("N", comparisons, lambda point: power(point.n))
    figure = Path(__file__).parent.parent / "docs" / "comparison.svg"
    figure.write_text(comparison_svg(comparisons), encoding="utf-8")


def caches():
    shapes = [CACHE, Cache(32, 2**13), Cache(64, 2**15), Cache(256, 2**17)]
    comparisons = compare(sweep([2**20], shapes, one_run=True))
    compared("B, M", comparisons, lambda point: f"{point.cache.block}, {power(point.cache.memory)}")


CASES = {case.__name__: case for case in (constants, tightness, growth, caches)}

if __name__ == "__main__":
    if set(sys.argv[1:]) - CASES.keys():
        raise SystemExit(__doc__)
    for chosen in sys.argv[1:] or CASES:
        CASES[chosen]()
