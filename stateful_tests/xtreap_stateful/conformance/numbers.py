"""Draws keys and priorities, with the values at which real code goes wrong."""

import itertools
import math
import struct
import sys
from collections.abc import Callable, Sequence
from random import Random
from typing import Final

from xtreap_spec.rep import Priority
from xtreap_stateful.conformance.contract import Contract

Source = Callable[[], int]

# Where narrower integers wrap, where floats stop being exact, and Python's hash modulus.
_POWERS: Final = (7, 8, 15, 16, 24, 31, 32, 53, 61, 62, 63)
# Values that programs take for "infinite" or "none".
_SENTINELS: Final = (0, 10**6, 10**9, 10**18, 0x3F3F3F3F, 0x3F3F3F3F3F3F3F3F)
_EDGES: Final = sorted(
    {sign * value for sign in (1, -1) for value in (*(2**n for n in _POWERS), *_SENTINELS)}
)
# Numbers this far apart are equal in their low bits, or in their hash.
_STRIDES: Final = (2**8, 2**16, 2**32, 2**32, 2**48, 2**61 - 1)
# The ends of the kinds of float, where integers stop being exact, and sentinels.
_FLOAT_EDGES: Final = (
    *(0.0, sys.float_info.min, 2.0**-126, 0.1, 1.0, 2.0**24, 2.0**31, 2.0**53, 2.0**63),
    *(1e9, 1e18, 3.4028234663852886e38, sys.float_info.max, math.inf),
)


class Numbers:
    """Sources of integers from `least` to `most`, both included."""

    def __init__(
        self, random: Random, least: int, most: int, edges: Sequence[int] = _EDGES
    ) -> None:
        self._random = random
        self._least = least
        self._most = most
        inside = [edge for edge in edges if least < edge < most]
        self._edges = [least, most] * (1 + len(inside) // 8) + inside

    def source(self, size: int, distinct: bool = False) -> Source:
        """One style for a whole trace of about `size` elements; `distinct` ones rarely repeat."""
        styles = [self._small, self._small, self._uniform, self._counting, self._strided]
        if not distinct:
            styles += [self._few, self._boundaries, self._boundaries, self._cluster, self._mixed]
        return self._random.choice(styles)(size)

    def anywhere(self) -> int:
        return self._random.randint(self._least, self._most)

    def clamp(self, value: int) -> int:
        return max(self._least, min(self._most, value))

    def beside(self, value: Priority, step: int) -> int:
        return self.clamp(int(value) + step)

    def between(self, first: Priority, second: Priority) -> int:
        return self._random.randint(*sorted((int(first), int(second))))

    def _wrap(self, value: int) -> int:
        return self._least + (value - self._least) % (self._most - self._least + 1)

    def _edge(self) -> int:
        return self._random.choice(self._edges)

    def _small(self, size: int) -> Source:
        start = self.clamp(self._random.choice((0, 0, -2 * size)))
        return lambda: self._wrap(start + self._random.randrange(8 * size))

    def _uniform(self, _size: int) -> Source:
        return self.anywhere

    def _counting(self, size: int) -> Source:
        step = self._random.choice((1, -1))
        values = itertools.count(self._edge() - step * self._random.randrange(size), step)
        return lambda: self._wrap(next(values))

    def _strided(self, size: int) -> Source:
        start, stride = self._edge(), self._random.choice(_STRIDES)
        return lambda: self._wrap(start + stride * self._random.randint(-2 * size, 2 * size))

    def _few(self, size: int) -> Source:
        draw = self._random.choice((self._small(1), self._boundaries(size)))
        values = [draw() for _ in range(self._random.randint(1, 3))]
        return lambda: self._random.choice(values)

    def _boundaries(self, _size: int) -> Source:
        return lambda: self.clamp(self._edge() + self._random.choice((0, 0, -1, -1, 1, -2, 2)))

    def _cluster(self, size: int) -> Source:
        centre = self._edge()
        return lambda: self.clamp(centre + self._random.randint(-size, size))

    def _mixed(self, size: int) -> Source:
        sources = [self._small(size), self.anywhere, self._boundaries(size), self._cluster(size)]
        return lambda: self._random.choice(sources)()


class Floats:
    """Sources of floats. Most are drawn as integers, their ranks, so that many are neighbours."""

    def __init__(self, random: Random, least: float, most: float) -> None:
        self._random = random
        edges = [_rank(sign * edge) for edge in _FLOAT_EDGES for sign in (1, -1)]
        self._ranks = Numbers(random, _rank(least), _rank(most), edges)

    def source(self, size: int) -> Callable[[], float]:
        random, ranks = self._random, self._ranks.source(size)
        styles: list[Callable[[], float]] = [
            lambda: random.randint(-size, 4 * size),
            lambda: random.randint(0, size) / 10 + random.randint(0, 2) / 10,
            lambda: random.choice((0.0, -0.0, 0.0, -0.0, 1.0, -1.0, math.inf, -math.inf)),
            random.random,
            *[lambda: _float(ranks())] * 5,
        ]
        draw = random.choice(styles)
        return lambda: self.beside(draw(), 0)

    def beside(self, value: Priority, step: int) -> float:
        return _float(self._ranks.beside(_rank(value), step))

    def between(self, first: Priority, second: Priority) -> float:
        return _float(self._ranks.between(_rank(first), _rank(second)))


def priorities_for(random: Random, contract: Contract) -> Numbers | Floats:
    least, most = contract.priority_range
    if contract.priorities == "float":
        return Floats(random, least, most)
    return Numbers(random, int(least), int(most))


def _rank(number: float) -> int:
    """0.0 has the rank 0, -0.0 has -1, and neighbours have neighbouring ranks."""
    bits: int = struct.unpack("q", struct.pack("d", number))[0]
    return bits if bits >= 0 else bits ^ (2**63 - 1)


def _float(rank: int) -> float:
    number: float = struct.unpack("d", struct.pack("q", rank if rank >= 0 else rank ^ (2**63 - 1)))[
        0
    ]
    return number
