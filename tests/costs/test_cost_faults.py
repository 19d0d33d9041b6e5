"""Faults that keep every answer right and only cost more. The ledger must flag each."""

import pytest

from xtreap.kernels import runs
from xtreap.memory.base import Memory
from xtreap.memory.simulated import Cache
from xtreap.structure.buffer import Buffer
from xtreap.structure.geometry import Geometry
from xtreap.structure.level import Level
from xtreap.structure.retired import RetiredKeys
from xtreap.structure.workspace import view
from xtreap_audit.queue import subject as books
from xtreap_audit.queue.analysis import tracker
from xtreap_audit.queue.analysis.bounds import Load
from xtreap_audit.queue.subject import Ledger
from xtreap_audit.workloads.generated import WORKLOADS
from xtreap_spec.operations import ExtractMin, Update
from xtreap_spec.oracle import Oracle


def wrap(patch, owner, name, wrapper):
    real = getattr(owner, name)
    patch.setattr(owner, name, lambda *arguments: wrapper(real, *arguments))


def a_level_is_rebuilt_for_each_batch(patch):
    def insert(real, level, batch, limit):
        real(level, level.space.merge(level.drain(), batch), limit)

    wrap(patch, Level, "insert", insert)


def key_ranges_are_never_merged(patch):
    """A level that has used up its subtreaps keeps their ranges, so it cannot split again."""
    kept = {}

    def overflow(real, level, limit):
        if len(level.subtreaps) == level.sizes.subtreaps:
            kept[level] = level.memory.inspect(
                level.index.start, level.index.start + level.index.backed
            )
        real(level, limit)

    def spread(real, level, start, end):
        if level not in kept:
            return real(level, start, end)
        level.index = level.space.allocate(level.sizes.subtreaps)
        for slot, (_, least) in enumerate(kept[level]):
            level.memory.write(level.index.start + slot, (0, least))
            level.subtreaps.append(level.treap.new_subtreap(level.stage))
        return None

    wrap(patch, Level, "overflow", overflow)
    wrap(patch, Level, "_spread", spread)


def each_flush_up_scans_the_big_buffer(patch):
    def flush_up(real, buffer):
        big = max(buffer.space.live, key=lambda run: run.length, default=view(0, 0))
        buffer.space.memory.get(big.start, big.end)
        real(buffer)

    wrap(patch, Buffer, "flush_up", flush_up)


def a_refill_brings_up_too_little(patch):
    def take(real, buffer, count, *ceiling):
        return real(buffer, 1 if buffer.stage else count, *ceiling)

    wrap(patch, Buffer, "take", take)


def the_table_is_copied_for_each_key(patch):
    def add(real, retired, key):
        real(retired, key)
        retired.memory.call(runs.copy, retired.slots.start, retired.slots.end, retired.slots.start)

    wrap(patch, RetiredKeys, "add", add)


def nothing_is_freed(patch):
    def free(memory, run):
        run.capacity = run.length = 0

    patch.setattr(Memory, "free", free)


def a_ghost_is_not_paid_for(patch):
    """Not a fault of the queue: it shows that Φ ≥ 0 is checked."""
    wrap(patch, Load, "of", lambda real, operations: real(operations)._replace(updates_per_key=1))


def the_potential_outlasts_the_elements(patch):
    """Nor is this: it shows that Φ = 0 is checked."""

    def terms(real, queue, *state):
        terms = real(queue, *state)
        return terms._replace(chain=terms.chain + (queue.occupied > 0))

    wrap(patch, tracker, "queue_terms", terms)


def first_breaches(workload, n, lam):
    """Run until an obligation fails. Every answer must be right."""
    operations = list(WORKLOADS[workload](n, 0))
    ledger = Ledger(Geometry(lam, 1), Cache(4, 2 * lam), Load.of(operations))
    assert ledger.bounds is not None
    oracle = Oracle()
    for operation in operations:
        answer = ledger.apply(operation).answer
        if isinstance(operation, ExtractMin):
            assert answer == oracle.extract_min()
        elif isinstance(operation, Update):
            oracle.update(operation.key, operation.priority)
        else:
            oracle.delete(operation.key)
        if ledger.breaches:
            break
    return ledger.breaches


CASES = [
    (a_level_is_rebuilt_for_each_batch, "random", 60000, 256, books.AMORTIZED),
    (key_ranges_are_never_merged, "ascending-keys", 60000, 256, books.AMORTIZED),
    (each_flush_up_scans_the_big_buffer, "random", 60000, 256, books.AMORTIZED),
    (a_refill_brings_up_too_little, "random", 60000, 256, books.AMORTIZED),
    (the_table_is_copied_for_each_key, "random", 60000, 256, books.AMORTIZED),
    (nothing_is_freed, "hold", 8000, 256, books.SPACE),
    (a_ghost_is_not_paid_for, "ghosts", 3000, 256, books.NON_NEGATIVE),
    (the_potential_outlasts_the_elements, "ghosts", 3000, 256, books.ZERO_WHEN_EMPTY),
]


@pytest.mark.parametrize(("plant", "workload", "n", "lam", "obligation"), CASES)
def test_the_fault_is_flagged(monkeypatch, plant, workload, n, lam, obligation):
    plant(monkeypatch)
    assert list(first_breaches(workload, n, lam)) == [obligation]


@pytest.mark.parametrize("run", sorted({case[1:4] for case in CASES}))
def test_the_same_run_passes_without_a_fault(run):
    assert first_breaches(*run) == {}
