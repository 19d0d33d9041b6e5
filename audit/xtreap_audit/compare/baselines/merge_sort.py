"""External multiway merge sort: the yardstick, at O((1/B) log_{M/B}(N/B)) transfers an element.

Runs are in descending order, which is what heapsort leaves in place; the least element is last.
"""

from xtreap.kernels import heap
from xtreap.kernels.cells import Cell, Cells, kernel, load, store
from xtreap.memory.base import Memory, Run
from xtreap_audit.compare.baselines.base import Baseline


class MergeSort(Baseline):
    """Sorts `run` elements at a time in the cache, then merges at most `fan_in` runs at a time.

    It knows nothing of keys: every update is one more element, and a delete does nothing. Inside
    `Retiring` it is a correct queue, which sorts again whenever an extraction follows an update.
    """

    def __init__(self, memory: Memory, run: int, fan_in: int) -> None:
        super().__init__(memory)
        self.run = run
        self.fan_in = fan_in
        self._open = Run()
        self._runs: list[Run] = []

    def update(self, key: int, priority: int) -> None:
        if not self._open.capacity:
            self._open = self.memory.allocate(self.run)
        self.memory.write(self._open.end, (priority, key))
        self._open.length += 1
        if self._open.length == self.run:
            self._close_run()

    def delete(self, key: int) -> None:
        """Sorting has no deletion."""

    def peek_min(self) -> Cell | None:
        self.sort()
        return self.memory.read(self._runs[0].end - 1) if self._runs else None

    def extract_min(self) -> Cell | None:
        least = self.peek_min()
        if least is not None:
            self._runs[0].length -= 1
            if not self._runs[0].length:
                self.memory.free(self._runs.pop())
        return least

    def sort(self) -> None:
        """Leave one run. The first merge is the short one, so that fewest elements move twice."""
        if self._open.length:
            self._close_run()
        while len(self._runs) > 1:
            count = (len(self._runs) - 2) % (self.fan_in - 1) + 2
            self._runs = [*self._runs[count:], self._merge(self._runs[:count])]

    def _close_run(self) -> None:
        self.memory.call(heapsort, self._open.start, self._open.length)
        self._runs.append(self._open)
        self._open = Run()

    def _merge(self, runs: list[Run]) -> Run:
        out = self.memory.allocate(sum(run.length for run in runs))
        cursors = self.memory.allocate(len(runs))
        for at, run in enumerate(runs, cursors.start):
            self.memory.write(at, (run.start, run.end))
        self.memory.call(merge, cursors.start, len(runs), out.start)
        out.length = out.capacity
        for run in (*runs, cursors):
            self.memory.free(run)
        return out


@kernel
def heapsort(cells: Cells, start: int, length: int) -> None:
    for size in range(length):
        heap.push(cells, start, size, load(cells, start + size))
    for size in range(length, 0, -1):
        store(cells, start + size - 1, heap.pop(cells, start, size))


@kernel
def merge(cells: Cells, cursors: int, count: int, out: int) -> None:
    """Merge non-empty runs, given as cells (start, end). They become a heap, largest head first."""
    for place in range(count // 2, -1, -1):
        sift(cells, cursors, count, place)
    while count > 0:
        start, end = load(cells, cursors)
        store(cells, out, load(cells, start))
        out += 1
        if start + 1 < end:
            store(cells, cursors, (start + 1, end))
        else:
            count -= 1
            store(cells, cursors, load(cells, cursors + count))
        sift(cells, cursors, count, 0)


@kernel
def sift(cells: Cells, cursors: int, count: int, place: int) -> None:
    while 2 * place + 1 < count:
        child = 2 * place + 1
        if child + 1 < count and head(cells, cursors + child + 1) > head(cells, cursors + child):
            child += 1
        if head(cells, cursors + place) >= head(cells, cursors + child):
            return
        held = load(cells, cursors + place)
        store(cells, cursors + place, load(cells, cursors + child))
        store(cells, cursors + child, held)
        place = child


@kernel
def head(cells: Cells, cursor: int) -> Cell:
    return load(cells, load(cells, cursor)[0])
