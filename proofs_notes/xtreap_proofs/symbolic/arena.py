"""Cells for a kernel's contract, laid out so that any stray access raises."""

from collections.abc import Sequence

from xtreap.kernels.cells import Cell
from xtreap.memory.plain import PlainMemory


class Arena:
    """Pass `cells` to the kernel. Runs have exactly the space asked for, and gaps between them."""

    def __init__(self) -> None:
        self.memory = PlainMemory(preconditions=False)  # They are checked in the replay.
        self.cells = self.memory.cells
        # No run starts at 0, where a forgotten offset would do no harm.
        self.memory.allocate(1, 0)

    def place(self, elements: Sequence[Cell] = (), room: int = 0) -> tuple[int, int]:
        """Store a run, with `room` unwritten cells after it. Return its start and end."""
        size = len(elements) + room
        start = self.memory.allocate(size + 1, size).start
        for address, element in enumerate(elements, start):
            self.cells[address] = element
        return start, start + len(elements)

    def room(self, size: int) -> int:
        """The address of `size` unwritten cells."""
        return self.place(room=size)[0]

    def read(self, start: int, end: int) -> list[Cell]:
        return self.memory.inspect(start, end)
