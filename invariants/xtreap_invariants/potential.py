"""The repaired potential Φ, a pure function of a snapshot and of counters kept from events.

All amounts are integers, in cells: B cells are one transfer. The rates come from
`xtreap_audit.queue.analysis.prices`, and proofs_notes/costs.md says what each term pays for.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xtreap.kernels.cells import HIGHEST, LOWEST
from xtreap.structure.treap import Place
from xtreap_invariants.outline import Outline, outlines
from xtreap_spec import snapshot


class Terms(NamedTuple):
    descent: int = 0  # every element's way down from where it is
    overflow: int = 0  # the next Split or level overflow, and the refill after it
    flush_up: int = 0  # each buffer's next Flush-Up
    chain: int = 0  # descent, overflow and refill between the queue's treaps
    ghosts: int = 0  # bringing the ghosts up and discarding them
    head: int = 0  # the head's next spill and load
    table: int = 0  # the next rehash
    cache: int = 0  # write-backs to come, and the inbox's next block


class BufferRates(NamedTuple):
    descent: int  # for each element in the buffer
    due: int  # This many elements leave the treap between two Flush-Ups.
    flush_up: int  # A Flush-Up costs this,
    flush_up_each: int  # and this for each element in a bottom buffer or base case.


class LevelRates(NamedTuple):
    descent: int  # for each element in the level, once it has left its subtreap
    insert: int  # for each element inserted since the level was emptied
    refill: int


class TreapRates(NamedTuple):
    buffers: tuple[BufferRates, ...]
    levels: tuple[LevelRates, ...]
    subs: "tuple[TreapRates, ...]"  # by level
    # A treap is split, or flushed to the next in the chain, at a cost of `crowding` for each
    # element beyond `roomy`.
    roomy: int = 0
    crowding: int = 0


class LinkRates(NamedTuple):
    treap: TreapRates
    descent: int  # for each element in the treap, once it has left it
    refill: int


class QueueRates(NamedTuple):
    links: tuple[LinkRates, ...]
    descent: int  # for each element in the head
    spill: int  # for each update since the head spilled
    load: int
    ghost: int
    rehash: int
    block: int


@dataclass(slots=True)
class TreapCounters:
    """`left` counts the elements that left the treap; for one in the chain, that left the queue."""

    left: int = 0
    left_at_fill: list[int] = field(default_factory=lambda: [0, 0, 0])  # by buffer
    inserted: list[int] = field(default_factory=lambda: [0, 0])  # by level


class QueueOutline(NamedTuple):
    """The queue around its treaps, with the counters that belong to no treap."""

    in_head: int
    head_unloaded: bool  # It has no limit.
    counts: Sequence[int]
    floor_unknown: Sequence[bool]
    slots: int
    occupied: int


class QueueCounters(NamedTuple):
    ghosts: int  # at least the number that will reach the head
    head_updates: int  # since the last spill
    dirty_blocks: int
    appended: int  # cells used of the inbox's last block; 2B if that block may not be cached


def treap_terms(treap: Outline, rates: TreapRates, counters: TreapCounters) -> tuple[int, int, int]:
    """One treap's share of the terms `descent`, `overflow` and `flush_up`."""
    if not treap.counter:
        return 0, 0, 0
    descent = flush_up = 0
    overflow = rates.crowding * max(0, treap.counter - rates.roomy)
    # A level that is never overflowed has no rates, and no elements, below it.
    for position, buffer in enumerate(rates.buffers):
        front, rear, limit = treap.buffers[position]
        descent += buffer.descent * (front + rear)
        scan = buffer.flush_up_each * (front + rear)
        if limit == LOWEST:  # Its first Flush-Up may come at any time.
            flush_up += scan
        elif limit != HIGHEST:
            left = min(counters.left - counters.left_at_fill[position], buffer.due)
            flush_up += (buffer.flush_up + scan) * left // buffer.due
    for position, level in enumerate(rates.levels):
        count, floor = treap.levels[position]
        front_below, rear_below, limit_below = treap.buffers[position + 1]
        descent += level.descent * count
        overflow += level.insert * counters.inserted[position]
        if front_below or floor < limit_below or (limit_below == LOWEST and rear_below):
            overflow += level.refill
    return descent, overflow, flush_up


def queue_terms(
    queue: QueueOutline, rates: QueueRates, counters: QueueCounters, treaps: Sequence[int]
) -> Terms:
    """Φ by term, given the sums of `treap_terms` over all treaps."""
    chain = rates.descent * queue.in_head
    for position, count in enumerate(queue.counts):
        link = rates.links[position]
        chain += link.descent * count + (link.refill if queue.floor_unknown[position] else 0)
    return Terms(
        treaps[0],
        treaps[1],
        treaps[2],
        chain,
        rates.ghost * counters.ghosts,
        rates.spill * counters.head_updates + (rates.load if queue.head_unloaded else 0),
        rates.rehash * max(0, queue.occupied - queue.slots // 3),
        rates.block * counters.dirty_blocks + 2 * counters.appended,
    )


def rates_at(rates: QueueRates, place: Place) -> TreapRates:
    treap = rates.links[place[0]].treap
    for stage in place[1:]:
        treap = treap.subs[stage // 2]
    return treap


def potential(
    queue: snapshot.Queue,
    rates: QueueRates,
    counters: QueueCounters,
    treap_counters: Mapping[int, TreapCounters],
) -> Terms:
    """Φ computed afresh from a whole snapshot. `treap_counters` is keyed by serial number."""
    shares = [
        treap_terms(outline, rates_at(rates, place), treap_counters.get(serial, TreapCounters()))
        for position, treap in enumerate(queue.treaps)
        for serial, place, outline in outlines(treap, (position,))
    ]
    head = queue.head
    around = QueueOutline(
        len(head.inbox) + len(head.ready),
        head.limit is None,
        [treap.counter for treap in queue.treaps],
        [floor is None for floor in queue.floors],
        len(queue.table.slots),
        queue.table.occupied,
    )
    return queue_terms(around, rates, counters, [sum(term) for term in zip(*shares, strict=True)])
