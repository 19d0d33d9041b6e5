"""Expands a few drawn choices into many updates.

Hypothesis ends a run after some hundred draws, long before single updates would reach any depth.
"""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Final

from hypothesis import strategies as st

from xtreap.kernels.cells import INT_MAX, INT_MIN

EXTREMES: Final = (0, INT_MIN, INT_MAX, INT_MIN + 1, INT_MAX - 1, -1, 1, 2**32, -(2**32))
_EXTREME_FLOATS: Final = {
    INT_MIN: -math.inf,
    INT_MAX: math.inf,
    INT_MIN + 1: -sys.float_info.max,
    INT_MAX - 1: sys.float_info.max,
    -1: -0.0,
    2**32: math.ulp(0.0),
    -(2**32): -math.ulp(0.0),
}

# Each gives a key or a priority, from a source of chance and the number of updates so far.
PATTERNS: Final[dict[str, Callable[[Random, int], int]]] = {
    "scattered": lambda chance, clock: chance.randrange(-4000, 4000),
    "ascending": lambda chance, clock: clock,
    "descending": lambda chance, clock: -clock,
    "clustered": lambda chance, clock: 1000 * (clock // 90 % 5) + chance.randrange(120),
    "repeated": lambda chance, clock: chance.randrange(60),
    "tied": lambda chance, clock: chance.randrange(3),
    "wide": lambda chance, clock: chance.randint(INT_MIN, INT_MAX),
    "aligned": lambda chance, clock: chance.randrange(-512, 512) << 54,
    "extreme": lambda chance, clock: chance.choice(EXTREMES),
}
_MANY_VALUED: Final = ("scattered", "ascending", "descending", "clustered", "wide")


@dataclass(frozen=True)
class Burst:
    size: int
    keys: str
    priorities: str
    seed: int

    def pairs(self, clock: int) -> list[tuple[int, int]]:
        """Its keys and priorities, after `clock` earlier updates."""
        chance, key, priority = Random(self.seed), PATTERNS[self.keys], PATTERNS[self.priorities]
        return [(key(chance, t), priority(chance, t)) for t in range(clock, clock + self.size)]


def as_float(word: int) -> float:
    """A float that plays the part that `word` does among integer priorities."""
    return _EXTREME_FLOATS.get(word, word / 4)


def bursts(*sizes: int, filling: bool = False) -> st.SearchStrategy[Burst]:
    """A `filling` burst has few repeated keys."""
    keys = st.sampled_from(_MANY_VALUED if filling else (*PATTERNS, *_MANY_VALUED))
    return st.builds(Burst, st.sampled_from(sizes), keys, st.sampled_from(list(PATTERNS)), seeds)


seeds: Final = st.integers(0, 2**32)
words: Final = st.integers(-3, 8) | st.sampled_from(EXTREMES) | st.integers(INT_MIN, INT_MAX)
