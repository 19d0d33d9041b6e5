"""Faults to plant in the repository tree, to show that its machine catches them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Final

from xtreap.kernels import cascade, multiset, runs
from xtreap.kernels.cells import INT_MAX, Cells
from xtreap.memory.base import Memory, Run
from xtreap.repository import base, xbox
from xtreap.repository.batch import Batch, Span
from xtreap.repository.box import Box
from xtreap.repository.space import Space
from xtreap.repository.split import Piece
from xtreap.repository.tree import Tree
from xtreap_stateful.core.faults import Faults, Real

TREE_FAULTS: Final = Faults()
_fault = TREE_FAULTS.wraps


@_fault(multiset, "merge_live")
def merge_drops_duplicates(real: Real, cells: Cells, *arguments: int) -> int:
    return runs.drop_duplicates(cells, arguments[-1], real(cells, *arguments))


@_fault(multiset, "merge_live")
def extracted_elements_come_back(real: Real, cells: Cells, *arguments: int) -> object:
    cursors, cursors_end, tombstone, out = arguments
    return real(cells, cursors, cursors_end, tombstone + 1, out)


@_fault(cascade, "strike_hits")
def only_the_first_hit_is_struck(real: Real, cells: Cells, *arguments: int) -> None:
    hits, hits_end, tombstone = arguments
    real(cells, hits, min(hits_end, hits + 1), tombstone)


@_fault(multiset, "join")
def inbox_runs_are_not_joined(real: Real, *arguments: object) -> None:
    pass


@_fault(Tree, "_change_tombstone")
def a_value_is_taken_for_the_tombstone(real: Real, *arguments: object) -> None:
    pass


@_fault(cascade, "sample")
def fence_is_off_by_one(real: Real, cells: Cells, *arguments: int) -> object:
    guide, guide_end, stride, fence, out = arguments
    return real(cells, guide, guide_end, stride, fence + 1, out)


@_fault(cascade, "weave")
def guide_is_too_sparse(real: Real, cells: Cells, *arguments: int) -> object:
    start, end, stride, *others = arguments
    return real(cells, start, end, 2 * stride, *others)


@_fault(xbox, "exits_for")
def split_drops_the_exits(real: Real, *arguments: object) -> Span:
    exits: Span = real(*arguments)
    return Span(exits.start, exits.start + 1)


@_fault(xbox, "cut")
def split_range_takes_the_next_key(real: Real, memory: Memory, *others: object) -> Iterator[Piece]:
    *before, last = real(memory, *others)
    yield from (piece._replace(last_key=piece.last_key + 1) for piece in before)
    yield last


@_fault(xbox.XBox, "open")
def recursive_split_loses_an_element(real: Real, box: xbox.XBox, batch: Batch) -> object:
    ((start, end),), replaced = real(box, batch)
    return [Span(start, max(start, end - 1))], replaced


@_fault(xbox.XBox, "batched_insert")
def upper_level_keeps_its_old_pointers(real: Real, box: xbox.XBox, batch: Batch) -> object:
    after = real(box, batch)
    if after.lower is not box.lower and after.output is box.output:
        box.space.memory.write(after.upper.parts[0].box.exits.start, (box.lower.buffer.guide[0], 0))
    return after


@_fault(base, "base_case")
def a_run_is_not_linked(real: Real, space: Space, *arguments: object) -> Box:
    shape, exits, older, run, load = arguments
    assert isinstance(older, tuple)
    box: base.BaseCase = real(space, shape, exits, older[:-1], run, load)
    layers = (*older, box.layers[-1])
    return replace(box, layers=layers, load=sum(layer.load for layer in layers))


@_fault(base.Pile, "batched_insert")
def a_dead_pile_grows_on(real: Real, pile: base.Pile, batch: Batch) -> object:
    memory, start = pile.space.memory, pile.buffer.elements.start
    value, key = memory.read(start) if pile.stored else (0, 0)
    if value == pile.space.tombstone:
        memory.write(start, (0, key))
    return real(pile, batch)


@_fault(Tree, "extract_with")
def largest_key_is_a_sentinel(real: Real, tree: Tree, key: int, use: Real) -> object:
    return use(Run()) if key == INT_MAX else real(tree, key, use)


@_fault(Tree, "_rebuild")
def extracted_elements_stay(real: Real, tree: Tree) -> None:
    pass


@_fault(Space, "discard")
def rollback_leaks(real: Real, space: Space, unused: Iterable[Run]) -> None:
    real(space, list(unused)[1:] if unused is space._fresh else unused)


@_fault(Space, "free")
def old_runs_are_freed_before_the_commit(real: Real, space: Space, *unused: Run) -> None:
    real(space, *unused)
    space.discard(space._replaced)
    space._replaced.clear()
