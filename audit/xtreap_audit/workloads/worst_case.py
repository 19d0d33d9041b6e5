"""A workload that is built to spend as much of its bound as it can."""

from typing import Final

from xtreap.structure.geometry import Geometry
from xtreap_audit.workloads.generated import EXTRACT_MIN, SPAN, UPDATE, Random, Recipe, Workload


def _worst_case(out: Workload, n: int, random: Random, _: Geometry) -> None:
    """The bound prices a whole way down for each element and kill, and a whole way up.

    So each new element lies behind all of the round before, and nearly all come up again. Keys are
    scattered, which gives each cell a visit of its own, and has every retired key indexed.
    """
    size, keys = max(1, n // 4), random.permutation(n).tolist()
    for number, (key, delay) in enumerate(zip(keys, random.integers(SPAN, size=n), strict=True)):
        if number >= size:
            out.append(EXTRACT_MIN)
        out.append(UPDATE, key, number // size * SPAN + int(delay))


WORST_CASE: Final = {
    "worst-case": Recipe("N/4 scattered keys; each goes all the way down and up", _worst_case)
}
