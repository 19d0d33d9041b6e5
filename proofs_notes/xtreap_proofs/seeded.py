"""Tests on seeded inputs, of what the proofs leave out."""

from contextlib import closing
from functools import partial
from types import CodeType
from typing import Final

import numpy as np

from xtreap.graphs.adjacency import build
from xtreap.graphs.rules import rule_for
from xtreap.graphs.search import Search
from xtreap.kernels import visit
from xtreap.memory.native import NativeMemory
from xtreap.memory.plain import PlainMemory
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import Queue
from xtreap_invariants.capture import capture_queue
from xtreap_proofs.kernels.prover import NOT_PROVED
from xtreap_proofs.kernels.trial import watching
from xtreap_proofs.outcome import Finding, Task, Verdict, claim_of, describe
from xtreap_proofs.symbolic.structures import TINIEST
from xtreap_proofs.walks import perform, walk

OPERATIONS: Final = 450
VERTICES: Final = 30


def compiled_agrees(seeds: int) -> Finding:
    """Compiled and interpreted, the queue gives the same answers and has the same snapshots."""
    for seed in range(seeds):
        with closing(NativeMemory()) as memory:
            plain, compiled = Queue(PlainMemory(), TINIEST), Queue(memory, TINIEST)
            for step, operation in enumerate(walk(seed, OPERATIONS), 1):
                agree = perform(plain, operation) == perform(compiled, operation)
                if not agree or capture_queue(plain) != capture_queue(compiled):
                    return Finding(Verdict.REFUTED, f"seed {seed}: they differ at step {step}")
    return Finding(Verdict.CONFIRMED, f"{seeds * OPERATIONS} operations")


def _search(seed: int) -> None:
    chance = np.random.default_rng(seed)
    sources, targets, weights = chance.integers(0, VERTICES, (3, 4 * VERTICES))
    memory = PlainMemory(preconditions=False)
    graph = build(memory, [(sources, targets, weights)], len(sources), VERTICES, False)
    rule = rule_for(("sssp", "bfs", "dfs")[seed % 3], False)
    Search(graph, rule, Geometry((9, 40)[seed % 2], 1)).run(int(sources[0]))


def search_keeps_contracts(name: str, seeds: int) -> Finding:
    """In a search it stays within its runs, and calls the other kernels as they require."""
    called: set[CodeType] = set()
    for seed in range(seeds):
        try:
            with watching(called):
                _search(seed)
        except (AssertionError, IndexError) as error:
            return Finding(Verdict.REFUTED, f"seed {seed}: {describe(error)}")
    if getattr(visit, name.rpartition(".")[2]).__code__ not in called:
        return Finding(Verdict.UNDECIDED, "it never ran")
    return Finding(Verdict.CONFIRMED, f"{seeds} searches")


def tasks(deep: bool) -> list[Task]:
    seeds = 60 if deep else 4
    walks = f"{seeds} seeded walks of {OPERATIONS} operations, with extreme keys and priorities"
    searches = f"NOT proved; tested on {seeds} seeded graphs of {VERTICES} vertices"
    checks = [
        *((name, searches, partial(search_keeps_contracts, name, seeds)) for name in NOT_PROVED),
        ("words.compiled_agrees", walks, partial(compiled_agrees, seeds)),
    ]
    return [Task(name, claim_of(run.func), "test", scope, run) for name, scope, run in checks]
