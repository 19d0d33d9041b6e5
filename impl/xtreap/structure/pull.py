"""The way up: a level hands its least elements to the buffer above it."""

from typing import Final

from xtreap.kernels import heap, order
from xtreap.kernels.cells import HIGHEST, LOWEST, PRIORITY, Cell
from xtreap.memory.base import Run
from xtreap.structure.events import Event
from xtreap.structure.level import Level

SAMPLE_FROM: Final = 128
SAMPLE_STEP: Final = 16


def pull(level: Level, wanted: int, out: Run) -> Cell:
    """Move all of a level's elements up to some bound to an empty run, sorted. Return the bound.

    It is the level's floor, or at least `wanted` elements were moved, and at most three times that
    and one front. Costs a scan of the subtreaps' fronts, a sort, and the Flush-Ups of the fronts
    that it empties. If it fails, `out` is a sorted run of what was moved.
    """
    level.report(Event.PULL, wanted)
    try:
        bound = _take_whole_fronts(level, wanted, out)
        for slot, subtreap in enumerate(level.subtreaps):
            if subtreap.front.length:
                before = subtreap.counts()
                _take(level, slot, bound, out, wanted)
                level.note(slot, before)
    finally:
        level.space.sort_tail(out, out.start)
    return bound


def _take_whole_fronts(level: Level, wanted: int, out: Run) -> Cell:
    """Find the bound. A front with a lower limit hides elements, so it is taken and filled again.

    The heap has the cell (limit's priority, slot) for each subtreap with more than its front. A
    limit is an element of its subtreap's key range, so these cells are in the order of the limits.
    Only the lowest limit is not, and is put first by a negative slot.
    """
    space, memory, subtreaps = level.space, level.memory, level.subtreaps
    entries = space.allocate(len(subtreaps))

    def enter(slot: int) -> None:
        limit = subtreaps[slot].limit
        if limit < HIGHEST:
            entry = (limit[PRIORITY], slot if limit > LOWEST else slot - len(subtreaps))
            memory.call(heap.push, entries.start, entries.length, entry)
            entries.length += 1

    for slot in range(len(subtreaps)):
        enter(slot)
    reached, target, unseen = LOWEST, _aim(level, wanted, out, level.floor), 0
    while entries.length:
        slot = memory.call(heap.pop, entries.start, entries.length)[1] % len(subtreaps)
        entries.length -= 1
        subtreap = subtreaps[slot]
        if subtreap.limit >= target:
            break
        reached = subtreap.limit
        before = subtreap.counts()
        _take(level, slot, HIGHEST, out, wanted)
        subtreap.flush_up()
        level.note(slot, before)
        enter(slot)
        unseen += subtreap.front.length
        if unseen >= 2 * wanted:
            target, unseen = _aim(level, wanted, out, target), 0
    space.free(entries)
    return max(reached, target)


def _aim(level: Level, wanted: int, out: Run, ceiling: Cell) -> Cell:
    """The `wanted`-th least element of `out` and the fronts, or `ceiling` if that is less.

    Selecting is cheaper the fewer elements come into question, so a sample of the fronts first
    gives a guess at a lower ceiling. A guess that is too low costs one more scan.
    """
    sources = [run for run in (out, *(each.front for each in level.subtreaps)) if run.length]
    if len(sources) >= SAMPLE_FROM:
        rank = -(-3 * wanted // (2 * SAMPLE_STEP))
        guess = _select(level, sources[1::SAMPLE_STEP], rank, ceiling)
        if guess is not None and (found := _select(level, sources, wanted, guess)) is not None:
            return found
    return _select(level, sources, wanted, ceiling) or ceiling


def _select(level: Level, sources: list[Run], rank: int, ceiling: Cell) -> Cell | None:
    """The element of that rank in several runs, unless it is beyond the ceiling or missing."""
    space, memory = level.space, level.memory
    total = sum(run.length for run in sources)
    if total < rank:
        return None
    spare = space.allocate(min(2 * rank, total))
    end, found = spare.start, None
    for run in sources:
        end, ceiling = memory.call(
            order.gather, run.start, run.end, rank, spare.start, end, ceiling
        )
    if end - spare.start >= rank:
        found = memory.call(order.quickselect, spare.start, end, spare.start + rank - 1)
    space.free(spare)
    return found


def _take(level: Level, slot: int, bound: Cell, out: Run, wanted: int) -> None:
    """`out` always has the space to be sorted."""
    subtreap = level.subtreaps[slot]
    needed = level.space.spacious(out.length + subtreap.front.length)
    if needed > out.backed:
        level.space.grow(out, needed - out.length, 4 * wanted)
    subtreap.take_into(out, bound)
