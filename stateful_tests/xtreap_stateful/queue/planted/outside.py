"""Faults around the treaps: in the head, the retired keys, the recovery and the public classes."""

from collections.abc import Iterable
from typing import Final

from xtreap import values
from xtreap.kernels import ready, screen, table
from xtreap.kernels.cells import INT_MAX, PRIORITY, Cell, Cells
from xtreap.memory.base import Run, Words
from xtreap.structure.buffer import Buffer
from xtreap.structure.head import Head
from xtreap.structure.lone import LoneTreap
from xtreap.structure.queue import Queue
from xtreap.structure.retired import RetiredKeys
from xtreap.structure.spine import Spine
from xtreap.structure.workspace import Workspace
from xtreap_stateful.core.faults import Faults, Real

FAULTS: Final = Faults()
fault = FAULTS.wraps


@fault(Head, "spill")
def head_keeps_its_limit(real: Real, head: Head, spine: Spine) -> None:
    limit = head.limit
    real(head, spine)
    if limit is not None:
        head.start_from(limit)


@fault(ready, "push")
def heap_ignores_keys_in_a_tie(real: Real, cells: Cells, start: int, size: int, new: Cell) -> None:
    if size and cells[start + (size - 1) // 2][PRIORITY] == new[PRIORITY]:
        cells[start + size] = new
    else:
        real(cells, start, size, new)


@fault(ready, "forget")
def index_only_forgets_the_least(real: Real, cells: Cells, *arguments: int) -> tuple[int, int]:
    *index, room, key = arguments
    return real(cells, *index, 0, key)[0], room


@fault(Queue, "_least_live")
def second_ghost_is_let_out(real: Real, queue: Queue) -> Cell | None:
    least = queue._least()
    if least is not None and least[1] in queue.retired:
        queue.head.kill(least[1])
    return queue._least()


@fault(RetiredKeys, "note_updates")
def bulk_update_makes_an_unnoticed_ghost(real: Real, retired: RetiredKeys, keys: Words) -> None:
    pass


@fault(table, "rehash")
def rehash_skips_the_last_slot(real: Real, cells: Cells, start: int, end: int, *to: int) -> None:
    real(cells, start, max(start, end - 1), *to)


@fault(screen, "mark")
def screen_misses_the_first_slot(real: Real, cells: Cells, start: int, end: int, *to: int) -> None:
    real(cells, min(start + 1, end), end, *to)


@fault(RetiredKeys, "first_among")
def strict_batch_checks_one_key(real: Real, retired: RetiredKeys, keys: Words) -> object:
    return real(retired, keys[:1])


@fault(RetiredKeys, "batches")
def save_forgets_some_retired_keys(real: Real, retired: RetiredKeys) -> object:
    return list(real(retired))[:-1]


@fault(RetiredKeys, "take_back")
def undone_extraction_stays_retired(real: Real, retired: RetiredKeys, run: Run) -> None:
    pass


@fault(Queue, "count")
def count_includes_stale_copies(real: Real, queue: Queue) -> int:
    return queue.stored()


@fault(Queue, "try_update")
def largest_priority_is_a_sentinel(real: Real, queue: Queue, key: int, priority: int) -> object:
    return priority == INT_MAX or real(queue, key, priority)


@fault(values, "_flip")
def negative_floats_are_misordered_in_bulk(real: Real, words: object) -> object:
    return words


@fault(LoneTreap, "_kill")
def ghosts_count_in_a_split(real: Real, lone: LoneTreap, start: int, end: int) -> None:
    pass


@fault(LoneTreap, "flush_down")
def flush_down_keeps_one_more(real: Real, lone: LoneTreap, keep: int) -> object:
    return real(lone, keep + 1)


@fault(Workspace, "free_all_but")
def recovery_frees_nothing(real: Real, space: Workspace, kept: Iterable[Run]) -> None:
    pass


@fault(Buffer, "recount")
def recovery_keeps_the_old_counts(real: Real, buffer: Buffer) -> None:
    level = buffer.level
    counts = (0, 0) if level is None else (level.kills, level.elements)
    real(buffer)
    if level is not None:
        level.kills, level.elements = counts


@fault(Buffer, "mend")
def sizes_are_not_mended(real: Real, buffer: Buffer) -> None:
    pass


@fault(Queue, "_recovering")
def refused_extraction_loses_its_output(real: Real, queue: Queue, *out: Run) -> object:
    return real(queue)
