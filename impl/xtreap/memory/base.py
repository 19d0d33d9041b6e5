"""What every memory offers: runs of cells, and a way to call kernels on them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import partial
from typing import Concatenate, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from xtreap.kernels.cells import Cell, Cells
from xtreap.memory.addresses import Addresses, span_for
from xtreap.memory.signals import RAISED, refuse_if_interrupted

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Words = NDArray[np.int64]


class Run:
    """`capacity` addresses from `start`. The first `backed` have space; `length` are in use."""

    __slots__ = ("backed", "capacity", "length", "span", "start")

    def __init__(self, start: int = 0, capacity: int = 0) -> None:
        self.start = start
        self.capacity = capacity
        self.span = capacity  # the addresses that it has taken, which may be a few more
        self.backed = 0
        self.length = 0

    @property
    def end(self) -> int:
        return self.start + self.length


class Memory(ABC):
    """One address space of cells. A cell's content is undefined until it is written.

    A run may have addresses that hold no space yet, so as to grow in place. Limits on a process
    count addresses too, so it should not have many. `used` is the space held, in cells, and `peak`
    its maximum so far.
    """

    # The cells of RAM that the user allows, if there is such a limit. No structure reads it.
    resident: int | None = None
    # A run that will grow may take this many addresses at once, however few it needs so far.
    headroom = 2**20
    # Whether a forked child sees the same cells, and not a copy.
    shared = False
    # Whether `expect` and `will_scan` do anything.
    paged = False

    def __init__(self) -> None:
        self.used = 0
        self.peak = 0
        self.addresses = Addresses()

    def allocate(self, capacity: int, backed: int | None = None) -> Run:
        """An empty run with space for `backed` cells, by default all. May fail as `back` does."""
        if capacity == 0:
            return Run()
        span = span_for(capacity)
        run = Run(self.addresses.take(span, self._extend), capacity)
        run.span = span
        try:
            self.back(run, capacity if backed is None else backed)
        except BaseException:
            self.addresses.give_back(run.start, span)
            raise
        return run

    def back(self, run: Run, cells: int) -> None:
        """Give space to exactly the run's first `cells` cells.

        Growing raises OSError or MemoryError when there is no room, and then changes nothing. So
        it does when Ctrl-C is waiting (see `signals`).
        """
        if cells > run.capacity:
            raise IndexError(f"a run of {run.capacity} cells cannot hold {cells}")
        if RAISED and cells > run.backed:
            refuse_if_interrupted()
        self._resize(run.start, run.backed, cells)
        self.used += cells - run.backed
        run.backed = cells
        if self.used > self.peak:
            self.peak = self.used

    def free(self, run: Run) -> None:
        """Give back a run's space and addresses. It is then empty, and may be freed again."""
        if run.capacity:
            self.back(run, 0)
            self.addresses.give_back(run.start, run.span)
            run.capacity = run.length = 0

    def split(self, run: Run, length: int) -> Run:
        """Cut a full run after `length` cells, and return the rest as a run of its own.

        Neither this nor `prepend` needs any room.
        """
        tail = Run(run.start + length, run.capacity - length)
        tail.span, tail.backed = run.span - length, run.backed - length
        tail.length = run.length - length
        run.span = run.capacity = run.backed = run.length = length
        if length:
            self._seam(tail.start, True)
        return tail

    def prepend(self, head: Run, run: Run) -> None:
        """Join a run that fills its span to the one that starts where it ends."""
        self._seam(run.start, False)
        run.start = head.start
        for name in ("span", "capacity", "backed", "length"):
            setattr(run, name, getattr(run, name) + head.length)
        head.span = head.capacity = head.backed = head.length = 0

    def expect(self, addresses: Words) -> None:  # noqa: B027 (a hint may be ignored)
        """These cells will be read next, and not their neighbours."""

    def _seam(self, address: int, made: bool) -> None:  # noqa: B027 (few memories care)
        """Two runs with space now meet at this address, or have become one."""

    def will_scan(self, ranges: Iterable[tuple[int, int]]) -> None:  # noqa: B027 (It is optional.)
        """The next kernel scans these ranges, though its parameters do not show them."""

    @abstractmethod
    def call(
        self,
        kernel: Callable[Concatenate[Cells, Arguments], Result],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        """Run a kernel on this memory's cells. Pass Python ints, never NumPy's narrower ones."""

    def bind(
        self, kernel: Callable[Concatenate[Cells, Arguments], Result]
    ) -> Callable[Arguments, Result]:
        """`call` for one kernel, which may be quicker. It is valid until the next allocation."""
        return partial(self.call, kernel)

    @abstractmethod
    def read(self, address: int) -> Cell: ...

    @abstractmethod
    def write(self, address: int, cell: Cell) -> None: ...

    @abstractmethod
    def get(self, start: int, end: int) -> tuple[Words, Words]:
        """Copy out the first and the second words of the cells in a range."""

    @abstractmethod
    def put(self, start: int, first: Words, second: Words) -> None:
        """Write cells from two arrays of equal length."""

    @abstractmethod
    def inspect(self, start: int, end: int) -> list[Cell]:
        """The cells in a range, at no simulated cost. For checkers only."""

    @abstractmethod
    def close(self) -> None:
        """Give back everything. The memory cannot be used afterwards."""

    @abstractmethod
    def _extend(self, top: int) -> None:
        """Make the addresses below `top` valid."""

    @abstractmethod
    def _resize(self, start: int, old: int, new: int) -> None:
        """The run at `start` had space for `old` cells and needs it for `new`."""
