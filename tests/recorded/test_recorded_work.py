"""The work that seeded runs take, against a record of it.

A change that keeps every answer and stays within the bounds' slack shows only here. If it is meant,
run this file to record anew, and take the transfers in the docs again.
"""

import json
from collections import Counter
from functools import partial
from pathlib import Path
from random import Random

import numpy as np
import pytest

from xtreap.graphs import Graph
from xtreap.graphs.inputs import arcs_of
from xtreap.memory.plain import PlainMemory
from xtreap.memory.simulated import Cache
from xtreap.repository.geometry import BoxGeometry
from xtreap.repository.tree import Tree
from xtreap.structure.geometry import Geometry
from xtreap.structure.lone import LoneTreap
from xtreap.structure.queue import Queue
from xtreap_audit.queue.analysis.bounds import Load
from xtreap_audit.queue.subject import Ledger
from xtreap_audit.searches.run import audit_algorithm
from xtreap_spec.operations import Delete, ExtractMin, Update

RECORD = Path(__file__).with_name("work.json")

# Well above the record, so that an endless loop fails and does not hang.
MOST_LOADS = 1_500_000
MOST_EVENTS = 150_000


class Counting(PlainMemory):
    """Adds up accesses and their addresses, and as an observer the events and their amounts."""

    def __init__(self):
        super().__init__()
        counts = self.counts = Counter()

        class Cells(type(self.cells)):
            def __getitem__(self, address):
                counts["loads"] += 1
                counts["places"] += address
                assert counts["loads"] < MOST_LOADS, "the run does not end"
                return super().__getitem__(address)

            def __setitem__(self, address, cell):
                counts["stores"] += 1
                counts["places"] += address
                super().__setitem__(address, cell)

        self.cells = Cells()

    def observe(self, event, *details):
        self.counts[event.value] += 1 + details[-1]
        self.counts["events"] += 1
        assert self.counts["events"] < MOST_EVENTS, "the run does not end"

    def work(self):
        return {**self.counts, "peak": self.peak, "used": self.used, "addresses": self.addresses.top}


def operations(count):
    """Phases of random, ascending and repeated keys, each followed by some removals."""
    chance = Random(1)
    for phase, keys in enumerate((10**12, None, 60, 10**12)):
        for number in range(count // 4):
            key = chance.randrange(-keys, keys) if keys else 1000 + number
            yield Update(key, chance.randrange(1000) - number * (phase % 2))
        yield from (Delete(chance.randrange(1100)) for _ in range(count // 40))
        yield from [ExtractMin()] * (count // 10)


def arrays(chance, count, keys):
    return np.array([[chance.randrange(keys) for _ in range(count)] for _ in range(2)])


def queue_work(geometry, headroom=Counting.headroom):
    memory = Counting()
    memory.headroom = headroom
    queue = Queue(memory, geometry, memory.observe)
    for operation in operations(1000):
        match operation:
            case Update(key, priority):
                queue.update(key, priority)
            case Delete(key):
                queue.delete(key)
            case _:
                queue.extract_min()
    for count in (1, 2, 3, 50):
        queue.update_many(*arrays(Random(count), count, 500))
        queue.extract_many(2 * count)
    queue.extract_many(1000)
    queue.update_many(*arrays(Random(0), 60, 10**6))
    queue.extract_many(1000)
    return memory.work()


def treap_work():
    memory, chance = Counting(), Random(2)
    treap = LoneTreap(memory, Geometry(4, 1).shape(20), memory.observe)
    for _ in range(3):
        for _ in range(12):
            treap.batched_insert(*arrays(chance, 30, 380))
        treap.batched_extract_min(25)
        treap.split()
        treap.flush_down(40)
    return memory.work()


def tree_work(geometry):
    memory, chance = Counting(), Random(3)
    tree = Tree(memory, geometry, memory.observe)
    for keys in (10**6, 5, 300):
        for _ in range(6):
            tree.insert_many(*arrays(chance, 70, keys))
            for key, value in arrays(chance, 40, keys).T.tolist():
                tree.insert(key, value)
            tree.extract(chance.randrange(keys))
    for key in range(300):
        tree.extract(key)
    return memory.work()


def ledger_work():
    script = list(operations(3000))
    ledger, sums = Ledger(Geometry(64, 1), Cache(4, 256), Load.of(script)), Counter()
    for entry in map(ledger.apply, script):
        sums.update(ledger.terms._asdict(), bound=entry.bound, paper=ledger.tracker.paper_potential)
    return {
        name: int(value) for name, value in {**sums, **ledger.memory.transfers()._asdict()}.items()
    }


def search_work(algorithm):
    sources, targets = arrays(Random(4), 2000, 200)
    arcs = arcs_of((sources, targets, 1 + sources % 7), None, None)
    with Graph(arcs, undirected=False) as graph:
        audit = audit_algorithm(graph, 0, algorithm, Cache(4, 256), lam=64, alpha=1)
    return {"transfers": audit["transfers"], **audit["operations"]}


CASES = {
    "queue": partial(queue_work, Geometry(16, 1)),
    "queue-deep": partial(queue_work, Geometry(4, 0.8)),
    "queue-tight": partial(queue_work, Geometry(100, 1), headroom=0),
    "queue-paper": partial(queue_work, Geometry(30, 0.5).with_paper_fractions()),
    "treap": treap_work,
    "tree": partial(tree_work, BoxGeometry(4, 1)),
    "tree-wide": partial(tree_work, BoxGeometry(64, 0.5)),
    "ledger": ledger_work,
    **{name: partial(search_work, name) for name in ("sssp", "bfs", "dfs")},
}


@pytest.mark.parametrize("name", CASES)
def test_a_run_takes_the_recorded_work(name):
    assert CASES[name]() == json.loads(RECORD.read_text())[name]


if __name__ == "__main__":
    work = {name: case() for name, case in CASES.items()}
    RECORD.write_text(json.dumps(work, indent=1, sort_keys=True) + "\n")
