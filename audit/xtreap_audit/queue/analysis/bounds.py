"""The range in which the analysis holds, and the bounds for any run of a given size."""

from typing import Final

from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap.structure.events import Event, Place
from xtreap.structure.geometry import Geometry
from xtreap_audit.queue.analysis.contracts import Contracts, Pull, head_slots
from xtreap_audit.queue.analysis.counts import Price
from xtreap_audit.queue.analysis.pacing import most_in_front, most_pulled
from xtreap_audit.queue.analysis.prices import Pricing
from xtreap_audit.queue.analysis.probes import Probes
from xtreap_audit.queue.analysis.reach import Reach, Size, next_to, plan_at
from xtreap_invariants.paper_potential import levels

MIN_BLOCKS: Final = 32


def geometry_for(cache: Cache) -> Geometry:
    """The audit's geometry for a cache: λ = 3M/5, or the most that the bounds cover."""
    lam = max(2, min(3 * cache.memory // 5, SimulatedMemory.headroom))
    while lam > cache.memory // 8 > 2 and not _fits(Geometry(lam, 1), cache):
        lam -= 1 + lam // 64
    return Geometry(lam, 1)


def out_of_range(geometry: Geometry, cache: Cache) -> str | None:
    """Why the analysis does not cover these parameters, if it does not."""
    top, level = geometry.storey(0)
    if cache.memory < MIN_BLOCKS * cache.block:
        return f"the cache must hold at least {MIN_BLOCKS} blocks"
    if geometry.lam > SimulatedMemory.headroom:
        return f"λ must be at most {SimulatedMemory.headroom}"
    if not _fits(geometry, cache):
        return "λ is too large: a base case must sort in the cache, so λ < 2M/3"
    if min(top.fill, level.sub.buffers[0].fill, geometry.head // 2) < 2:
        return "λ is too small: every front must be filled with at least 2 elements"
    if geometry.storey(1)[0].size < 2 * top.size:
        return "λ or α is too small: each buffer must be at least twice the one above it"
    return None


def _fits(geometry: Geometry, cache: Cache) -> bool:
    contracts, base_case = Contracts(geometry, cache), geometry.shape(geometry.base_x).capacity
    return contracts.fits(base_case + contracts.spare(base_case) + 2, 4)


def storeys(geometry: Geometry, keys: int) -> int:
    """The levels that the spine can come to have. Its last buffer holds each key once."""
    count = 0
    while keys > geometry.storey(count)[0].rear:
        count += 1
    return count


def height(geometry: Geometry, storeys: int) -> int:
    """The paper's h: the buffers and base cases that a key passes, with the head."""
    return 2 + sum(1 + levels(geometry.storey(each)[1].sub) for each in range(storeys))


def most_copies(geometry: Geometry, storeys: int) -> int:
    """Of one key, that can be lifted: one in each front and one in each rear."""
    return 2 * height(geometry, storeys)


def worst_price(geometry: Geometry, cache: Cache, keys: int, cells: int) -> Price:
    """No run with that many distinct keys, and that many updates and kills, is charged more."""
    reach, contracts = Reach(), Contracts(geometry, cache)
    reach.note((), "slots", head_slots(geometry.head))
    reach.note_step((), Event.LOAD, cells + 1)
    reach.note((), "front", min(keys, _most_front(geometry, (0,))))
    for storey in range(storeys(geometry, keys) + 1):
        _reach_all(reach, geometry, contracts, (2 * storey,), keys, cells)
    prices = Pricing(geometry, contracts, reach).prices.values()
    return Price(*map(sum, zip(*prices, strict=True)))


def total(
    geometry: Geometry, cache: Cache, *, updates: int, keys: int, extractions: int, deletes: int = 0
) -> int:
    """The most cells that a whole run can cost, if it updates no retired key."""
    kills, copies = extractions + deletes, most_copies(geometry, storeys(geometry, keys))
    _, cell, kill, lift = worst_price(geometry, cache, keys, updates + kills)
    # Every copy may be lifted before its kill has come, and again after each compaction.
    left = min(updates, int(kills / geometry.garbage))
    lifts = min(updates, kills * copies) + min(updates, keys * copies) + left
    starts = (1 + kills // geometry.head) * worst_price(geometry, cache, 1, 1).once
    probes = Probes(geometry, Contracts(geometry, cache))
    per_key, look_up = probes.record(kills, True)
    record = (per_key * kills + look_up * extractions) * (1 + probes.displacing)
    head = probes.indexing * updates + 2 * (probes.asking + cache.block) * kills
    return starts + cell * (updates + kills + left) + kill * kills + lift * lifts + record + head


def _reach_all(
    reach: Reach, geometry: Geometry, contracts: Contracts, place: Place, keys: int, cells: int
) -> None:
    """Let a buffer, and all of the level under it, have taken every step at its largest size."""

    def note(at: Place, sizes: dict[Size, int]) -> None:
        for event in Event:
            reach.note_step(at, event, cells + 1)
        for name, size in sizes.items():
            reach.note(at, name, min(size, cells))

    buffer, level, base_case = plan_at(geometry, place)
    front = min(keys, _most_front(geometry, place))
    held = base_case.capacity if base_case else min(2 * keys, buffer.rear)
    note(place, {"front": front, "held": held, "kills": 1, "bottom": 1})
    if level is None or (len(place) == 1 and keys <= buffer.rear):
        return
    refilled = min(keys, _most_front(geometry, next_to(place, 2)))
    capacity = max(level.capacity, 2 * refilled)
    subtreaps = min(level.most_subtreaps(capacity) + 1, 1 + cells // level.least)
    pulled = min(most_pulled(buffer.fill, level), cells)
    fronts = pulled + min(keys, subtreaps * most_in_front(level))
    emptied = 2 * subtreaps + pulled // level.sub.buffers[0].fill
    pull = contracts.pull(Pull(subtreaps, emptied, fronts, fronts, pulled), buffer.fill)
    sizes: dict[Size, int] = {
        "held": capacity,
        "subtreaps": subtreaps,
        "parts": min(subtreaps, max(level.spread, refilled // level.load + 1)),
        "respread": capacity,
        "refilled": refilled,
        "batch": capacity,
        # A level that holds half as much has one more short pull, and each costs half as much.
        "doublings": 2,
        "pulled": pulled,
    }
    note(next_to(place, 1), sizes)
    reach.note(next_to(place, 1), "full pull", pull)
    reach.note(next_to(place, 1), "short pull", pull)
    for storey in range(len(level.sub.buffers)):
        _reach_all(reach, geometry, contracts, (*next_to(place, 1), 2 * storey), keys, cells)


def _most_front(geometry: Geometry, place: Place) -> int:
    buffer, level, _ = plan_at(geometry, place)
    return buffer.fill + (most_pulled(buffer.fill, level) if level else buffer.fill)
