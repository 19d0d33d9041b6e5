"""The queue of Section 3 with α = 1. Each of its treaps is a flawless priority queue."""

from collections.abc import Sequence

from xtreap_proofs.errata.entry import StuckError
from xtreap_proofs.errata.picture import BASE_X, Picture
from xtreap_proofs.errata.printed.bulk import flush_down
from xtreap_spec.operations import ExtractMin, Update
from xtreap_spec.rep import Element, Rep, rep
from xtreap_spec.snapshot import Elements


def answers(operations: Sequence[Update | ExtractMin]) -> Elements:
    """What an empty queue returns for these operations."""
    treaps: list[Rep] = [()]
    returned: dict[int, Element] = {}  # Its keys are the table X.
    for operation in operations:
        if isinstance(operation, Update):
            _insert(treaps, 0, (Element(operation.priority, operation.key),))
            continue
        count = len(returned)
        while any(treaps) and len(returned) == count:
            # What the first treap with a positive counter returns passes through the empty ones.
            first = next(position for position, treap in enumerate(treaps) if treap)
            element, treaps[first] = treaps[first][0], treaps[first][1:]
            returned.setdefault(element.key, element)
    return tuple(returned.values())


def hand_on(picture: Picture) -> Picture:
    """Flush a treap down, and give the array to the next, whose x is this one's x²."""
    after = flush_down(picture)
    count, most = len(after.array.elements), picture.x**2 // 3
    if count > most:
        raise StuckError(f"{count} elements are handed to a treap that accepts {most} at a time")
    return after


def hand_back(picture: Picture) -> Picture:
    """Add what the next treap has extracted, the array, to this empty treap's last front."""
    if picture.x <= BASE_X:
        return Picture(picture.x, top=picture.array)
    return Picture(picture.x, bottom=picture.array)


def _insert(treaps: list[Rep], position: int, batch: Elements) -> None:
    if position == len(treaps):
        treaps.append(())
    treap = treaps[position] = rep(treaps[position] + batch)
    capacity = (1 << (1 << position)) ** 2
    if len(treap) >= capacity:
        keep = len(treap) - capacity // 3  # Flush-Down may take this, and the next treap accept it.
        treaps[position] = treap[:keep]
        _insert(treaps, position + 1, treap[keep:])
