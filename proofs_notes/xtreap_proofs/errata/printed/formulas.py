"""The paper's formulas, with c' = 1 and α = 1 unless they are arguments."""

from math import log, sqrt

from xtreap_proofs.errata.picture import BASE_X, LAM, Picture


def capacity(x: float, alpha: float) -> float:
    return float(x + 5 / 4 * x ** (1 + alpha / 2) + 5 / 4 * x ** (1 + alpha))


def base_case_x(x: float, lam: int) -> float:
    """Where the recursion from x stops."""
    return x if x <= sqrt(lam) else base_case_x(sqrt(x), lam)


def base_case_rear(lam: int) -> float:
    """Half of the array that the proof of Lemma 1 allocates."""
    return sqrt(sqrt(lam)) / 2


def blocks_in_lemma_2(x: int, lam: int, block: int) -> float:
    return x**2 * log(x, lam / block)


def blocks_in_theorem_1(x: int, lam: int, block: int) -> float:
    return x**2 / block * log(x, lam)


def cells_per_extract(lam: int) -> int:
    """The proof of Lemma 8 scans the whole array, which has λ elements when it is full."""
    return lam


def potential(picture: Picture) -> float:
    """Φ of Section 2.5.1, in units of c₀/B. Base cases have none, and an empty rear counts as 0."""
    if picture.x <= BASE_X:
        return 0
    total, height = 0.0, len(picture.stages)
    for position, size in enumerate(picture.sizes):
        ((front, rear),) = picture.stages[2 * position]
        of_front = sqrt(LAM) * max(0, size / 4 - len(front)) + max(0, len(front) - size / 3)
        of_rear = 2 * (len(rear) - size / 2) if rear else 0
        total += (of_front + of_rear) * (height - 2 * position)
    return total
