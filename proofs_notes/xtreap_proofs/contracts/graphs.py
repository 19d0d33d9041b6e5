"""The passes over arcs. A key is built from symbolic fields, so its bits need no reasoning."""

from itertools import pairwise

from xtreap.kernels import arcs
from xtreap.kernels.cells import PRIORITY, Cell
from xtreap_proofs.symbolic.arena import Arena
from xtreap_proofs.symbolic.contract import Given, contract, ensure, up_to
from xtreap_proofs.symbolic.logic import (
    all_of,
    any_of,
    implies,
    negate,
    same,
    same_list,
)

WIDTH = 31
MASK = (1 << WIDTH) - 1


def _arcs(given: Given, targets: list[int]) -> list[Cell]:
    return [given.cell(given.integer(), given.between(0, MASK) * 2**WIDTH + t) for t in targets]


def _vertices(given: Given, count: int, gap: int) -> list[int]:
    """Vertices in order, each at least `gap` above the one before."""
    vertices = [given.between(0, MASK) for _ in range(count)]
    given.assume(all_of(a + gap <= b for a, b in pairwise(vertices)))
    return vertices


def _with_field(given: Given, field: int) -> Cell:
    """A cell with this value in bits 3 and 4 of its key, and anything around them."""
    key = given.between(0, MASK) * 32 + field * 8 + given.between(0, 7)
    return given.cell(given.integer(), key)


@contract(arcs.distribute, sizes=[(0, 4), (2, 4), (4, 2)], deep=[(4, 4), (7, 2)], note="shift 3")
def distribute(given: Given, length: int, parts: int) -> None:
    """The copy is sorted stably by the field, and the counters have the ends of its parts."""
    fields = [given.choice(parts) for _ in range(length)]
    run, arena = [_with_field(given, field) for field in fields], Arena()
    place, counters, out = arena.place(run), arena.room(parts), arena.room(length)
    arcs.distribute(arena.cells, *place, 3, parts - 1, counters, out)
    ordered = [run[at] for at in sorted(range(length), key=fields.__getitem__)]
    ensure(same_list(arena.read(out, out + length), ordered), "the copy is sorted stably")
    ends = [(out + sum(field <= part for field in fields), 0) for part in range(parts)]
    ensure(same_list(arena.read(counters, counters + parts), ends), "each part's end is left")
    ensure(same_list(arena.read(*place), run), "the run is unchanged")


@contract(arcs.index_lists, sizes=up_to(4), deep=up_to(7), note="shift 3, 3 vertices")
def index_lists(given: Given, length: int) -> None:
    """Each vertex's cell spans exactly its arcs."""
    fields = [given.between(0, 2) for _ in range(length)]
    given.assume(all_of(a <= b for a, b in pairwise(fields)))
    arena = Arena()
    (start, end), index = arena.place([_with_field(given, f) for f in fields]), arena.room(3)
    arcs.index_lists(arena.cells, start, end, 3, 3, index, 3)
    for vertex, (first, last) in enumerate(arena.read(index, index + 3)):
        ensure(start <= first <= last <= end, "the span is within the run")
        inside = [first <= at < last for at in range(start, end)]
        ensure(
            all_of((field == vertex) == mine for field, mine in zip(fields, inside, strict=True)),
            "it has the vertex's arcs and no others",
        )


@contract(arcs.adopt, sizes=up_to(2, 3, total=4), deep=up_to(3, 4))
def adopt(given: Given, length: int, offered: int) -> None:
    """A cell becomes the first offer with its target and priority, and stays if there is none."""
    targets, others = _vertices(given, length, 1), _vertices(given, offered, 0)
    run, offers, arena = _arcs(given, targets), _arcs(given, others), Arena()
    place = arena.place(run)
    arcs.adopt(arena.cells, *place, MASK, *arena.place(offers))
    for before, after, target in zip(run, arena.read(*place), targets, strict=True):
        fits = [
            (other == target) & (offer[PRIORITY] == before[PRIORITY])
            for offer, other in zip(offers, others, strict=True)
        ]
        firsts = [fit & negate(any_of(fits[:at])) for at, fit in enumerate(fits)]
        ensure(
            all_of(
                implies(is_first, same(after, offer))
                for is_first, offer in zip(firsts, offers, strict=True)
            ),
            "the first offer that fits is taken",
        )
        ensure(any_of(fits) | same(after, before), "without one, the cell stays")
