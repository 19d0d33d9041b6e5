"""The queue's explicit amortized bounds, fixed before a run from its parameters alone."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap.structure.geometry import MAX_LAM, Geometry, Shape
from xtreap_audit.queue.analysis.prices import OutOfRangeError, Prices, Pricing, ceil_div
from xtreap_audit.queue.analysis.scans import Scans
from xtreap_invariants.paper_potential import levels
from xtreap_invariants.potential import LinkRates, QueueRates
from xtreap_spec.operations import Delete, Operation, Update

MIN_BLOCKS = 32


class Load(NamedTuple):
    """All that the bounds know of a run: upper limits, counted before it starts."""

    updates: int  # the paper's N
    updates_per_key: int
    deletes: int

    @classmethod
    def of(cls, operations: Iterable[Operation]) -> "Load":
        per_key: Counter[int] = Counter()
        deletes = 0
        for operation in operations:
            if isinstance(operation, Update):
                per_key[operation.key] += 1
            deletes += isinstance(operation, Delete)
        return cls(per_key.total(), max(per_key.values(), default=1), deletes)


@dataclass(frozen=True)
class Bounds:
    """Bounds on cost + ΔΦ, in cells: divide by B for transfers."""

    rates: QueueRates
    update: int
    first_update: int  # A run's first operation finds no block cached.
    retired_update: int  # It makes a ghost, which must be brought up and looked up.
    extract_min: int
    delete: int
    ghosts_per_key: int


def geometry_for(cache: Cache) -> Geometry:
    """The audit's geometry for a cache: λ = 3M/5, or the most that can be sorted in it."""
    room = cache.memory - 9 * cache.block - math.isqrt(cache.memory)
    return Geometry(max(2, min(3 * cache.memory // 5, 2 * room // 3, MAX_LAM)), 1)


def chain_for(geometry: Geometry, updates: int) -> list[Shape]:
    """The treaps that the queue can come to have in that many updates."""
    shapes = [geometry.chain(0)]
    while shapes[-1].capacity < updates:
        shapes.append(geometry.shape(shapes[-1].capacity))
    return shapes


class SpaceBound:
    """The most cells held at any moment, temporary ones included. It holds for every geometry."""

    def __init__(self, geometry: Geometry, load: Load) -> None:
        self._per_update = 2 * sum(map(levels, chain_for(geometry, load.updates))) + 4
        self._fixed = 5 * geometry.head + 16

    def after(self, updates: int, retired: int) -> int:
        return self._per_update * updates + 5 * retired + self._fixed


def derive(geometry: Geometry, cache: Cache, load: Load) -> Bounds:
    """The bounds for a run. OutOfRangeError says why, if the derivation does not cover it."""
    if cache.memory < MIN_BLOCKS * cache.block:
        raise OutOfRangeError(f"the cache must hold at least {MIN_BLOCKS} blocks")
    if geometry.keep:
        raise OutOfRangeError("the queue's Flush-Down must empty its treap")
    if geometry.lam > SimulatedMemory.headroom:
        raise OutOfRangeError(f"λ must be at most {SimulatedMemory.headroom}")
    scans, head = Scans(cache), geometry.head
    if not scans.fits(5 * head, 3) or 4 * head > geometry.chain(0).capacity:
        raise OutOfRangeError("λ or α is too small: the head must be small beside a base case")

    shapes = chain_for(geometry, load.updates)
    places = 2 * sum(map(levels, shapes))  # Each front and each rear holds a key once.
    pricing = Pricing(scans, min(load.updates_per_key, places))
    links, first, leaving = _links(pricing, shapes, load.updates, head)
    heap = scans.write.of(2 * head)
    reload = _load_price(scans, first, head)
    rates = QueueRates(
        links=links,
        descent=_entry(first) + links[0].descent + scans.write.each,
        spill=ceil_div(_spill_price(scans, first, head) + reload + 2 * scans.pad, head),
        load=reload,
        ghost=leaving + heap + scans.probe(load.updates + load.deletes),
        rehash=30,
        block=cache.block,
    )
    update = rates.descent + rates.spill + 2
    retiring = 2 * scans.probe(load.updates + load.deletes) + 3 * rates.rehash + 8 * scans.pad
    # The head's heap may hold a key once for each of its updates there.
    ghosts = min(load.updates_per_key, places + head)
    return Bounds(
        rates=rates,
        update=update,
        first_update=update + 2 * scans.pad,
        retired_update=update + rates.ghost,
        extract_min=ghosts * rates.ghost + retiring + heap + 2 * scans.pad,
        delete=ghosts * rates.ghost + retiring,
        ghosts_per_key=ghosts,
    )


def _entry(treap: Prices) -> int:
    """What one element pays to enter a treap of the chain."""
    return treap.insert.each + treap.rates.crowding


def _raised(treap: Prices) -> int:
    """What an element that is taken from a treap's top front needs in order to return there."""
    return _entry(treap) - treap.rates.buffers[0].descent


def _spill_price(scans: Scans, first: Prices, head: int) -> int:
    return 2 * scans.write.of(2 * head) + scans.write.of(head) + first.insert.fixed


def _load_price(scans: Scans, first: Prices, head: int) -> int:
    """A load spills the inbox first, and may bring about the first treap's first Flush-Up."""
    moving = scans.copy.of(head) + head * (_raised(first) + scans.write.each)
    return _spill_price(scans, first, head) + moving + first.first_flush_up


def _links(
    pricing: Pricing, shapes: list[Shape], updates: int, head: int
) -> tuple[tuple[LinkRates, ...], Prices, int]:
    """The chain's rates, the first treap's prices, and the rise in Φ when an element leaves.

    The price of a refill and the rates that pay for overflows depend on each other, so they are
    raised in turn until they are enough.
    """
    crowding = [0] * len(shapes)
    for _ in range(100):
        treaps, refills, needed = _price_chain(pricing, shapes, updates, head, crowding)
        if needed == crowding:
            break
        crowding = needed
    else:
        raise OutOfRangeError("λ or α is too small: the queue's treaps grow too slowly")
    links = tuple(
        LinkRates(treap.rates, sum(map(_entry, treaps[position + 1 :])), refills[position])
        for position, treap in enumerate(treaps)
    )
    return links, treaps[0], sum(treap.leaving for treap in treaps)


def _price_chain(
    pricing: Pricing, shapes: list[Shape], updates: int, head: int, crowding: list[int]
) -> tuple[list[Prices], list[int], list[int]]:
    """Each treap's prices, its refill's price, and the rate that its overflow needs."""
    scans, last = pricing.scans, len(shapes) - 1

    def priced(position: int, after_flush_up: int) -> Prices:
        treap = pricing.treap(
            shapes[position], after_flush_up, updates if position == last else None
        )
        roomy = shapes[position + 1].buffers[0].front if position < last else 0
        return replace(treap, rates=treap.rates._replace(roomy=roomy, crowding=crowding[position]))

    # Each refill or Flush-Up of a treap is part of one refill of the treap before it, or of a load.
    before = _load_price(scans, priced(0, 0), head)
    treaps, refills, needed = [priced(0, before)], [], []
    for position in range(last):
        treap, following = treaps[-1], priced(position + 1, 0)
        batch = shapes[position - 1].capacity if position else 2 * head
        gap = treap.capacity - batch - treap.rates.roomy
        if gap < 1 or 2 * max(batch, treap.rates.roomy) > treap.capacity:
            raise OutOfRangeError("λ or α is too small: the queue's treaps grow too slowly")
        flush = treap.drain + following.insert.fixed
        cuts = 2 * scans.cut.of(treap.front) + scans.cut.of(following.front)
        rebuild = treap.initialize.of(following.front) + following.front * _raised(following)
        before += flush + cuts + rebuild
        refills.append(before)
        needed.append(ceil_div(flush + before, gap))
        treaps.append(priced(position + 1, before))
    return treaps, [*refills, 0], [*needed, 0]
