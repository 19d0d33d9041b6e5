"""Faults that let an element outlive its kill, or die by one that is older."""

from typing import Final

from xtreap.memory.base import Run
from xtreap.structure.base_case import BaseCase
from xtreap.structure.batch import Batch, cancel
from xtreap.structure.buffer import Buffer
from xtreap.structure.head import Head
from xtreap.structure.in_place import InPlace
from xtreap.structure.level import Level
from xtreap.structure.log import Log
from xtreap.structure.parts import Treap
from xtreap.structure.queue import Queue
from xtreap.structure.spine import Spine
from xtreap_stateful.core.faults import Faults, Real
from xtreap_stateful.queue.planted.treaps import depth, drop_last

FAULTS: Final = Faults()
fault = FAULTS.wraps


@fault(BaseCase, "_append")
def kill_spares_a_front_at_depth_2(real: Real, treap: BaseCase, batch: Batch) -> None:
    if depth(treap) == 2:
        front, treap.front = treap.front, Run()
        real(treap, Batch(batch.kills, Run()))
        treap.front, batch = front, Batch(Run(), batch.elements)
    real(treap, batch)


@fault(Buffer, "accept")
def kill_cancels_its_own_batch(real: Real, buffer: Buffer, batch: Batch) -> None:
    real(buffer, batch)
    if depth(buffer) and buffer.rear.capacity:
        cancel(buffer.space, buffer.rear, buffer.kills)


@fault(Level, "_rebuild")
def every_subtreap_forgets_kills(
    real: Real, level: Level, start: int, end: int, batch: Batch, last: bool, *how: int
) -> object:
    return real(level, start, end, batch, True, *how)


@fault(Level, "_rebuild")
def split_loses_a_kill(
    real: Real, level: Level, start: int, end: int, batch: Batch, *how: int
) -> object:
    if end - start == 1 < len(level.subtreaps):
        drop_last(level.space, batch.kills)
    return real(level, start, end, batch, *how)


@fault(Level, "refill")
def refill_forgets_the_kills_over_it(real: Real, level: Level) -> None:
    for subtreap in level.subtreaps:
        if isinstance(subtreap, BaseCase):
            subtreap.last = True
    real(level)


@fault(Buffer, "flush_up")
def flush_up_leaves_its_kills_behind(real: Real, buffer: Buffer) -> None:
    hidden, buffer.kills = buffer.kills, Run()
    real(buffer)
    buffer.kills = hidden


@fault(Log, "restamp")
def resolved_kills_keep_their_reach(real: Real, log: Log, word: int) -> None:
    pass


@fault(Log, "add_kills")
def kill_misses_the_latest_element(real: Real, log: Log, keys: Run) -> None:
    length = log.elements.length
    log.elements.length = max(0, length - 1)
    try:
        real(log, keys)
    finally:
        log.elements.length = length


@fault(Spine, "kill")
def bulk_extraction_sends_no_kills(real: Real, spine: Spine, start: int, end: int) -> None:
    pass


@fault(Spine, "compact")
def compaction_loses_an_element(real: Real, spine: Spine, live: Run) -> None:
    drop_last(spine.space, live)
    real(spine, live)


@fault(Queue, "try_set_priority")
def set_priority_only_lowers(real: Real, queue: Queue, key: int, priority: int) -> bool:
    return queue.try_update(key, priority)


@fault(Head, "_restamp")
def refused_spill_lets_kills_reach_the_log(real: Real, head: Head, word: int) -> None:
    if word:
        real(head, word)


@fault(InPlace, "purge")
def last_resort_skips_the_kills_of_subtreaps(real: Real, work: InPlace, treap: Treap) -> None:
    if not depth(treap):
        real(work, treap)
