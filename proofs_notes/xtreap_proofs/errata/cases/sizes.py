"""The formulas for the capacity, the base case and the potential."""

from math import isqrt
from typing import Final

from xtreap.structure.geometry import Geometry
from xtreap_proofs.errata import measured
from xtreap_proofs.errata.entry import Erratum, Fault, Kind, Trial
from xtreap_proofs.errata.picture import BASE_X, Buffer, Picture, each, one_subtreap
from xtreap_proofs.errata.printed import formulas

# Pairs (x, α).
Treaps = tuple[tuple[int, float], ...]


def _under_twice(treaps: Treaps, capacities: list[float]) -> Fault:
    for (x, alpha), capacity in zip(treaps, capacities, strict=True):
        if capacity >= 2 * x ** (1 + alpha):
            return f"the capacity is {capacity:.1f} at x = {x}, α = {alpha}"
    return None


def _reaches_the_root(_: int, x: float) -> Fault:
    return f"the recursion stops at x = {x:.1f}, where λ^(1/(1+α)) is 16" if x < 16 else None


def _holds_a_batch(batch: int, room: float) -> Fault:
    return f"the rear has room for {room:g} of a batch of {batch}" if room < batch else None


def _with_top_rear(count: int) -> Picture:
    """Every front is a quarter of its buffer, so that Φ_f is 0."""
    return Picture(
        top=Buffer(each(*range(4)), each(*range(100, 100 + count))),
        upper=one_subtreap(each(4)),
        middle=Buffer(each(*range(5, 21))),
        lower=one_subtreap(each(21)),
        bottom=Buffer(each(*range(22, 86))),
    )


CAPACITY: Final[Trial[Treaps, list[float]]] = Trial(
    title="the least x that need recurse: 16 for α = 1, 26 for α = 1/2, 675 for α = 1/4",
    given=((16, 1), (26, 1 / 2), (675, 1 / 4)),
    control=((5, 1),),
    printed=lambda treaps: [formulas.capacity(x, alpha) for x, alpha in treaps],
    repaired=lambda treaps: [Geometry(2, alpha).shape(x).capacity for x, alpha in treaps],
    judge=_under_twice,
)
EMPTY_TREAP: Final[Trial[int, float]] = Trial(
    title="an empty treap with x = 16",
    given=16,
    control=BASE_X,
    printed=lambda x: formulas.potential(Picture(x)),
    judge=lambda _, potential: f"Φ is {potential:g}, not 0" if potential else None,
)
SHORT_REAR: Final[Trial[int, float]] = Trial(
    title="every front at a quarter of its buffer, and one element in the top rear",
    given=1,
    control=8,
    printed=lambda count: formulas.potential(_with_top_rear(count)),
    judge=lambda _, potential: f"Φ is {potential:g}, below 0" if potential < 0 else None,
)
TINY_BASE_CASE: Final[Trial[int, float]] = Trial(
    title="x = 17 at λ = 256",
    given=17,
    control=256,
    printed=lambda x: formulas.base_case_x(x, 256),
    repaired=lambda x: measured.base_case_x(x, 256),
    judge=_reaches_the_root,
)
TINY_ARRAY: Final[Trial[int, float]] = Trial(
    title="the largest batch that Lemma 1 allows at λ = 16",
    given=isqrt(16) // 2,
    control=1,
    printed=lambda _: formulas.base_case_rear(16),
    repaired=lambda batch: measured.base_case_takes(16, batch),
    judge=_holds_a_batch,
)

ENTRIES: Final = (
    Erratum(
        15,
        "Capacity",
        Kind.REFUTED,
        "The bound fails only at sizes that a suitable c' makes base cases.",
        (CAPACITY,),
    ),
    Erratum(
        16,
        "Potential",
        Kind.OMISSION,
        "It starts high and may end below 0, and no bound allows for that.",
        (EMPTY_TREAP, SHORT_REAR),
    ),
    Erratum(
        18,
        "Lemma 1; Theorems 1, 2",
        Kind.OMISSION,
        "The bounds need λ to be large against B, and base cases that are not too small.",
        (TINY_BASE_CASE,),
    ),
    Erratum(
        26,
        "Lemma 1",
        Kind.SLIP,
        "The array's size has the exponent α/(1+α) for 1+α.",
        (TINY_ARRAY,),
    ),
)
