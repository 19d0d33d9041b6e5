"""Checks all invariants of a repository tree, and states those of the tree as a whole."""

from collections import Counter
from itertools import pairwise
from typing import Final

from xtreap_invariants.repository import cascading, contents
from xtreap_invariants.repository.places import entrance, places
from xtreap_invariants.violation import Violation
from xtreap_spec.repository_snapshot import Box, Tree, buffers, live, nested, runs

DEAD_PER_LIVE: Final = 2


def inbox_is_in_order(tree: Tree) -> None:
    """The inbox holds at most λ elements, and each of its runs is sorted."""
    length = len(tree.waiting) + sum(map(len, tree.inbox))
    if not length <= tree.inbox_room <= tree.inbox_size:
        reason = f"it has {length} elements and room for {tree.inbox_room}"
        raise Violation("inbox_is_in_order", "the inbox", reason)
    for pair in (pair for run in tree.inbox for pair in pairwise(run)):
        if pair[0].key > pair[1].key:
            raise Violation("inbox_is_in_order", "the inbox", "the keys descend", pair)


def chain_grows(tree: Tree) -> None:
    """A Search starts at the first box, and each x in the chain is the capacity before it."""
    if tree.entrance != (entrance(tree.boxes[0]).number if tree.boxes else -1):
        raise Violation("chain_grows", "box 0", "a Search starts elsewhere")
    before = tree.inbox_size
    for position, box in enumerate(tree.boxes):
        if box.sizes.x != before:
            reason = f"x is {box.sizes.x} after a capacity of {before}"
            raise Violation("chain_grows", f"box {position}", reason)
        before = box.sizes.capacity


def held_is_counted(tree: Tree) -> None:
    """The counters are the numbers of live and of dead elements."""
    held = sum(1 for _ in live(tree))
    found, counted = (held, sum(map(len, runs(tree))) - held), (tree.held, tree.dead)
    if found != counted:
        raise Violation("held_is_counted", "the tree", f"it counts {counted} and holds {found}")


def dead_are_few(tree: Tree) -> None:
    """At most two dead elements linger for each live one, plus an inbox, unless space ran out."""
    if tree.dead > DEAD_PER_LIVE * tree.held + tree.inbox_size + tree.excused:
        reason = f"{tree.dead} are dead, beside {tree.held} held"
        raise Violation("dead_are_few", "the tree", reason)


def space_is_accounted_for(tree: Tree, used: int) -> None:
    """The memory holds the cells that the snapshot shows, and no other."""
    due = 2 * tree.inbox_room + sum(map(_own_cells, nested(*tree.boxes)))
    if used != due:
        reason = f"{used} cells are in use, and it shows {due}"
        raise Violation("space_is_accounted_for", "the tree", reason)


def _own_cells(box: Box) -> int:
    guides = sum(len(each.positions + each.lookahead) + 1 for each in buffers(box))
    return len(box.exits) + guides + sum(len(each.elements) for each in buffers(box))


BOX_INVARIANTS: Final = (*contents.INVARIANTS, *cascading.INVARIANTS)
TREE_INVARIANTS: Final = (inbox_is_in_order, chain_grows, held_is_counted, dead_are_few)
ALL_INVARIANTS: Final = (*BOX_INVARIANTS, *TREE_INVARIANTS, space_is_accounted_for)


def check_tree(tree: Tree, used: int | None = None, counts: Counter[str] | None = None) -> None:
    """Raise `Violation` at the first invariant that fails.

    `used` is the memory's, if the tree has that to itself. `counts` gains one under an invariant's
    name for each box or tree that it was checked on.
    """
    counts = Counter() if counts is None else counts
    for place in places(tree):
        for of_box in BOX_INVARIANTS:
            counts[of_box.__name__] += 1
            of_box(place)
    for of_tree in TREE_INVARIANTS:
        counts[of_tree.__name__] += 1
        of_tree(tree)
    if used is not None:
        counts[space_is_accounted_for.__name__] += 1
        space_is_accounted_for(tree, used)
