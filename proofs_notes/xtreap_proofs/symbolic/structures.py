"""Real structures of the smallest geometry on symbolic elements, and their invariants."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Final, cast

from xtreap.kernels.cells import KEY, Cell
from xtreap.memory.base import Run
from xtreap.memory.plain import PlainMemory
from xtreap.structure.geometry import Geometry
from xtreap.structure.parts import Treap
from xtreap.structure.treap import new_treap
from xtreap.structure.workspace import Workspace
from xtreap_invariants.capture import capture_treap
from xtreap_invariants.check import check_treap
from xtreap_proofs.symbolic.contract import Given, ensure
from xtreap_proofs.symbolic.logic import (
    Elements,
    all_of,
    any_of,
    at_most,
    count,
    covered,
    implies,
    less,
    same,
)
from xtreap_spec import snapshot
from xtreap_spec.rep import Element

# The fractions are spelled out, so that tuning the defaults changes no proof's scope.
TINIEST: Final = Geometry(
    lam=2,
    alpha=1,
    fill=1 / 3,
    base_fill=2,
    rear=1 / 8,
    level=9 / 10,
    load=3 / 4,
    least=1 / 7,
    log=3 / 4,
    garbage=2 / 3,
)
# Each element that is stored, with whether no kill cancels it.
Copies = list[tuple[bool, Cell]]


def cells(elements: Iterable[Element]) -> list[Cell]:
    return cast(list[Cell], list(elements))  # The priorities drawn here are integers.


def tiny_treap(position: int) -> Treap:
    """At position 0 a base case for 4 elements; at 1 a treap for 16, with such subtreaps.

    A precondition would branch on symbolic values, so it is checked when a path is replayed.
    """
    return new_treap(Workspace(PlainMemory(preconditions=False)), TINIEST.chain(position))


def as_run(treap: Treap, elements: Elements, room: int = 0) -> Run:
    run = treap.space.allocate(len(elements) + room, len(elements))
    for address, element in enumerate(elements, run.start):
        treap.space.memory.write(address, element)
    run.length = len(elements)
    return run


def read(treap: Treap, run: Run) -> list[Cell]:
    return treap.space.memory.inspect(run.start, run.end)


def after(older: Copies, kills: Iterable[int], elements: Elements) -> Copies:
    """What a batch makes of older copies."""
    keys = list(kills)
    spared = [(live & all_of(cell[KEY] != key for key in keys), cell) for live, cell in older]
    return [*spared, *((True, each) for each in elements)]


def same_rep(new: Copies, old: Copies) -> bool:
    """No live element is invented, and only stale copies are lost."""
    known = (
        implies(live, any_of(was & same(cell, other) for was, other in old)) for live, cell in new
    )
    kept = (
        implies(was, any_of(live & covered(other, [cell]) for live, cell in new))
        for was, other in old
    )
    return all_of(known) & all_of(kept)


def sound_contents(given: Given, treap: Treap) -> Copies:
    """Ensure the invariants, and return everything that is stored."""
    picture = capture_treap(treap)
    if given.concrete:
        check_treap(picture)
    return _checked(picture, [])


def _checked(treap: snapshot.Treap, held: Copies) -> Copies:
    """Applies the treap to older copies, as `meaning.apply_treap` does, but without a branch.

    `check_treap` would fork at every comparison, so it sees only each path's witness.
    """
    outside = len(held)
    for position, buffer in reversed(list(enumerate(treap.buffers))):
        if position < len(treap.levels):
            held = _checked_level(treap.levels[position], held, outside)
        front, rear, (limit,) = cells(buffer.front), cells(buffer.rear), cells([buffer.limit])
        for run in (front, rear):
            descents = count(first[KEY] >= second[KEY] for first, second in pairwise(run))
            ensure(descents < max(1, buffer.runs), "Invariant 1")
        held = after(held, (kill.key for kill in buffer.kills), ())
        for at, cell in enumerate(rear):
            reaching = [kill for kill in buffer.kills if treap.is_base_case and at < kill.reach]
            held += after([(True, cell)], (kill.key for kill in reaching), ())
        ensure(all_of(at_most(each, limit) for each in front), "the front is within its limit")
        ensure(all_of(less(limit, each) for _, each in held[outside:]), "Invariants 2 and 3")
        held = after(held, (), front)
    return held


def _checked_level(level: snapshot.Level, held: Copies, outside: int) -> Copies:
    below, starts, (floor,) = held[outside:], level.least_keys, cells([level.floor])
    ensure(all_of(less(floor, each) for _, each in below), "all below a level are above its floor")
    ensure(not below or level.kills + level.elements > 0, "Invariant 5")
    ensure(all_of(start < end for start, end in pairwise(starts)), "Invariant 4: the ranges ascend")
    for slot, subtreap in enumerate(level.subtreaps):
        before, held = len(held), _checked(subtreap, held)
        keys = [key for _, (_, key) in held[before:]]
        within = all_of(key < end for end in starts[slot + 1 : slot + 2] for key in keys)
        ensure(within & all_of(starts[slot] <= key for key in keys), "Invariant 4")
    return held
