"""The most that one pass of a kernel can cost, in cells: B cells are one transfer.

A block that is written counts twice: it is read first, and its write-back is paid for at once.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, Final

from xtreap.kernels import kills, order, runs
from xtreap.memory.simulated import Cache
from xtreap.structure.geometry import Geometry
from xtreap.structure.sorting import spare_cells
from xtreap_audit.costs.amounts import ceil_div

# Quickselect has pseudo-random pivots, and passes over 3.39 times its input on average. The bounds
# assume at most this many times over all the calls of one select, and `BAD_LUCK` more for one call.
PASSES: Final = 4
BAD_LUCK: Final = 8


class Scans:
    """A run may start and end inside a block, so each run that is touched adds `pad`."""

    def __init__(self, geometry: Geometry, cache: Cache) -> None:
        self.spare = partial(spare_cells, piece=int(geometry.lam) // 2)
        self.block = cache.block
        self.pad = 2 * cache.block - 2
        self.memory = cache.memory // cache.block * cache.block

    def fits(self, cells: int, runs: int) -> bool:
        """Whether work on that many cells in that many runs reads no block twice."""
        return cells + runs * self.pad <= self.memory

    def span(self, cells: int, runs: int) -> int:
        """The blocks that hold that many cells, in at most that many runs."""
        return min(cells * self.block, cells + runs * self.pad)

    def stalls(self, n: int) -> int:
        """An output that seldom moves loses its block whenever the others fill the cache."""
        return 2 * self.block * n // max(1, self.memory // 2 - 3 * self.block)

    def copy(self, n: int) -> int:
        return 3 * n + 3 * self.pad

    def merge(self, n: int) -> int:
        return 3 * n + 4 * self.pad

    def cut(self, n: int) -> int:
        return 3 * n + 5 * self.pad + self.stalls(n)

    def cancel(self, n: int, kills: int) -> int:
        """The search among the kills reads up to twice as far as it goes."""
        return 3 * n + 2 * kills + 4 * self.pad + self.stalls(n)

    def select(self, n: int, rank: int) -> int:
        """The run is read once. Up to twice `rank` candidates are written, and reordered."""
        held = min(2 * rank, n)
        room = self.memory - held - 2 * self.pad
        if 4 * room >= self.memory:
            return n + self.pad + 2 * (held + self.pad) * (1 + n // room)
        return 3 * n + 2 * PASSES * (2 * n - held) + 2 * BAD_LUCK * held + 3 * self.pad

    def sort(self, n: int) -> int:
        """Each halving until a part fits the cache, with its spare cells, is one more pass."""
        halvings, part = 0, n
        while part > 1 and not self.fits(part + self.spare(part), 2):
            halvings, part = halvings + 1, (part + 1) // 2
        inside = 2 * (part + self.spare(part)) + 4 * self.pad
        return (inside << halvings) + 5 * halvings * n

    def heap_step(self, size: int) -> int:
        """A push or a pop: one path, of which all but the first block may be two."""
        path = 2 * self.block * (2 + 2 * (size // self.block).bit_length())
        return min(path, 2 * (size + self.pad)) if self.fits(size, 1) else path

    def blocks(self, start: int, end: int) -> int:
        """Exactly the blocks that a range of addresses lies in."""
        return (ceil_div(end, self.block) - start // self.block) * self.block if end > start else 0


# A contract gets a call's arguments and its result, whose types differ from kernel to kernel.
Contract = Callable[[Scans, tuple[Any, ...], Any], int]


def _copy(scans: Scans, given: tuple[int, ...], end: int) -> int:
    return scans.blocks(*given[:2]) + 2 * scans.blocks(given[-1], end)


def _merge(scans: Scans, given: tuple[int, ...], end: int) -> int:
    return scans.blocks(*given[2:4]) + _copy(scans, given, end)


def _cut(scans: Scans, given: tuple[int, ...], ends: tuple[int, int]) -> int:
    start, end, _, low, high = given
    written = scans.blocks(low, ends[0]) + scans.blocks(high, ends[1])
    return scans.blocks(start, end) + 2 * written + scans.stalls(end - start)


def _filter(scans: Scans, given: tuple[int, ...], kept: int) -> int:
    start, end = given[:2]
    return scans.blocks(start, end) + 2 * scans.blocks(start, kept) + scans.stalls(end - start)


def _cancel(scans: Scans, given: tuple[int, ...], kept: int) -> int:
    return _filter(scans, given, kept) + 2 * scans.blocks(*given[2:4])


def _select(scans: Scans, given: tuple[int, ...], _: object) -> int:
    return scans.select(given[1] - given[0], given[2])


def _sort(scans: Scans, given: tuple[int, ...], _: object) -> int:
    return scans.sort(given[1] - given[0])


# Other kernels are held only to the contract of the step that calls them.
KERNELS: Final[dict[object, tuple[str, str, Contract]]] = {
    runs.copy: ("copy", "A copy reads its run once, and writes it once.", _copy),
    runs.merge: ("merge", "A merge reads both runs once, and writes its output once.", _merge),
    runs.partition: ("cut", "A cut at a limit reads its run once, and writes each side.", _cut),
    runs.drop_duplicates: ("drop copies", "Dropping stale copies is one pass in place.", _filter),
    kills.drop_killed: ("cancel", "Applying kills is one pass over the run and them.", _cancel),
    order.select: ("select", "Selecting by rank costs a constant number of scans.", _select),
    order.sort: ("sort", "A sort costs a pass for each halving until it fits the cache.", _sort),
}
