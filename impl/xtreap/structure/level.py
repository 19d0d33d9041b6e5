"""A level: subtreaps that divide the keys among them, and the buffer below them."""

from collections.abc import Callable, Iterator

from xtreap.kernels import runs
from xtreap.kernels.cells import HIGHEST, INT_MAX, INT_MIN, KEY, LOWEST
from xtreap.memory.base import Run
from xtreap.structure import batch as batches
from xtreap.structure.batch import Batch, compose, elements_only
from xtreap.structure.events import Event, Place
from xtreap.structure.geometry import LevelSizes, Shape
from xtreap.structure.parts import Sorted, Treap
from xtreap.structure.workspace import Workspace, view

NewTreap = Callable[[Workspace, Shape, Place, bool], Treap]


class Level:
    """Every element in and under `below` is larger than `floor`.

    The index has the cell (counter, least key of the range) for each subtreap. The level overflows
    beyond `capacity` cells, which is more than its size only after a very large refill. No
    subtreap has a key beyond `greatest`, nor a range that starts there.
    """

    def __init__(self, sizes: LevelSizes, place: Place, below: Sorted, new: NewTreap) -> None:
        self.space = below.space
        self.memory = below.space.memory
        self.sizes = sizes
        self.place = place
        self.below = below
        self.new_treap = new
        self.subtreaps: list[Treap] = []
        self.index = Run()
        self.kills = self.elements = 0
        self.capacity = sizes.capacity
        self.floor = HIGHEST
        self.greatest = INT_MIN

    @property
    def count(self) -> int:
        return self.kills + self.elements

    def insert(self, batch: Batch) -> None:
        """Apply a borrowed batch that is not empty."""
        if self.count + batch.size > self.capacity and not self._shrink(batch.size):
            self.report(Event.LEVEL_OVERFLOW, self.count)
            self.flush_down()
        if batch.size > self.capacity:
            # It passes by. Its last key or two stay, for Invariant 5 (erratum 8).
            passing = batch.first(self.memory, batch.size - 2)
            batch = batch.after(passing)
            self.floor = LOWEST
            self.below.batched_insert(passing)
        present, sizes = len(self.subtreaps), self.sizes
        # A young level has few subtreaps, and gets more all at once when they are filled.
        too_few = present < sizes.spread and self.count + batch.size > present * sizes.load
        if too_few or not 0 < present <= sizes.most_subtreaps(self.capacity):
            if self.count < batch.size:
                self._spread(compose(self.space, batch, self.drain()), False)
                return
            self._spread(self.drain(), False)
        greatest = max(self.greatest, batch.greatest_key(self.memory))
        try:
            self._distribute(batch)
        finally:
            self.greatest = greatest

    def flush_down(self) -> None:
        """Empty the level into the buffer below. Its key ranges go with it (erratum 11)."""
        self.report(Event.FLUSH_DOWN, self.count)
        if self.count:
            batch = self.drain()
            if batch.elements.length:
                self.floor = LOWEST
            self.below.accept(batch)
        self._replace(0, len(self.subtreaps), [], Run())
        self.capacity = self.sizes.capacity
        self.below.settle()

    def refill(self) -> None:
        """Raise the floor: rebuild the level from the least elements in it and below it.

        They are the front of the buffer below, a constant share of its size (erratum 17).
        """
        self.report(Event.LEVEL_REFILL, self.count)
        self.flush_down()
        below = self.below
        below.flush_up()
        front = below.front
        self._spread(elements_only(view(front.start, front.end)), True)
        self.capacity = max(self.sizes.capacity, 2 * front.length)
        self.floor = below.limit
        below.report(Event.TAKE, front.length)
        self.space.free(front)

    def keep_occupied(self) -> None:
        """Invariant 5: an empty level over elements is refilled."""
        if not self.count and self.below.counts()[1]:
            self.refill()

    def drain(self) -> Batch:
        """One new batch with the effect of all subtreaps, which stay as they are."""
        spare = self.space.spacious(min(self.elements, self.sizes.sub.capacity))
        out = Batch(
            self.space.allocate(self.kills, 0), self.space.allocate(self.elements + spare, 0)
        )
        for slot, subtreap in enumerate(self.subtreaps):
            before = subtreap.counts()
            subtreap.drain_into(out)
            self.note(slot, before)
        return out

    def note(self, slot: int, before: tuple[int, int]) -> None:
        """Set the counters right after a step on a subtreap that had these counts."""
        kills, elements = self.subtreaps[slot].counts()
        self.kills += kills - before[0]
        self.elements += elements - before[1]
        entry = self.index.start + slot
        self.memory.write(entry, (kills + elements, self.memory.read(entry)[KEY]))

    def runs(self) -> Iterator[Run]:
        yield self.index
        for subtreap in self.subtreaps:
            yield from subtreap.runs()

    def recount(self) -> None:
        self.kills = self.elements = 0
        for slot, subtreap in enumerate(self.subtreaps):
            subtreap.recount()
            self.note(slot, (0, 0))

    def mend(self) -> None:
        for slot, subtreap in enumerate(self.subtreaps):
            before = subtreap.counts()
            subtreap.mend()
            self.note(slot, before)
        self.keep_occupied()

    def report(self, event: Event, amount: int) -> None:
        self.space.report(event, amount, self)

    def _shrink(self, needed: int) -> bool:
        """Resolve subtreaps while that frees a third of each. Say if a quarter is then to spare."""
        self.report(Event.SHRINK, needed)
        for slot, subtreap in enumerate(self.subtreaps):
            before = subtreap.counts()
            subtreap.resolve()
            self.note(slot, before)
            if 3 * sum(subtreap.counts()) > 2 * sum(before):
                break
        return 4 * (self.count + needed) <= 3 * self.capacity

    def _distribute(self, batch: Batch) -> None:
        self.report(Event.DISTRIBUTE, batch.size)
        slot = 0
        while batch.size:
            piece = batch
            if slot + 1 < len(self.subtreaps):
                bound = self.memory.read(self.index.start + slot + 1)[KEY]
                piece = batch.before_key(self.memory, bound)
            batch = batch.after(piece)
            slot += self._give(slot, piece) if piece.size else 1

    def _give(self, slot: int, piece: Batch) -> int:
        """Insert into a subtreap, or Split it. Return how many subtreaps then have its range."""
        subtreap = self.subtreaps[slot]
        before = subtreap.counts()
        crowded = sum(before) + piece.size > self.sizes.load
        if crowded and (old := self._before_fresh(slot, piece)).size < piece.size:
            # Ascending keys fill one subtreap after another, and move no element twice.
            fresh = piece.after(old)
            self.report(Event.OPEN, fresh.size)
            made = self._rebuild(slot + 1, slot + 1, fresh, subtreap.last, False)
            return made + (self._give(slot, old) if old.size else 1)
        if sum(before) + piece.size <= self.sizes.sub.capacity:
            subtreap.batched_insert(piece)
            self.note(slot, before)
            return 1
        # All of its buffers are cut at the same keys (erratum 9). If it held many stale copies,
        # one new subtreap is enough.
        self.report(Event.SPLIT, sum(before) + piece.size)
        held = Batch(Run(), Run())
        subtreap.drain_into(held)
        self.note(slot, before)
        whole = compose(self.space, piece, held)
        return self._rebuild(slot, slot + 1, whole, subtreap.last, False)

    def _before_fresh(self, slot: int, piece: Batch) -> Batch:
        """A piece without its keys beyond all that the level has had."""
        if slot + 1 < len(self.subtreaps) or self.greatest == INT_MAX:
            return piece
        return piece.before_key(self.memory, self.greatest + 1)

    def _spread(self, batch: Batch, lifted: bool) -> None:
        """Replace all subtreaps by new ones, whose ranges cut a batch evenly."""
        self.report(Event.SPREAD, batch.size)
        left_below = self.below.counts()[1] - (batch.size if lifted else 0)
        last = self.below.last and not left_below
        greatest = batch.greatest_key(self.memory)
        self._rebuild(0, len(self.subtreaps), batch, last, lifted, self._parts(batch.size))
        self.greatest = greatest

    def _parts(self, size: int) -> int:
        """Just short of `spread` subtreaps would be spread once more for little gain."""
        sizes = self.sizes
        parts = size // sizes.least
        return max(sizes.spread if 2 * parts >= sizes.spread else parts, -(-size // sizes.load))

    def _rebuild(
        self, start: int, end: int, batch: Batch, last: bool, lifted: bool, parts: int = 0
    ) -> int:
        """Replace some subtreaps by those made from a batch, at least one. Return how many."""
        space, memory, old = self.space, self.memory, self.index
        parts = parts or -(-batch.size // self.sizes.load)
        index = space.allocate(old.length - (end - start) + max(parts, 1))
        at = memory.call(runs.copy, old.start, old.start + start, index.start)
        least = memory.read(old.start + start)[KEY] if 0 < start < end else INT_MIN
        new: list[Treap] = []
        for piece in batch.pieces(memory, parts) if batch.size else [batch.borrowed()]:
            least = piece.least_key(memory) if new or 0 < start == end else least
            new.append(self.new_treap(space, self.sizes.sub, self.place, last))
            new[-1].initialize(piece, lifted)
            memory.write(at, (sum(new[-1].counts()), least))
            at += 1
        space.fit(index, memory.call(runs.copy, old.start + end, old.end, at))
        self._replace(start, end, new, index)
        batches.free(space, batch)
        return len(new)

    def _replace(self, start: int, end: int, new: list[Treap], index: Run) -> None:
        for sign, subtreaps in ((-1, self.subtreaps[start:end]), (1, new)):
            for kills, elements in (subtreap.counts() for subtreap in subtreaps):
                self.kills += sign * kills
                self.elements += sign * elements
        for subtreap in self.subtreaps[start:end]:
            subtreap.release()
        self.subtreaps[start:end] = new
        self.space.free(self.index)
        self.index = index
