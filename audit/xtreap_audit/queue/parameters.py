"""Chooses the λ, α, B and M that the user left open, inside the range of the bounds if it can."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Final, NamedTuple

from xtreap.memory.simulated import Cache
from xtreap.structure.geometry import Geometry
from xtreap_audit.queue.analysis.bounds import geometry_for, out_of_range

# Dijkstra's queue on a city's roads holds about a hundred elements, and must outgrow a base case.
SMALL_CACHE: Final = Cache(4, 256)
SMALL_LAM: Final = 64
# Batches that small would make a long run slow.
LARGE_CACHE: Final = Cache(16, 2**11)
LARGE_FROM: Final = 2**17
DOUBLINGS: Final = 14


class Parameters(NamedTuple):
    geometry: Geometry
    cache: Cache


@dataclass(frozen=True)
class Wishes:
    """What the user gave. Raises InputError for an impossible value."""

    lam: float | None = None
    alpha: float | None = None
    block: int | None = None
    memory: int | None = None

    def __post_init__(self) -> None:
        self._geometry(self._cache(0))

    def choose(self, updates: int) -> Parameters:
        """The first candidate that the bounds cover for that many updates, or else the first."""
        candidates = list(self._candidates(updates))
        return next((each for each in candidates if not out_of_range(*each)), candidates[0])

    def _candidates(self, updates: int) -> Iterator[Parameters]:
        cache = self._cache(updates)
        geometry = self._geometry(cache)
        if cache == SMALL_CACHE and self.lam is None:
            geometry = replace(geometry, lam=SMALL_LAM)
        yield Parameters(geometry, cache)
        if self.lam is not None:
            return
        for doublings in range(DOUBLINGS):
            if self.memory is not None:  # A cache of few blocks needs a smaller base case.
                lam = max(2, geometry.lam // 2**doublings)
                yield Parameters(replace(geometry, lam=lam), cache)
            elif (memory := cache.memory << doublings) <= 2**24:  # A small α needs a larger one.
                larger = Cache(self.block or _block_for(memory), memory)
                yield Parameters(self._geometry(larger), larger)

    def _cache(self, updates: int) -> Cache:
        memory = self.memory
        if memory is None and self.lam is not None:
            lam = math.ceil(Geometry(self.lam).lam)
            memory = max(SMALL_CACHE.memory, 64 * (self.block or 1), 2 << (lam - 1).bit_length())
        elif memory is None and self.block is not None:
            memory = max(SMALL_CACHE.memory, 128 * self.block)
        elif memory is None:
            return SMALL_CACHE if updates < LARGE_FROM else LARGE_CACHE
        return Cache(self.block or _block_for(memory), memory)

    def _geometry(self, cache: Cache) -> Geometry:
        geometry = geometry_for(cache) if self.lam is None else geometry_for(SMALL_CACHE)
        return replace(
            geometry,
            lam=geometry.lam if self.lam is None else self.lam,
            alpha=geometry.alpha if self.alpha is None else self.alpha,
        )


def _block_for(memory: int) -> int:
    """The largest power of two that leaves a tall cache of at least 64 blocks."""
    return 1 << (max(1, min(memory // 64, math.isqrt(memory) // 2)).bit_length() - 1)
