"""The paper's potential, as its section "Amortization" writes it, with c0 = 1.

Where the text is silent it is read in its favour: Φ_r, undefined for an empty rear, is 0 there; a
treap that does not exist yet adds nothing; and base cases add nothing, as the proof of Lemma 6 has
it. Amounts are in cells: B of them are one transfer.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from xtreap.structure.buffer import Buffer
from xtreap.structure.geometry import Geometry, Shape
from xtreap.structure.level import Level


class Twelfths(NamedTuple):
    """The amount (plain + dear × λ^ε) / 12. The two integers keep the sums exact."""

    plain: int = 0
    dear: int = 0

    def value(self, geometry: Geometry) -> Fraction:
        # Irrational in general: this is the nearest float, taken as the exact fraction that it is.
        price = Fraction(geometry.lam ** (geometry.alpha / (1 + geometry.alpha)))
        return (self.plain + self.dear * price) / 12


def total(amounts: Iterable[Twelfths]) -> Twelfths:
    return Twelfths(*map(sum, zip(*amounts, strict=True)))


def levels(shape: Shape) -> int:
    """The paper's count of levels in a treap; a base case is one."""
    return 1 if shape.sub is None else 3 + 2 * levels(shape.sub)


def levels_below(buffer: Buffer) -> int:
    """Those under a buffer, to the end of its treap or of the queue."""
    level = buffer.level
    if level is None or not isinstance(level.below, Buffer):
        return 0
    return levels(level.sizes.sub) + 1 + levels_below(level.below)


def of_sizes(front: int, rear: int, size: int, weight: int) -> Twelfths:
    """Φ_f + Φ_r of one buffer. `weight` is the paper's h − i."""
    plain = max(0, 12 * front - 4 * size) + (24 * rear - 12 * size if rear else 0)
    return Twelfths(plain * weight, max(0, 3 * size - 12 * front) * weight)


def of_buffer(buffer: Buffer, further: int = 0) -> Twelfths:
    """`further` counts the levels under the buffer's treap."""
    weight = further + levels_below(buffer)
    return of_sizes(buffer.front.length, buffer.rear.length, buffer.sizes.size, weight)


def of_level(level: Level, further: int = 0) -> Twelfths:
    """Of all the buffers in a level's subtreaps. The paper removes the empty ones."""
    if level.sizes.sub.sub is None or not isinstance(level.below, Buffer):
        return Twelfths()
    further += 1 + levels_below(level.below)
    return total(of_treap(each, further) for each in level.subtreaps if any(each.counts()))


def of_treap(top: object, further: int = 0) -> Twelfths:
    """Of a buffer and all that is below it."""
    if not isinstance(top, Buffer):
        return Twelfths()
    if top.level is None:
        return of_buffer(top, further)
    below = of_level(top.level, further), of_treap(top.level.below, further)
    return total((of_buffer(top, further), *below))
