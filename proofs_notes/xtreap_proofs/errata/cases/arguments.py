"""Entries that rest on argument alone. Nothing is run; proofs_notes/errata.md gives the reasons."""

from typing import Final

from xtreap_proofs.errata.entry import Erratum, Kind

ENTRIES: Final = (
    Erratum(
        27,
        "Lemmas 1, 5; Theorems 1 to 5",
        Kind.OMISSION,
        "A base case must be sorted, which is O(1) scans only while λ is polynomial in M.",
    ),
    Erratum(
        28,
        "Lemma 6",
        Kind.OMISSION,
        "Every nested Flush-Up sorts, and the potential releases no logarithm for that.",
    ),
    Erratum(
        29,
        "Theorem 2",
        Kind.OMISSION,
        "N must count the retired keys as well as the stored elements.",
    ),
    Erratum(
        30,
        "Theorem 3",
        Kind.SLIP,
        "The bound for Extract is divided by B, which the conference version's is not.",
    ),
    Erratum(
        31,
        "Lemma 7; Theorem 3",
        Kind.OMISSION,
        "The x-box is not adapted to many equal keys, or to removing elements.",
    ),
)
