"""Prints the tables of docs/audit.md and proofs_notes/costs.md. They are counts, not times.

Usage: python benchmarks/bounds.py [slack] [prices] [depths]; by default all.
"""

import sys

from xtreap.memory.simulated import Cache
from xtreap_audit.queue.analysis import bounds
from xtreap_audit.queue.calibration.trial import apply
from xtreap_audit.queue.costed import CostedQueue
from xtreap_audit.queue.parameters import Wishes
from xtreap_audit.suite import UPDATES
from xtreap_audit.workloads.catalog import AUDITED

SEEDS = range(8)
CACHE = Cache(16, 2**11)


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def header(*names):
    print()
    row(*names)
    print("|---" + "|--:" * (len(names) - 1) + "|")


def run(name, n, seed, geometry, cache):
    queue = CostedQueue(geometry, cache, AUDITED[name].reinsert)
    for operation in AUDITED[name](n, seed, geometry):
        apply(queue, operation)
    if queue.ledger.breaches:
        raise SystemExit(f"{name}, seed {seed}: {queue.ledger.breaches[0]}")
    return queue


def slack():
    header("workload", "bound ÷ transfers", "contracts ÷ transfers", "bound ÷ space")
    for name in AUDITED:
        found = []
        for seed in SEEDS:
            queue = run(name, UPDATES, seed, *Wishes().choose(UPDATES))
            memory = queue.meter.memory
            steps = queue.ledger.unit.of(queue.meter.contracted) / sum(memory.transfers())
            found.append((queue.ledger.history.slack, steps, queue.space_allowed / memory.peak))
        row(f"`{name}`", *(f"{max(column):.1f}" for column in zip(*found, strict=True)))


def prices():
    header("workload", "N", "h", "cell", "kill", "lift", "billed once ÷ N", "bound ÷ transfers")
    for name, bits in (("random", 14), ("random", 18), ("hold", 16), ("decrease-key", 18)):
        queue = run(name, 2**bits, 0, bounds.geometry_for(CACHE), CACHE)
        amounts = (*queue.accounts.price[1:], queue.accounts.billed // 2**bits)
        height = bounds.height(queue.geometry, queue.storeys)
        times = f"{queue.ledger.history.slack:.0f}"
        row(f"`{name}`", f"2^{bits}", height, *(f"{cells:,}/B" for cells in amounts), times)


def depths():
    header("keys", "h", "cell ÷ h", "lift ÷ h")
    geometry = bounds.geometry_for(CACHE)
    for bits in (14, 25, 50, 100, 200, 400):
        price = bounds.worst_price(geometry, CACHE, 2**bits, 2**bits)
        height = bounds.height(geometry, bounds.storeys(geometry, 2**bits))
        shares = (f"{cells // height:,}/B" for cells in (price.cell, price.lift))
        row(f"2^{bits}", height, *shares)


CASES = {case.__name__: case for case in (slack, prices, depths)}

if __name__ == "__main__":
    if set(sys.argv[1:]) - CASES.keys():
        raise SystemExit(__doc__)
    for chosen in sys.argv[1:] or CASES:
        CASES[chosen]()
