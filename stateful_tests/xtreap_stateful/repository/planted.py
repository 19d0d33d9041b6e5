"""Faults to plant in the repository tree, to show that its machine catches them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Final

from xtreap.kernels import cascade, multiset, runs
from xtreap.kernels.cells import INT_MAX, Cells
from xtreap.memory.base import Memory, Run
from xtreap.repository import xbox
from xtreap.repository.base import BaseCase, Pile
from xtreap.repository.box import Box, Search
from xtreap.repository.space import EMPTY, Space
from xtreap.repository.split import Piece
from xtreap.repository.tree import Tree
from xtreap.structure.workspace import view
from xtreap_stateful.core.faults import Faults, Real

TREE_FAULTS: Final = Faults()
_fault = TREE_FAULTS.wraps


@_fault(multiset, "interleave")
def merge_drops_duplicates(real: Real, cells: Cells, *addresses: int) -> None:
    real(cells, *addresses)
    runs.merge(cells, *addresses)


@_fault(multiset, "copy_live")
def extracted_elements_come_back(real: Real, cells: Cells, start: int, end: int, out: int) -> int:
    return runs.copy(cells, start, min(end, start + real(cells, start, end, out) - out), out)


@_fault(cascade, "strike")
def only_the_first_is_marked(real: Real, cells: Cells, *addresses: int) -> None:
    start, end, first, _ = addresses
    real(cells, start, end, first, first + 1)


@_fault(cascade, "sample")
def fence_is_off_by_one(real: Real, cells: Cells, *arguments: int) -> object:
    guide, guide_end, stride, fence, origin, out = arguments
    return real(cells, guide, guide_end, stride, fence - (origin > 0), origin, out)


@_fault(cascade, "weave")
def guide_is_too_sparse(real: Real, cells: Cells, *arguments: int) -> object:
    start, end, stride, *others = arguments
    return real(cells, start, end, 2 * stride, *others)


@_fault(xbox, "exits_for")
def split_drops_the_exits(real: Real, *arguments: object) -> Run:
    exits: Run = real(*arguments)
    return view(exits.start, exits.start + 1)


@_fault(xbox, "cut")
def split_range_takes_the_next_key(real: Real, memory: Memory, *others: object) -> Iterator[Piece]:
    *before, last = real(memory, *others)
    yield from (piece._replace(last_key=piece.last_key + 1) for piece in before)
    yield last


@_fault(xbox, "_split")
def recursive_split_loses_an_element(real: Real, part: xbox.Part, first: int, batch: Run) -> object:
    return real(part, first, view(batch.start, batch.end - (part.box.shape.sub is not None)))


@_fault(xbox.XBox, "batched_insert")
def upper_level_gets_a_stale_pointer(real: Real, box: xbox.XBox, batch: Run) -> object:
    after = real(box, batch)
    if after.lower is not box.lower and after.output is box.output:
        for part in after.upper.parts:
            box.space.memory.write(part.box.exits.start, (1, 0))
    return after


@_fault(xbox.XBox, "search")
def search_skips_the_lower_level(real: Real, box: xbox.XBox, search: Search, entry: int) -> object:
    if box.shape.sub is not None and box.shape.sub.sub is None:
        return real(box, search, entry)
    box.upper.search(search, entry)
    return box.output.search(search, 0)


@_fault(BaseCase, "batched_insert")
def group_is_not_linked(real: Real, box: BaseCase, batch: Run) -> Box:
    after: BaseCase = real(replace(box, long=()) if box.short else box, batch)
    return replace(after, long=box.long + after.long) if box.short else after


@_fault(Pile, "search")
def pile_is_overlooked(real: Real, pile: Pile, search: Search, entry: int) -> object:
    return real(pile, replace(search, piles=[]), entry)


@_fault(Tree, "extract_with")
def largest_key_is_a_sentinel(real: Real, tree: Tree, key: int, use: Real) -> object:
    return use(EMPTY) if key == INT_MAX else real(tree, key, use)


@_fault(Tree, "_rebuild")
def extracted_elements_stay(real: Real, tree: Tree) -> None:
    pass


@_fault(Space, "discard")
def rollback_leaks(real: Real, space: Space, unused: Iterable[Run]) -> None:
    real(space, list(unused)[1:] if unused is space._fresh else unused)


@_fault(Space, "free")
def old_runs_are_freed_before_the_commit(real: Real, space: Space, run: Run) -> None:
    real(space, run)
    space.discard(space._replaced)
    space._replaced.clear()
