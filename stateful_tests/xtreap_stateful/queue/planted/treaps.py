"""Faults in the order, the counts and the space of the treaps."""

from typing import Final

from xtreap.kernels import runs
from xtreap.kernels.cells import HIGHEST, KEY, Cell, Cells
from xtreap.memory.base import Run
from xtreap.structure.base_case import BaseCase
from xtreap.structure.batch import Batch
from xtreap.structure.buffer import Buffer
from xtreap.structure.events import Part
from xtreap.structure.level import Level
from xtreap.structure.spine import Spine
from xtreap.structure.workspace import Workspace
from xtreap_stateful.core.faults import Faults, Real

FAULTS: Final = Faults()
fault = FAULTS.wraps


def depth(part: Part) -> int:
    return len(part.place) - 1


def drop_last(space: Workspace, run: Run) -> None:
    if run.length > 1:
        space.fit(run, run.end - 1)


@fault(Level, "flush_down")
def stale_floor_in_a_subtreap(real: Real, level: Level) -> None:
    floor = level.floor
    real(level)
    if depth(level):
        level.floor = floor


@fault(Level, "flush_down")
def stale_floor_in_the_third_level(real: Real, level: Level) -> None:
    floor = level.floor
    real(level)
    if level.place == (5,):
        level.floor = floor


@fault(Level, "_rebuild")
def split_at_depth_2_loses_an_element(
    real: Real, level: Level, start: int, end: int, batch: Batch, *how: int
) -> object:
    if depth(level) == 1 and end - start == 1 < len(level.subtreaps):
        drop_last(level.space, batch.elements)
    return real(level, start, end, batch, *how)


@fault(Level, "_give")
def split_range_starts_late(real: Real, level: Level, slot: int, piece: Batch) -> object:
    parts = real(level, slot, piece)
    if parts > 1:
        counter, least = level.memory.read(level.index.start + slot + 1)
        level.memory.write(level.index.start + slot + 1, (counter, least + 1))
    return parts


@fault(Level, "_give")
def split_leaks_a_run(real: Real, level: Level, slot: int, piece: Batch) -> object:
    parts = real(level, slot, piece)
    level.space.allocate(parts - 1)
    return parts


@fault(Level, "insert")
def level_forgets_its_greatest_key(real: Real, level: Level, batch: Batch) -> None:
    greatest, count = level.greatest, level.count
    real(level, batch)
    if count:
        level.greatest = greatest


@fault(Buffer, "accept")
def bottom_buffer_loses_an_element(real: Real, buffer: Buffer, batch: Batch) -> None:
    real(buffer, batch)
    if depth(buffer) and buffer.level is None and buffer.rear.capacity:
        drop_last(buffer.space, buffer.rear)


@fault(Buffer, "_pull")
def flush_up_passes_the_floor(real: Real, buffer: Buffer, level: Level) -> None:
    floor, level.floor = level.floor, HIGHEST
    real(buffer, level)
    level.floor = floor


@fault(Buffer, "flush_up")
def flush_up_ignores_the_rear(real: Real, buffer: Buffer) -> None:
    hidden, buffer.rear = buffer.rear, Run()
    real(buffer)
    buffer.rear = buffer.space.merge(buffer.rear, hidden)


@fault(Level, "keep_occupied")
def pull_leaves_the_level_empty(real: Real, level: Level) -> None:
    pass


@fault(Buffer, "initialize")
def initialize_leaves_the_level_empty(real: Real, buffer: Buffer, *arguments: object) -> None:
    real(buffer, *arguments)
    if buffer.level is not None:
        buffer.level.flush_down()


@fault(Level, "note")
def stale_counter_at_depth_2(real: Real, level: Level, slot: int, before: tuple[int, int]) -> None:
    if not depth(level) or sum(level.subtreaps[slot].counts()) >= sum(before):
        real(level, slot, before)


@fault(BaseCase, "_append")
def base_case_miscounts_its_runs(real: Real, treap: BaseCase, batch: Batch) -> None:
    real(treap, batch)
    treap.appends = min(treap.appends, 2)


@fault(BaseCase, "mend")
def base_front_is_never_trimmed(real: Real, treap: BaseCase) -> None:
    pass


@fault(Spine, "take")
def first_treap_answers_for_the_spine(real: Real, spine: Spine, count: int, out: Run) -> Cell:
    level = spine.buffers[1].level if len(spine.buffers) > 1 else None
    if level is not None and level.count:
        level.floor = HIGHEST
    bound: Cell = real(spine, count, out)
    return bound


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
