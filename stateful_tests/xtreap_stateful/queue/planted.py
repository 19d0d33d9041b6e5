"""Faults to plant in our queue, to show that its machines catch them."""

from typing import Final

from xtreap.structure.chain import Chain
from xtreap.structure.inner import InnerBuffer

from xtreap import values
from xtreap.kernels import heap, runs, table
from xtreap.kernels.cells import HIGHEST, INT_MAX, KEY, PRIORITY, Cell, Cells
from xtreap.memory.base import Run
from xtreap.structure.buffer import BaseCase, Buffer
from xtreap.structure.events import Stage
from xtreap.structure.head import Head
from xtreap.structure.level import Level
from xtreap.structure.lone import LoneTreap
from xtreap.structure.queue import Queue
from xtreap.structure.retired import RetiredKeys
from xtreap.structure.treap import Treap
from xtreap.structure.workspace import Workspace
from xtreap_stateful.core.faults import Faults, Real

FAULTS: Final = Faults()
fault = FAULTS.wraps


def _depth(treap: Treap) -> int:
    return len(treap.place) - 1


def _drop_last(space: Workspace, run: Run) -> None:
    if run.length > 1:
        space.fit(run, run.end - 1)


@fault(Level, "overflow")
def stale_floor_in_a_subtreap(real: Real, level: Level, limit: Cell) -> None:
    floor = level.floor
    real(level, limit)
    if _depth(level.treap) and level.stage is Stage.LOWER:
        level.floor = floor


@fault(Chain, "_overflow")
def stale_floor_after_the_third_treap(real: Real, chain: Chain, position: int) -> None:
    floor = chain.floors[position]
    real(chain, position)
    if position == 2:
        chain.floors[position] = floor


@fault(Treap, "split")
def split_at_depth_2_loses_an_element(real: Real, treap: Treap, *small: int) -> object:
    upper = real(treap, *small)
    if _depth(treap) == 2:
        _drop_last(treap.space, upper)
    return upper


@fault(runs, "insert_at")
def split_range_starts_late(real: Real, cells: Cells, at: int, end: int, entry: Cell) -> None:
    real(cells, at, end, (entry[0], entry[KEY] + 1))


@fault(Buffer, "accept")
def bottom_buffer_loses_an_element(real: Real, buffer: Buffer, low: Run, high: Run) -> None:
    if buffer.stage is Stage.BOTTOM and buffer.front.length:
        _drop_last(buffer.space, high)
    real(buffer, low, high)


@fault(Level, "pull")
def flush_up_passes_the_floor(real: Real, level: Level, *arguments: object) -> object:
    floor, level.floor = level.floor, HIGHEST
    pulled = real(level, *arguments)
    level.floor = floor
    return pulled


@fault(InnerBuffer, "flush_up")
def flush_up_ignores_the_rear(real: Real, buffer: InnerBuffer) -> None:
    hidden, buffer.rear = buffer.rear, Run()
    real(buffer)
    buffer._add_to_rear(hidden)


@fault(InnerBuffer, "initialize")
def initialize_leaves_the_level_empty(real: Real, buffer: InnerBuffer, run: Run) -> None:
    real(buffer, run)
    if buffer.level.count:
        buffer.level.overflow(buffer.limit)


@fault(Treap, "take_into")
def stale_counter_at_depth_2(real: Real, treap: Treap, out: Run, bound: Cell) -> None:
    count = treap.count
    real(treap, out, bound)
    if _depth(treap) == 2 and treap.top.total():
        treap.count = count


@fault(BaseCase, "_open_run")
def base_case_miscounts_its_runs(real: Real, buffer: BaseCase, length: int) -> None:
    real(buffer, length)
    buffer.runs = min(buffer.runs, 2)


@fault(Chain, "take")
def first_treap_answers_for_the_chain(real: Real, chain: Chain, count: int, at: int = 0) -> object:
    if chain.treaps[at].count:
        return chain.treaps[at].batched_extract_min(count)
    return real(chain, count, at)


@fault(Head, "spill")
def head_keeps_its_limit(real: Real, head: Head, chain: Chain) -> None:
    limit = head.limit
    real(head, chain)
    head.limit = limit


@fault(heap, "push")
def heap_ignores_keys_in_a_tie(real: Real, cells: Cells, start: int, size: int, new: Cell) -> None:
    if size and cells[start + (size - 1) // 2][PRIORITY] == new[PRIORITY]:
        cells[start + size] = new
    else:
        real(cells, start, size, new)


@fault(runs, "merge")
def merge_keeps_the_older_priority(
    real: Real, cells: Cells, left: int, left_end: int, right: int, right_end: int, out: int
) -> object:
    older = {cells[at][KEY]: cells[at] for at in range(left, left_end)}
    end = real(cells, left, left_end, right, right_end, out)
    for at in range(out, end):
        cells[at] = older.get(cells[at][KEY], cells[at])
    return end


@fault(runs, "drop_duplicates")
def sort_keeps_duplicates(real: Real, cells: Cells, start: int, end: int) -> int:
    return end


@fault(RetiredKeys, "skip_ghosts")
def second_ghost_is_let_out(real: Real, retired: RetiredKeys, ready: Run) -> None:
    if ready.length and retired.memory.read(ready.start)[KEY] in retired:
        retired.memory.call(heap.pop, ready.start, ready.length)
        ready.length -= 1


@fault(table, "rehash")
def rehash_skips_the_last_slot(real: Real, cells: Cells, start: int, end: int, *to: int) -> None:
    real(cells, start, end - 1, *to)


@fault(LoneTreap, "_purge")
def ghosts_count_in_a_split(real: Real, lone: LoneTreap) -> None:
    pass


@fault(LoneTreap, "flush_down")
def flush_down_keeps_one_more(real: Real, lone: LoneTreap, keep: int) -> object:
    return real(lone, keep + 1)


@fault(Queue, "update")
def largest_priority_is_a_sentinel(real: Real, queue: Queue, key: int, priority: int) -> None:
    if priority != INT_MAX:
        real(queue, key, priority)


@fault(values, "_flip")
def negative_floats_are_misordered_in_bulk(real: Real, words: object) -> object:
    return words


@fault(RetiredKeys, "first_among")
def strict_batch_checks_one_key(real: Real, retired: RetiredKeys, keys: list[int]) -> object:
    return real(retired, keys[:1])


@fault(Level, "_split")
def split_leaks_a_run(real: Real, level: Level, slot: int) -> None:
    real(level, slot)
    level.space.allocate(1)


@fault(Workspace, "salvage")
def salvage_forgets_a_run(real: Real, space: Workspace) -> object:
    kept = real(space)
    if len(kept) > 8:
        space.free(kept.pop())
    return kept


@fault(RetiredKeys, "revive")
def refused_extraction_stays_retired(real: Real, retired: RetiredKeys, run: Run) -> None:
    pass
