"""A memory of Python tuples, on which kernels run interpreted and values may be symbolic."""

import inspect
from collections.abc import Callable
from typing import Concatenate

import numpy as np

from xtreap.kernels.cells import Cell, Cells
from xtreap.kernels.contracts.check import check_call
from xtreap.kernels.contracts.contract import contract_of
from xtreap.memory.base import Arguments, Memory, Result, Words


class _GuardedCells:
    """Compiled kernels check no index, so here every stray access raises."""

    def __init__(self) -> None:
        # An address is present while it has space, and None until it is written.
        self.slots: dict[int, Cell | None] = {}

    def __getitem__(self, address: int) -> Cell:
        cell = self.slots.get(address)
        if cell is None:
            raise IndexError(f"read of address {address}, which holds nothing")
        return cell

    def __setitem__(self, address: int, cell: Cell) -> None:
        if address not in self.slots:
            raise IndexError(f"write to address {address}, which has no space")
        self.slots[address] = cell


class PlainMemory(Memory):
    """Unless `preconditions` is false, a call that breaks its kernel's precondition raises."""

    def __init__(self, *, preconditions: bool = True) -> None:
        super().__init__()
        self.preconditions = preconditions
        self.cells = _GuardedCells()

    def call(
        self,
        kernel: Callable[Concatenate[Cells, Arguments], Result],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        if self.preconditions and (contract := contract_of(kernel)):
            bound = inspect.signature(kernel).bind(self.cells, *args, **kwargs) if kwargs else None
            check_call(kernel, contract, self.cells.slots, bound.args[1:] if bound else args)
        return kernel(self.cells, *args, **kwargs)

    def read(self, address: int) -> Cell:
        return self.cells[address]

    def write(self, address: int, cell: Cell) -> None:
        self.cells[address] = cell

    def get(self, start: int, end: int) -> tuple[Words, Words]:
        words = np.array(self.inspect(start, end), dtype=np.int64).reshape(-1, 2)
        return words[:, 0].copy(), words[:, 1].copy()

    def put(self, start: int, first: Words, second: Words) -> None:
        for address, cell in enumerate(zip(first.tolist(), second.tolist(), strict=True), start):
            self.cells[address] = cell

    def inspect(self, start: int, end: int) -> list[Cell]:
        return [self.cells[address] for address in range(start, end)]

    def close(self) -> None:
        self.cells.slots.clear()

    def _extend(self, top: int) -> None:
        """Every address is valid in a dictionary."""

    def _resize(self, start: int, old: int, new: int) -> None:
        for address in range(start + old, start + new):
            self.cells.slots[address] = None
        for address in range(start + new, start + old):
            del self.cells.slots[address]
