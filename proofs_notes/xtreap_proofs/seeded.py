"""Tests on seeded inputs, of what the proofs leave out."""

from contextlib import closing
from functools import partial
from typing import Final

from xtreap.memory.native import NativeMemory
from xtreap.memory.plain import PlainMemory
from xtreap.structure.queue import Queue
from xtreap_invariants.capture import capture_queue
from xtreap_proofs.outcome import Finding, Task, Verdict, claim_of
from xtreap_proofs.symbolic.structures import TINIEST
from xtreap_proofs.walks import walk
from xtreap_stateful.queue.operations import perform

OPERATIONS: Final = 450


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


def tasks(deep: bool) -> list[Task]:
    seeds = 60 if deep else 4
    walks = f"{seeds} seeded walks of {OPERATIONS} operations, with extreme keys and priorities"
    run = partial(compiled_agrees, seeds)
    return [Task("words.compiled_agrees", claim_of(compiled_agrees), "test", walks, run)]
