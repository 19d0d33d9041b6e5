"""Every size of the x-boxes, in one value."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Final, NamedTuple

from xtreap.errors import InputError
from xtreap.parameters import check_parameters

DEFAULT_LAM: Final = 2**17
DEFAULT_ALPHA: Final = 0.5
# The tree is rebuilt when it stores more than this many dead elements for each live one.
DEAD_PER_LIVE: Final = 2


class BoxShape(NamedTuple):
    """The sizes of one x-box. A base case has no levels and no `sub`; an x-box has no groups."""

    x: int
    capacity: int
    batch: int  # the fewest elements that are worth passing to it
    exits: int  # the most lookahead pointers that it carries as a sub-box
    groups: tuple[int, ...]  # runs shorter than one of these are merged when they add up to it
    entrance: int  # the most entries in the guide at which a Search enters a base case
    levels: tuple[int, ...]  # what each level takes in, with the buffer above, until it overflows
    sub: "BoxShape | None"
    path: int  # the most runs of elements that one Search looks at

    @property
    def depth(self) -> int:
        return 0 if self.sub is None else 1 + self.sub.depth


@dataclass(frozen=True)
class BoxGeometry:
    """λ is the capacity of a base case. A lookahead pointer stands for `stride` cells."""

    lam: float = DEFAULT_LAM
    alpha: float = DEFAULT_ALPHA
    stride: int = 16

    def __post_init__(self) -> None:
        check_parameters(self.lam, self.alpha)
        if not isinstance(self.stride, int) or self.stride < 2:
            raise InputError(f"the stride must be a whole number from 2, not {self.stride}")

    @cached_property
    def base_x(self) -> int:
        return max(2, round(math.pow(self.lam, 1 / (1 + self.alpha))))

    @cached_property
    def base(self) -> BoxShape:
        return self.shape(self.base_x)

    @property
    def inbox(self) -> int:
        """The inbox stands in for the base case with which the paper's chain starts."""
        return self.base.capacity

    def shape(self, x: int) -> BoxShape:
        return _shape(self, max(x, self.base_x))

    def chain(self, position: int) -> BoxShape:
        """Each x in the chain is the capacity before it."""
        shape = self.base
        for _ in range(position + 1):
            shape = self.shape(shape.capacity)
        return shape


@lru_cache(maxsize=1024)
def _shape(geometry: BoxGeometry, x: int) -> BoxShape:
    is_base = x == geometry.base_x
    capacity = max(int(geometry.lam) if is_base else round(math.pow(x, 1 + geometry.alpha)), 2 * x)
    batch, exits = (x + 1) // 2, max(2, capacity // geometry.stride)
    if is_base:
        ratio = max(2, round(math.cbrt(capacity / x)))
        groups = (x * ratio, x * ratio**2)
        path = (groups[0] - 1) // batch + ratio + capacity // groups[1]
        entrance = max(geometry.stride, 2 * x)
        return BoxShape(x, capacity, batch, exits, groups, entrance, (), None, path)
    # No sub-box is smaller than the base case, or so near it that recursing gains nothing.
    root = math.isqrt(x - 1) + 1
    sub = geometry.shape(root if root >= 4 * geometry.base_x else geometry.base_x)
    levels = (math.isqrt(x * capacity) // 4, capacity // 2)
    return BoxShape(x, capacity, batch, exits, (), 0, levels, sub, 3 + 2 * sub.path)
