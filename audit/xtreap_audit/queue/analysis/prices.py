"""The amortized prices of a treap's operations, in cells, counted from the scans that they make.

proofs_notes/costs.md walks through the count. A price is a step's cost plus the rise in Φ.
"""

from dataclasses import dataclass, replace

from xtreap.structure.geometry import BufferSizes, LevelSizes, Shape
from xtreap_audit.queue.analysis.scans import Cost, Scans
from xtreap_invariants.potential import BufferRates, LevelRates, TreapRates


class OutOfRangeError(Exception):
    """The derivation does not cover these parameters. The message says which condition fails."""


@dataclass(frozen=True)
class Prices:
    """For a treap, or for the part of one from some buffer down."""

    rates: TreapRates
    insert: Cost
    initialize: Cost
    drain: int  # beyond what the elements carry
    shape: Shape
    first_flush_up: int = 0  # of a base case, beyond what the elements carry

    @property
    def capacity(self) -> int:
        return self.shape.capacity

    @property
    def front(self) -> int:
        return self.shape.buffers[0].front

    @property
    def leaving(self) -> int:
        """The most that Φ rises when one element leaves the treap."""
        return sum(
            ceil_div(rates.flush_up + rates.flush_up_each * self.capacity, rates.due) + 1
            for rates in self.rates.buffers
        )


def ceil_div(amount: int, parts: int) -> int:
    return -(-amount // parts)


class Pricing:
    """`copies` is the most copies of one key that can be in different places at one time."""

    def __init__(self, scans: Scans, copies: int) -> None:
        self.scans = scans
        self.copies = copies

    def treap(self, shape: Shape, after_flush_up: int = 0, most: int | None = None) -> Prices:
        """`after_flush_up` is what the owner may do at each Flush-Up of the top buffer.

        `most` is given for a treap that is never initialized, and sees only that many elements.
        """
        if shape.sub is None:
            return self._base_case(shape, after_flush_up)
        return self._from_buffer(shape, self.treap(shape.sub), 0, after_flush_up, most)

    def _base_case(self, shape: Shape, after_flush_up: int) -> Prices:
        scans, (sizes,) = self.scans, shape.buffers
        if not scans.fits(shape.capacity * 3 // 2 + 1 + 3 * sizes.fill, 4):
            raise OutOfRangeError("λ is too large: a base case must sort in the cache, so λ < 2M/3")
        _require_fill(sizes)
        # All of it stays in the cache: the rear, the sort's spare, the candidates and the front.
        flush_up = Cost(8 * scans.pad + 6 * sizes.fill + 1, 3)
        drain = scans.sort(shape.capacity) + scans.merge
        descent = drain.each
        carried = Cost(0, descent + flush_up.each)
        to_front = scans.merge + self._trim(sizes) + scans.copy
        stepwise = scans.cut + to_front.with_extra(sizes.front)
        # A short batch stays in the cache with the rear's end, the old, merged and new front, and
        # the candidates. A long one spreads the higher fixed price over its elements.
        cached = 11 * scans.pad + 8 * sizes.front
        short = max(1, (scans.memory - 4 * sizes.front - 6 * scans.pad) // 3)
        insert = Cost(cached, stepwise.each + ceil_div(stepwise.fixed - cached, short)) + carried
        # With the lowest limit, all goes to the rear.
        initialize = scans.write + scans.copy + carried
        rates = BufferRates(descent, sizes.fill, flush_up.fixed + after_flush_up, flush_up.each)
        return Prices(
            TreapRates((rates,), (), ()), insert, initialize, drain.fixed, shape, flush_up.fixed
        )

    def _bottom(self, shape: Shape, refill: int) -> Prices:
        """`refill` is the price of the lower level's refill, which each Flush-Up is part of."""
        scans, sizes = self.scans, shape.buffers[2]
        scan = self._trim(sizes)
        descent = 2 * scans.merge.each
        carried = Cost(0, scan.each + descent)
        rates = BufferRates(descent, _due(shape, 2), scan.fixed + refill, scan.each)
        return Prices(
            TreapRates((rates,), (), ()),
            self._accept(sizes) + carried,
            scans.write + scans.copy + carried,
            2 * scans.merge.fixed,
            shape,
        )

    def _from_buffer(
        self, shape: Shape, sub: Prices, position: int, after_flush_up: int, most: int | None
    ) -> Prices:
        """The prices from the top (0) or middle (1) buffer down. A batch is cut already."""
        scans = self.scans
        sizes, level, sizes_below = (
            shape.buffers[position],
            shape.levels[position],
            shape.buffers[position + 1],
        )
        _require_fill(sizes)
        if sizes_below.front > level.capacity:
            raise OutOfRangeError("a level must have room for the front of the buffer below it")
        sub, visit, gap = self._splitting(sub, level, sizes_below)
        visits = (level.subtreaps + 2) * visit + sub.drain + sub.insert.each
        drain = level.subtreaps * (scans.drain_apart.fixed + sub.drain)
        round_ = self._round(sizes, level, sub)

        def price_below(refill: int) -> Prices:
            if position == 1:
                return self._bottom(shape, refill)
            return self._from_buffer(shape, sub, 1, refill, most)

        if most is not None and most <= min(
            level.capacity, (level.spread - 1) * (sub.capacity // 4)
        ):
            below = Prices(TreapRates((), (), ()), Cost(), Cost(), 0, shape)  # It never overflows.
            level_rates = LevelRates(scans.drain_apart.each + scans.merge.each, 0, 0)
        else:
            # What an insert costs below does not depend on the price of the refill.
            below = price_below(0)
            flush = drain + below.insert.fixed
            descent = scans.drain_apart.each + below.insert.each
            raised = sub.initialize.each + descent - below.rates.buffers[0].descent
            rebuild = level.spread * (sub.initialize.fixed + 3 * scans.block)
            refill = flush + rebuild + sizes_below.front * raised + round_
            refill += self._trim(sizes_below).fixed  # for a bottom buffer's first Flush-Up
            between = min(level.capacity - sizes_below.front, level.spread * gap)
            if between < 1:
                raise OutOfRangeError("a level must have room for inserts after a refill")
            level_rates = LevelRates(descent, ceil_div(flush + refill + visits, between), refill)
            below = price_below(refill)

        routing = 1 + ceil_div(visits, sizes.rear) + ceil_div(visits, level.capacity)
        push = routing + 2 * level_rates.insert + sub.insert.each + sub.rates.crowding
        descent = push + level_rates.descent
        in_level = level.capacity if most is None else min(level.capacity, most)
        flush_up = self._flush_up(sizes, level, sub, in_level, push) + after_flush_up
        flush_up += self.copies * round_

        token = visits + descent + level_rates.refill
        fill = scans.select(sizes.fill) + scans.write + scans.copy
        initialize = fill + Cost(token + sizes.front * descent) + below.initialize
        rates = TreapRates(
            (BufferRates(descent, _due(shape, position), flush_up, 0), *below.rates.buffers),
            (level_rates, *below.rates.levels),
            (sub.rates, *below.rates.subs),
        )
        insert = self._accept(sizes) + Cost(0, descent) + (Cost() if position else scans.cut)
        drain += 3 * scans.merge.fixed + below.drain
        return Prices(rates, insert, initialize, drain, shape)

    def _splitting(
        self, sub: Prices, level: LevelSizes, below: BufferSizes
    ) -> tuple[Prices, int, int]:
        """A subtreap's prices with the rate that pays for its Split, the fixed price of one visit
        to it, and the inserts that it takes between two Splits."""
        scans = self.scans
        roomy = max(ceil_div(sub.capacity, 2), ceil_div(below.front, level.spread))
        gap = sub.capacity - roomy
        if gap < 1:
            raise OutOfRangeError("a subtreap must have room for inserts after a refill")
        visit = sub.insert.fixed + 4 * scans.block + scans.pad
        split = (
            sub.drain
            + scans.copy.of(sub.capacity // 2)
            + sub.initialize.of(sub.capacity)
            + sub.initialize.fixed
            + scans.write.of(level.subtreaps)
            + 2 * (visit + sub.capacity)
        )
        rates = sub.rates._replace(roomy=roomy, crowding=ceil_div(split, gap))
        return replace(sub, rates=rates), visit, gap

    def _accept(self, sizes: BufferSizes) -> Cost:
        """Merge into the front, trim it, merge the surplus with the rest and then the rear."""
        merge = self.scans.merge
        moved = merge + self._trim(sizes) + merge + merge.with_extra(sizes.rear)
        return moved.with_extra(sizes.front)

    def _trim(self, sizes: BufferSizes) -> Cost:
        return self.scans.select(sizes.fill) + Cost(self.scans.cut.fixed + 2 * sizes.fill, 2)

    def _round(self, sizes: BufferSizes, level: LevelSizes, sub: Prices) -> int:
        """One round of Flush-Up, without what it spends on each element that it pulls."""
        scans = self.scans
        each_subtreap = 2 * (scans.heap_step(level.subtreaps) + self._take(sub))
        each_subtreap += sub.first_flush_up
        resolve = (scans.merge + scans.merge + scans.cut).of(sizes.fill + sizes.rear)
        return level.subtreaps * each_subtreap + resolve + 6 * scans.pad

    def _take(self, sub: Prices) -> int:
        """Scanning a subtreap's front and updating its counter, without writing what is taken."""
        return self.scans.cut.fixed + 2 * sub.front + 2 * self.scans.block

    def _flush_up(
        self, sizes: BufferSizes, level: LevelSizes, sub: Prices, in_level: int, push: int
    ) -> int:
        """What a Flush-Up spends on the elements that it pulls, and on trimming its front."""
        scans = self.scans
        whole = (self.copies + 1) * sizes.fill
        swept = min(level.subtreaps * sub.front, in_level)
        top = sub.rates.buffers[0]
        if sub.rates.levels:
            subtreaps = (whole + swept) * sub.leaving
        else:
            # A sweep brings each base case at most one Flush-Up nearer.
            subtreaps = whole * sub.leaving + level.subtreaps * (top.flush_up + 1)
            subtreaps += top.flush_up_each * in_level
        later_takes = ceil_div(whole, top.due) * (
            scans.heap_step(level.subtreaps) + self._take(sub)
        )
        pulled = whole + swept
        moving = 2 + scans.sort(pulled).each + 2 * scans.merge.each + scans.cut.each
        raising = push - top.descent
        return (
            subtreaps + later_takes + pulled * (moving + raising) + self._accept(sizes).of(pulled)
        )


def _require_fill(sizes: BufferSizes) -> None:
    if sizes.fill < 2:
        raise OutOfRangeError("λ is too small: every front must be filled with at least 2 elements")


def _due(shape: Shape, position: int) -> int:
    """What a Flush-Up brought up has left the treap before the next, or is in a buffer above."""
    above = sum(sizes.front + sizes.rear for sizes in shape.buffers[:position])
    due = shape.buffers[position].fill - above
    if due < 2:
        raise OutOfRangeError(
            f"λ or α is too small: the buffers of the treap with x = {shape.x} grow too slowly"
        )
    return due
