"""Each kind of lemma fails on a fault that keeps every answer right, and names the place."""

import pytest

from xtreap.kernels import runs, table
from xtreap.memory.base import Memory
from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap.structure.buffer import Buffer
from xtreap.structure.geometry import Geometry
from xtreap.structure.head import Head
from xtreap.structure.key_index import KeyIndex
from xtreap.structure.level import Level
from xtreap.structure.queue import Queue
from xtreap.structure.spine import Spine
from xtreap_audit.costs.ledger import AMORTIZED, SPACE
from xtreap_audit.queue.analysis import prices
from xtreap_audit.queue.analysis.lemmas import LEMMAS
from xtreap_audit.queue.calibration import faults
from xtreap_audit.queue.costed import CostedQueue
from xtreap_audit.workloads.catalog import AUDITED
from xtreap_stateful.queue.operations import perform

GEOMETRY, CACHE = Geometry(64, 1), Cache(4, 256)


def first_breaches(workload, n=3000, built_as=None, until=None):
    """Those of the first operation that has any, or all up to the one that is waited for."""
    queue = CostedQueue(GEOMETRY, CACHE, AUDITED[workload].reinsert, built_as)
    breaches = queue.ledger.breaches
    for operation in AUDITED[workload](n, 0, GEOMETRY):
        perform(queue, operation)
        if any(until in (None, breach.check) for breach in breaches):
            break
    return {breach.check: breach.where for breach in breaches}


def wrap(patch, owner, name, wrapper):
    real = getattr(owner, name)
    patch.setattr(owner, name, lambda *arguments: wrapper(real, *arguments))


def scan(memory, run):
    memory.get(run.start, run.end)


def each_flush_up_scans_the_big_run(patch):
    def pull(real, buffer, level):
        scan(buffer.space.memory, max(buffer.space.live, key=lambda run: run.length))
        real(buffer, level)

    wrap(patch, Buffer, "_pull", pull)


def a_copy_reads_elsewhere_too(patch):
    def call(real, memory, kernel, *given):
        if kernel is runs.copy:
            memory._touch(0, 2 * CACHE.memory, 0)
        return real(memory, kernel, *given)

    wrap(patch, SimulatedMemory, "call", call)


def a_level_is_emptied_for_each_batch(patch):
    wrap(
        patch, Level, "insert", lambda real, level, batch: (level.flush_down(), real(level, batch))
    )


def a_level_is_refilled_for_each_pull(patch):
    wrap(patch, Buffer, "_pull", lambda real, buffer, level: (level.refill(), real(buffer, level)))


def a_flush_up_gives_back_what_it_brought(patch):
    def bound_for(real, buffer, count):
        buffer.flush_up()
        if buffer.front.length > 2:
            buffer.limit = buffer.space.select(buffer.front, 2)
            low = buffer.space.cut(buffer.front, buffer.limit, 2)
            buffer.front, buffer.rear = low, buffer.space.merge(buffer.rear, buffer.front)
        return real(buffer, count)

    wrap(patch, Buffer, "bound_for", bound_for)


def the_head_is_spilled_for_each_kill(patch):
    def least(real, queue):
        queue.head.spill(queue.spine)
        return real(queue)

    wrap(patch, Queue, "_least", least)


def the_queue_is_always_compacted(patch):
    patch.setattr(Spine, "tidy", lambda spine: spine.compact(spine.drain()))


def each_look_up_scans_the_tables(patch):
    def contains(real, index, key):
        for slots, bits, _ in index.tables():
            for other in range(slots.length):
                index.memory.call(table.is_retired, slots.start, bits, other)
        return real(index, key)

    wrap(patch, KeyIndex, "__contains__", contains)


def each_update_scans_the_memory(patch):
    wrap(patch, Head, "add", lambda real, head, *cell: (head.memory.get(0, 300), real(head, *cell)))


def nothing_is_freed(patch):
    def free(memory, run):
        run.capacity = run.length = 0

    patch.setattr(Memory, "free", free)


def a_lift_is_not_paid_for(patch):
    """A fault of the analysis, not of the queue."""
    patch.setattr(prices, "LIFT", prices.NEVER)


@pytest.mark.parametrize(
    ("plant", "lemma", "place"),
    [
        (a_copy_reads_elsewhere_too, "scan: copy", ""),
        (each_flush_up_scans_the_big_run, "step: Flush-Up", "spine > buffer"),
        (a_copy_reads_elsewhere_too, AMORTIZED, ""),
        (a_flush_up_gives_back_what_it_brought, "pace: Flush-Up", "spine > buffer 0"),
        (a_level_is_emptied_for_each_batch, "pace: overflow", "spine > level 0"),
        (a_level_is_refilled_for_each_pull, "pace: refill", "spine > level 0"),
        (the_head_is_spilled_for_each_kill, "pace: load", "head"),
        (the_queue_is_always_compacted, "pace: compaction", "spine > buffer 0"),
        (each_look_up_scans_the_tables, "account: retired keys", "retired keys"),
        (each_update_scans_the_memory, "account: head", "head"),
        (a_lift_is_not_paid_for, "account: levels", "spine > level"),
        (nothing_is_freed, SPACE, None),
    ],
)
def test_the_fault_fails_its_lemma_at_its_place(monkeypatch, plant, lemma, place):
    plant(monkeypatch)
    where = first_breaches("worst-case", until=lemma)[lemma]
    assert where is None if place is None else where.startswith(place)


SIZE_FAULTS = {
    "pace: Flush-Up": ("hold", "base case: fill × 1/2"),
    "pace: trim": ("descending-priorities", "base case: front × 1/2"),
    "pace: send": ("hold", "top buffer: rear × 1/16"),
    "pace: Resolve": ("decrease-key", "Level._shrink: 8 for 2"),
    "pace: shrink": ("random", "upper level: capacity × 1/2"),
    "pace: Split": ("descending-keys", "base case: capacity × 1/2"),
    "pace: spread": ("random", "upper level: load × 1/2"),
    "pace: spill": ("random", "log × 1/2"),
    "size: front": ("descending-priorities", "base case: front × 4"),
    "size: rear": ("random", "top buffer: rear × 2"),
    "size: subtreap": ("descending-keys", "base case: capacity × 2"),
    "size: level": ("random", "upper level: capacity × 2"),
    "size: subtreaps": ("random", "lower level: spread × 1/4"),
    "size: Flush-Up": ("hold", "top buffer: fill × 2"),
    "size: head": ("random", "log × 2"),
    "size: kills": ("ghosts", "garbage × 4"),
}


@pytest.mark.parametrize("lemma", SIZE_FAULTS)
def test_a_wrong_size_fails_its_lemma(lemma):
    workload, name = SIZE_FAULTS[lemma]
    generated = (*faults.size_faults(GEOMETRY), *faults.constant_faults(GEOMETRY))
    (fault,) = (each for each in generated if each.name == name)
    with fault.planted():
        assert lemma in first_breaches(workload, built_as=fault.geometry, until=lemma)


def test_every_lemma_on_sizes_is_seen_to_fail():
    by_hand = {"pace: overflow", "pace: refill", "pace: load", "pace: compaction"}
    assert set(SIZE_FAULTS) | by_hand == set(LEMMAS)
