"""The most that each step of the queue can cost, in cells, by the sizes that it works on.

A step's cost leaves out the steps inside it. The meter holds each step to its formula at its
actual sizes, and the prices are the same formulas at the largest sizes.
"""

from typing import NamedTuple

from xtreap.structure.pull import SAMPLE_FROM
from xtreap_audit.queue.analysis.scans import Scans


class Pull(NamedTuple):
    """The sizes of one pull from a level."""

    subtreaps: int = 0
    emptied: int = 0  # fronts that were taken whole and filled again
    fronts: int = 0  # the elements in all the fronts that it saw
    lifted: int = 0  # those of them that came up during the pull
    pulled: int = 0


class Contracts(Scans):
    # A buffer.

    def accept(self, batch: int, front: int, rear: int, killing: bool) -> int:
        """Resolve with a batch: cancel, cut the batch, and merge into front, rear and kills."""
        merges = self.merge(front + rear + batch) + 4 * self.pad * (bool(front) + killing)
        cancels = self.cancel(front, batch) + self.cancel(rear, 0) if killing else 0
        return self.cut(batch) + merges + cancels

    def keep(self, batch: int) -> int:
        """A buffer copies a borrowed batch that it had nothing to merge with."""
        return self.copy(batch) + 3 * self.pad

    def trim(self, front: int, keep: int, rear: int) -> int:
        return self.select(front, keep) + self.cut(front) + self.merge(rear + front)

    def send(self, batch: int) -> int:
        """A rear goes to the level. If it is too large for that, it is scanned once on its way."""
        return batch + 2 * self.pad + 2 * self.block

    def flush_bottom(self, rear: int, fill: int) -> int:
        return self.select(rear, fill) + self.cut(rear)

    def drain(self, own: int, level: int, below: int) -> int:
        """Merge front and rear, compose that with the level's batch, and then with the rest."""
        cells = own + level + below
        return self.merge(own) + self.compose(own + level) + self.compose(cells) + self.keep(cells)

    def compose(self, cells: int) -> int:
        """One batch from two."""
        return self.cancel(cells, 0) + self.merge(cells) + 4 * self.pad

    # A base case. It fits the cache, so a step reads and writes each block once at most.

    def append(self, batch: int, front: int, killing: bool) -> int:
        """Read the batch, and write it to the ends of three runs. Kills filter the front."""
        return self.span(batch, 2) + 2 * self.span(batch, 3) + 2 * self.span(front, 1) * killing

    def start(self, batch: int, fill: int) -> int:
        return self.select(batch, fill) + self.append(batch, 0, False)

    def resolve(self, cells: int) -> int:
        """Each of the three runs is sorted in place, with spare cells of its own."""
        return 2 * self.span(cells + self._spares(cells), 6)

    def flush_base(self, rear: int, fill: int) -> int:
        return self.select(rear, fill) + 2 * self.span(rear + min(rear, fill), 2)

    def trim_base(self, front: int, fill: int) -> int:
        return self.sort(front) + self.select(front, fill) + 2 * self.span(2 * front, 2)

    def drain_base(self, cells: int) -> int:
        """Sort the kills, copy all three runs out, and sort the copy."""
        written = cells + cells // 2 + self._spares(cells)
        again = 0 if self.fits(cells + written, 6) else 3 * cells
        return self.span(cells, 3) + 2 * self.span(written, 4) + again

    def _spares(self, cells: int) -> int:
        """For sorting that many cells in up to three runs."""
        return max(self.spare(cells), 2 * self.spare(cells // 2), 3 * self.spare(cells // 3)) + 2

    # A level. Each visit to a subtreap reads and writes its cell in the index.

    def visit(self) -> int:
        return 2 * self.block

    def distribute(self, batch: int, subtreaps: int, visits: int) -> int:
        """Read the index, and search the batch for each range's end."""
        searches = 2 * self.span(batch, 2) + 2 * self.block * visits
        return subtreaps + self.pad + searches + visits * (self.block + self.visit())

    def rebuild(self, batch: int, index: int, parts: int) -> int:
        """Cut a batch into pieces, and write an index with `parts` new cells."""
        return self.copy(index) + self.send(batch) + parts * (2 * self.block + self.visit())

    def shrink(self, subtreaps: int) -> int:
        return 2 * self.span(subtreaps, 1) + subtreaps * self.visit()

    def split(self, cells: int, index: int, parts: int) -> int:
        """`cells` counts the subtreap's and the batch's, which are composed first."""
        return self.compose(cells) + self.rebuild(cells, index, parts)

    def pull(self, sizes: Pull, wanted: int) -> int:
        """Order the subtreaps by their limits, find the bound, cut each front there, and sort."""
        subtreaps, emptied, fronts, lifted, pulled = sizes
        step = self.heap_step(subtreaps)
        heap = 2 * (subtreaps + self.pad) if self.fits(subtreaps, 1) else subtreaps * step
        aims = 1 + lifted // (2 * wanted)
        scan = self.span(fronts, subtreaps + 1)
        aim = self.select(fronts, wanted) + scan - fronts
        if subtreaps + 1 >= SAMPLE_FROM:  # A sample comes first, and its guess may be too low.
            aim += 2 * scan + 2 * wanted + self.select(fronts // 8, wanted // 8 + 1)
        takes = min(subtreaps, fronts) + emptied
        taking = self.span(fronts, takes) + 2 * self.span(fronts, 2 * takes) + takes * self.visit()
        sorting = self.sort(pulled) + self.cut(pulled) + 2 * self.copy(pulled)
        return heap + (2 * emptied + 1) * step + aims * aim + taking + sorting

    # The head, and the record of retired keys.

    def spill(self, cells: int) -> int:
        """Sort the kills, apply them, sort the elements, and stamp the kills."""
        if self.fits(cells + self.spare(cells), 3):
            return self.resolve(cells)
        return self.resolve(cells) + self.cancel(cells, 0) + 2 * (cells + self.pad)

    def load(self, front: int, head: int, slots: int) -> int:
        """Cut the least elements from the top front, sort them, and clear the head's table."""
        count = min(front, head // 2)
        clearing = 2 * (slots + self.pad)
        return self.select(front, head // 2) + self.cut(front) + self.sort(count) + clearing

    def rehash(self, slots: int) -> int:
        """Clear the new table and its screen, and fill both in one sweep over the old ones."""
        return 8 * slots + 16 * self.pad


def head_slots(head: int) -> int:
    """The most slots in the table of a head of that size."""
    return 1 << max(3, (8 * head // 3).bit_length())
