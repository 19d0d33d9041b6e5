"""Every size and fraction of the structure, in one value."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Final, NamedTuple

from xtreap.errors import InputError
from xtreap.parameters import check_parameters

DEFAULT_LAM: Final = 2**20
DEFAULT_ALPHA: Final = 0.5
MAX_HEAD: Final = 2**20


class BufferSizes(NamedTuple):
    size: int  # the paper's |b|
    fill: int  # what Flush-Up aims at, and the least that an overflowing front keeps
    front: int  # the most that the front holds, unless the last Flush-Up brought more than `fill`
    rear: int  # the most that the rear and the kills hold


class LevelSizes(NamedTuple):
    capacity: int  # the most elements and kills in all its subtreaps
    spread: int  # the subtreaps that a batch is spread over
    least: int  # but a new subtreap gets at least this many cells
    load: int  # and at most one more than this many
    share: int  # a first pull wants one in so many of its elements
    sub: "Shape"

    def most_subtreaps(self, capacity: int) -> int:
        """With more, the next batch spreads a level of that capacity anew."""
        return 2 * -(-capacity // self.load)


class Shape(NamedTuple):
    """The sizes of one x-treap. A base case has one buffer, no level and no `sub`."""

    x: int
    capacity: int
    buffers: tuple[BufferSizes, ...]
    levels: tuple[LevelSizes, ...]
    sub: "Shape | None"


@dataclass(frozen=True)
class Geometry:
    """λ is the capacity of a base case. All sizes are rounded, and none is less than 1."""

    lam: float = DEFAULT_LAM
    alpha: float = DEFAULT_ALPHA
    fill: float = 1 / 3  # of a buffer; its front holds twice that
    base_fill: float = 2  # of a base case's x, but at most a quarter of its capacity; likewise
    rear: float = 1 / 8  # of a top or middle buffer
    level: float = 9 / 10  # a level's capacity, of the buffer below it
    load: float = 3 / 4  # of a subtreap's capacity, when it is new
    least: float = 1 / 7  # of a base case's capacity, the least that a new subtreap gets
    log: float = 3 / 4  # the head's capacity, of a base case's
    garbage: float = 2 / 3  # the queue is compacted when it has this many kills for each element

    def __post_init__(self) -> None:
        check_parameters(self.lam, self.alpha)
        shares = (self.fill, self.base_fill, self.rear, self.level, self.load, self.log)
        if min(*shares, self.least, self.garbage) <= 0 or self.load >= 1:
            raise InputError("shares must be positive, and `load` below 1")

    def with_paper_fractions(self) -> "Geometry":
        """Fronts and rears of half a buffer, and a quarter as many subtreaps as would fill one."""
        return replace(self, fill=1 / 4, base_fill=1 / 4, rear=1 / 2, level=1 / 12, load=2 / 3)

    @property
    def base_x(self) -> int:
        return max(2, round(math.pow(self.lam, 1 / (1 + self.alpha))))

    @property
    def head(self) -> int:
        """The elements, and the kills, that the head holds. It loads half as many."""
        return min(max(2, int(self.log * self.shape(self.base_x).capacity)), MAX_HEAD)

    def shape(self, x: int) -> Shape:
        return _shape(self, max(x, self.base_x))

    def chain(self, position: int) -> Shape:
        """The queue's treaps. The head stands for the first, and each next x is a capacity."""
        shape = self.shape(self.base_x)
        for _ in range(position):
            shape = self.shape(shape.capacity)
        return shape

    def storey(self, number: int) -> tuple[BufferSizes, LevelSizes]:
        """A buffer of the queue's spine, counted from 0, and the level under it."""
        shape = self.chain(1 + number // 2)
        return shape.buffers[number % 2], shape.levels[number % 2]


@lru_cache(maxsize=1024)
def _shape(geometry: Geometry, x: int) -> Shape:
    def part(share: float, size: int) -> int:
        return max(1, int(share * size))

    def buffer(size: int, rear: int) -> BufferSizes:
        return BufferSizes(size, part(geometry.fill, size), 2 * part(geometry.fill, size), rear)

    if x == geometry.base_x:
        capacity = max(int(geometry.lam), 2 * x)
        fill = min(part(geometry.base_fill, x), capacity // 4)
        sizes = BufferSizes(x, fill, 2 * fill, capacity)
        return Shape(x, capacity, (sizes,), (), None)

    # No subtreap is smaller than the base case (erratum 18), or so near it that it gains nothing.
    root = math.isqrt(x - 1) + 1
    sub = geometry.shape(root if root >= 2 * geometry.base_x else geometry.base_x)
    capacity = max(round(math.pow(x, 1 + geometry.alpha)), 2 * x)
    base = geometry.shape(geometry.base_x)
    middle = round(math.sqrt(x * capacity))

    def level(size_below: int) -> LevelSizes:
        cells, load = max(2, part(geometry.level, size_below)), part(geometry.load, sub.capacity)
        share = 2 * base.capacity // base.buffers[0].fill
        return LevelSizes(
            cells, -(-cells // load), part(geometry.least, base.capacity), load, share, sub
        )

    buffers = (
        buffer(x, part(geometry.rear, x)),
        buffer(middle, part(geometry.rear, middle)),
        buffer(capacity, capacity),
    )
    return Shape(x, capacity, buffers, (level(middle), level(capacity)), sub)
