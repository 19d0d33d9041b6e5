"""Costs that outgrow what the paper allows for them. Each is counted at three sizes."""

from collections.abc import Callable
from math import sqrt
from typing import Final

from xtreap_proofs.errata import judges, measured
from xtreap_proofs.errata.entry import Erratum, Kind, Trial
from xtreap_proofs.errata.printed import extraction, formulas, insertion

Sizes = tuple[int, ...]
Count = Callable[[int], float]


def _trend(
    title: str, sizes: Sizes, printed: Count, repaired: Count, allowed: Count = lambda _: 1
) -> Trial[Sizes, judges.Ratios]:
    """`allowed` is the paper's bound without its constant. The control has only the first size."""
    return Trial(
        title=title,
        given=sizes,
        control=sizes[:1],
        printed=lambda sizes: tuple(printed(size) / allowed(size) for size in sizes),
        repaired=lambda sizes: tuple(repaired(size) / allowed(size) for size in sizes),
        judge=judges.stays_level,
    )


ASCENDING_KEYS: Final = _trend(
    "level flushes for a middle buffer's worth of ascending keys, by x",
    (16, 64, 256),
    insertion.level_flushes,
    measured.level_flushes,
)
SELECTIONS: Final = _trend(
    "scans of a full middle front while half of it is extracted, by x",
    (16, 64, 256),
    extraction.middle_scans,
    measured.middle_scans,
)
BLOCKS: Final = _trend(
    "blocks at x = 32 and λ = 64, over those of Theorem 1, by B",
    (2, 4, 8),
    lambda block: formulas.blocks_in_lemma_2(32, 64, block),
    lambda block: measured.blocks_when_full(32, 64, block),
    allowed=lambda block: formulas.blocks_in_theorem_1(32, 64, block),
)
ONE_EXTRACT: Final = _trend(
    "cells read to extract one element of λ, over λ^ε, by λ",
    (64, 256, 1024),
    formulas.cells_per_extract,
    measured.cells_per_extract,
    allowed=sqrt,
)

ENTRIES: Final = (
    Erratum(
        11,
        "Batched-Insert, step 1.2.4",
        Kind.OMISSION,
        "Key ranges are never redrawn, so one subtreap can force flush after flush.",
        (ASCENDING_KEYS,),
    ),
    Erratum(
        17,
        "Lemma 6",
        Kind.FALSE_CLAIM,
        "Flush-Up scans the next buffer to deliver far fewer elements.",
        (SELECTIONS,),
    ),
    Erratum(19, "Lemma 2", Kind.SLIP, "The space bound lacks a division by B.", (BLOCKS,)),
    Erratum(
        20,
        "Lemma 8",
        Kind.FALSE_CLAIM,
        "Extract scans λ elements and is charged for λ^ε.",
        (ONE_EXTRACT,),
    ),
)
