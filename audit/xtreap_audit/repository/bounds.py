"""The repository tree's explicit bounds, fixed before a run from its parameters alone.

proofs_notes/repository.md derives each number. Amounts are in cells, B to a transfer.
"""

import math
from collections import defaultdict
from fractions import Fraction
from typing import Final

from xtreap.kernels.cascade import ENTRY
from xtreap.kernels.multiset import RADIX
from xtreap.memory.simulated import Cache
from xtreap.repository.geometry import BoxGeometry, BoxShape
from xtreap_audit.repository import contracts
from xtreap_audit.repository.contracts import ENDS, MOVE, READ, WRITE

STORE: Final = MOVE + READ  # a merge, and the reading that makes the guide
PROBES: Final = 2  # scans of a sub-box for finding where to split it
SPLIT_PARTS: Final = 12  # sub-boxes for each sub-box's capacity of load on their level
INBOX: Final = "inbox"
OVERHEAD: Final = "overhead"
REBUILD: Final = "rebuild"


def account(step: str, shape: BoxShape) -> str:
    return f"{step} at x = {shape.x}"


def flush(shape: BoxShape) -> int:
    """The scans that an element takes to leave a box."""
    if shape.sub is None:
        return MOVE
    return 2 * (READ + MOVE) if shape.depth == 1 else READ + flush(shape.sub) + MOVE


def lower_overflow(shape: BoxShape) -> int:
    """The scans for each element of the box, once the upper level's overflow is paid for."""
    return READ + (READ + MOVE if shape.depth == 1 else flush(shape))


def split(shape: BoxShape) -> int:
    """The scans of a Split for each element."""
    return READ + STORE + (0 if shape.sub is None else flush(shape))


def out_of_range(geometry: BoxGeometry, cache: Cache) -> str | None:
    """Why the derivation does not cover these parameters, if it does not."""
    base = geometry.base
    if cache.memory < 32 * cache.block:
        return "the cache must hold at least 32 blocks"
    if 2 * base.capacity > cache.memory:
        return f"the inbox holds {base.capacity} elements, and at most M/2 are sorted in the cache"
    if base.capacity < 512:
        return "λ must be at least 512"
    if base.x < max(32, cache.block // 2):
        return "λ^(1/(1+α)) must be at least B/2 and at least 32, so that batches are not tiny"
    if geometry.stride != 16:
        return "the stride must be 16"
    if 2 * (base.path + _inbox_runs(geometry) + 3) * cache.block > cache.memory:
        return "half the cache must hold a block for each run of a base case"
    return None


class TreeBounds:
    """For a run of at most `inserts` inserts. See `out_of_range` first.

    `rates` has what an inserted element pays into each account, and `per_call` what a call pays
    into the inbox's. An extracted element pays `rebuild` into the account of that name.
    """

    def __init__(self, geometry: BoxGeometry, cache: Cache, inserts: int) -> None:
        self.geometry, self.cache, self._inserts = geometry, cache, max(1, inserts)
        self.chain = chain = [geometry.chain(0)]
        while chain[-1].capacity < inserts:
            chain.append(geometry.chain(len(chain)))
        self.depth = chain[-1].depth
        self.buffers = sum(map(self._buffers, chain))
        self._spans = _inbox_runs(geometry) + 3 + self.depth
        self.rates: dict[str, Fraction] = defaultdict(Fraction)
        self.per_call = self.per_call_overhead = 0
        self._fill_inbox()
        for shape in chain:
            self._enter(shape, _inbox_runs(geometry) + 1 if shape is chain[0] else 1)
        onward = {account("chain overflow", shape): flush(shape) + READ for shape in chain[:-1]}
        for name, scans in onward.items():
            self.rates[name] += scans
        passes = sum(rate for name, rate in self.rates.items() if name not in (INBOX, OVERHEAD))
        self._evictions = Fraction(4 * self._merge_ends(), MOVE * cache.memory)
        self.rates[OVERHEAD] += passes * (Fraction(1, 8) + self._evictions)
        self.insert = sum(self.rates.values(), Fraction())

        #: What each survivor of a rebuild pays in again.
        self.onward = onward
        #: For each element that a rebuild reads.
        self.rebuilding = sum(map(flush, chain)) + STORE
        again = Fraction(3 * self.rebuilding + sum(onward.values()), 2)
        skeletons = Fraction(sum(map(self._skeleton, chain)), geometry.inbox)
        self.rebuild = again
        self.rebuild_overhead = again * (Fraction(1, 8) + self._evictions) + 2 * skeletons

    def extract(self, count: int) -> int:
        """The most that one Extract of `count` elements costs, apart from what accounts pay."""
        cache, geometry = self.cache, self.geometry
        fullest = RADIX ** _inbox_runs(geometry) - 1
        hits = min(count, _inbox_runs(geometry) + sum(shape.path for shape in self.chain))
        return (
            contracts.search_stack(cache, fullest, 0)
            + contracts.search_guides(cache, geometry.stride, self.buffers, count)
            + contracts.take(cache, hits, count)
        )

    def total(self, calls: int, extracts: int, extracted: int) -> Fraction:
        """A bound on a whole run, with so many calls that insert, and so many Extracts."""
        each = self.extract(-(-extracted // max(1, extracts))) + self.per_call
        rebuilds = extracted * (self.rebuild + self.rebuild_overhead)
        return calls * self.per_call + self._inserts * self.insert + extracts * each + rebuilds

    def space(self, held: int) -> int:
        """The most cells in use between calls."""
        return 5 * held + 4 * self.geometry.inbox + 8 * self.buffers

    def peak(self, before: int, added: int) -> int:
        """The most cells in use during a call that starts with `before` and inserts `added`."""
        return before + (2 + self.depth) * (before + 2 * added) + 8 * self.buffers

    def _fill_inbox(self) -> None:
        """An element is written, is copied as the inbox doubles, and is sorted."""
        block, units = self.cache.block, [RADIX**n for n in range(_inbox_runs(self.geometry))]
        joining = WRITE * (RADIX + 1)
        long = sum(unit >= block for unit in units)
        short = max(unit for unit in units if unit < block or unit == 1)
        self.rates[INBOX] += WRITE + 2 * WRITE + joining * long
        self.per_call = joining * short + 4 * WRITE * ENDS * block
        self.rates[INBOX] += Fraction(2 * self.per_call, self.geometry.inbox)
        self.rates[OVERHEAD] += 2 * MOVE
        self.per_call_overhead = MOVE * ENDS * block
        self.per_call += self.per_call_overhead
        self.rates["first spill"] += STORE

    def _enter(self, shape: BoxShape, spans: int) -> None:
        """Add what an element pays in a box whose batches have so many spans."""
        rates = self.rates
        if shape.sub is None:
            rates[account("batches", shape)] += STORE
            rates[account("groups", shape)] += STORE * len(shape.groups)
            return
        upper, lower = shape.levels
        self._pass_level(shape, shape.sub, upper, shape.x // 2, spans)
        if self._inserts > upper:
            rates[account("upper overflow", shape)] += READ + flush(shape.sub)
            self._pass_level(shape, shape.sub, lower, upper, 1)
        if self._inserts > lower:
            rates[account("lower overflow", shape)] += 2 * lower_overflow(shape)

    def _pass_level(
        self, shape: BoxShape, sub: BoxShape, limit: int, batch: int, spans: int
    ) -> None:
        rates, load = self.rates, min(limit, self._inserts)
        parts = 2 + Fraction((SPLIT_PARTS + 1) * load, sub.capacity)
        mean = 2 + Fraction((SPLIT_PARTS // 2 + 1) * load, sub.capacity)  # while the level fills
        kept = min(Fraction(load), mean * sub.batch)
        rates[account("buffers", shape)] += READ + (READ + STORE) * kept / batch
        rates[account("splits", sub)] += 3 * split(sub)
        self._enter(sub, spans + 1)
        # A Split probes and moves exits. What it leaves in short runs is grouped again.
        base = self.geometry.base
        regrouping = Fraction(SPLIT_PARTS * STORE * sum(base.groups, base.batch), base.capacity)
        rates[OVERHEAD] += 3 * (PROBES + 2) + regrouping
        rates[OVERHEAD] += mean * self._visit(sub, spans + 1) / batch
        rates[OVERHEAD] += parts * (self._skeleton(sub) + self._merge_ends()) / load

    def _merge_ends(self) -> int:
        return contracts.merge_ends(self.cache, self._spans + self.geometry.base.path)

    def _visit(self, sub: BoxShape, spans: int) -> int:
        """The overhead of giving a sub-box its share: a division, a merge, a guide, two samples."""
        cache, entries = self.cache, sub.entrance or sub.x
        pointers = 1 + entries // self.geometry.stride
        sample = contracts.sample(cache, ENTRY * entries, pointers).overhead
        weave = contracts.weave(cache, 0, pointers, ENTRY * pointers).overhead
        # A run is read by one merge that it does not come with, when it is grouped.
        merge = contracts.merge_ends(cache, spans + 1)
        return (spans * ENDS + 1) * cache.block + merge + weave + 2 * sample

    def _skeleton(self, shape: BoxShape) -> int:
        """The overhead of making a box, apart from what grows with its elements."""
        visit = self._visit(self.geometry.base, 0)
        if shape.sub is None:
            return 2 * visit + self.probing()
        return 3 * visit + self.probing() + 2 * self._skeleton(shape.sub)

    def probing(self) -> int:
        """The single reads that go with one new box."""
        exits = (self.chain[-1].sub or self.geometry.base).exits
        return 2 * contracts.bisect(self.cache, exits) + self.cache.block

    def _buffers(self, shape: BoxShape) -> int:
        """The most on a Search's path through a box."""
        if shape.sub is not None:
            return 3 + 2 * self._buffers(shape.sub)
        stride = self.geometry.stride
        indexed = 1 + shape.capacity // max(1, (stride - 2) * shape.entrance)
        return shape.path + indexed * math.ceil(math.log(2 + shape.exits / shape.x, stride))


def _inbox_runs(geometry: BoxGeometry) -> int:
    return (geometry.inbox.bit_length() + 2) // 3
