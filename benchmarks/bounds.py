"""The parts of transfers.py that are about the auditor's bounds."""

from markdown_table import table

from xtreap.memory.simulated import Cache
from xtreap_audit.queue.analysis import bounds
from xtreap_audit.queue.costed import CostedQueue
from xtreap_audit.queue.parameters import Wishes
from xtreap_audit.suite import UPDATES
from xtreap_audit.workloads.catalog import AUDITED
from xtreap_stateful.queue.operations import perform

SEEDS = range(8)
CACHE = Cache(16, 2**11)


def run(name, n, seed, geometry, cache):
    queue = CostedQueue(geometry, cache, AUDITED[name].reinsert)
    for operation in AUDITED[name](n, seed, geometry):
        perform(queue, operation)
    if queue.ledger.breaches:
        raise SystemExit(f"{name}, seed {seed}: {queue.ledger.breaches[0]}")
    return queue


def tightness(options):
    """How many times its transfers and its space each default workload is allowed."""

    def allowed(name, seed):
        queue = run(name, UPDATES, seed, *Wishes().choose(UPDATES))
        memory = queue.meter.memory
        steps = queue.ledger.unit.of(queue.meter.contracted) / sum(memory.transfers())
        return queue.ledger.history.slack, steps, queue.space_allowed / memory.peak

    def row(name):
        columns = zip(*(allowed(name, seed) for seed in SEEDS), strict=True)
        return f"`{name}`", *(f"{max(column):.1f}" for column in columns)

    header = ["workload", "bound ÷ transfers", "contracts ÷ transfers", "bound ÷ space"]
    table(header, map(row, AUDITED))


def constants(options):
    """The prices that some runs reach, and those that no run can pass."""
    geometry = bounds.geometry_for(CACHE)

    def reached(name, bits):
        queue = run(name, 2**bits, 0, geometry, CACHE)
        amounts = (*queue.accounts.price[1:], queue.accounts.billed // 2**bits)
        height, times = bounds.height(geometry, queue.storeys), f"{queue.ledger.history.slack:.0f}"
        return f"`{name}`", f"2^{bits}", height, *(f"{cells:,}/B" for cells in amounts), times

    def worst(bits):
        price = bounds.worst_price(geometry, CACHE, 2**bits, 2**bits)
        height = bounds.height(geometry, bounds.storeys(geometry, 2**bits))
        return f"2^{bits}", height, *(f"{each // height:,}/B" for each in (price.cell, price.lift))

    cases = ("random", 14), ("random", 18), ("hold", 16), ("decrease-key", 18)
    header = ["workload", "N", "h", "cell", "kill", "lift", "billed once ÷ N", "bound ÷ transfers"]
    table(header, (reached(*case) for case in cases))
    table(["keys", "h", "cell ÷ h", "lift ÷ h"], map(worst, (14, 25, 50, 100, 200, 400)))
