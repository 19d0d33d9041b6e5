"""Runs a kernel with CPython, and holds the run against the whole of its contract."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from types import CodeType, FrameType

from xtreap.kernels.cells import KERNELS, Cell
from xtreap.kernels.contracts import check
from xtreap.kernels.contracts.check import BrokenContract
from xtreap.kernels.contracts.contract import Contract, Kernel, contract_of
from xtreap.kernels.contracts.predicates import NOWHERE, Traced

MOST_ACCESSES = 10**6


def _traced(cell: Cell, origin: int) -> Cell:
    traced = Traced(cell)
    traced.origin = origin
    return traced


class _Cells(dict[int, Cell]):
    """A cell is given its origin when it is first read."""

    def __init__(self, slots: Mapping[int, Cell | None]) -> None:
        self.slots = slots

    def __missing__(self, address: int) -> Cell:
        cell = self.slots.get(address)
        if cell is None:
            raise IndexError(f"read of address {address}, which holds nothing")
        return _traced(cell, address)


class _Watched:
    def __init__(self, cells: _Cells, reads: list[check.Range], writes: list[check.Range]) -> None:
        self.cells, self.reads, self.writes = cells, reads + writes, writes
        self.accesses = 0

    def __getitem__(self, address: int) -> Cell:
        self._note("load", address, self.reads)
        return self.cells[address]

    def __setitem__(self, address: int, cell: Cell) -> None:
        self._note("store", address, self.writes)
        self.cells[address] = cell

    def _note(self, kind: str, address: int, ranges: list[check.Range]) -> None:
        self.accesses += 1
        if self.accesses > MOST_ACCESSES:
            raise BrokenContract(f"no end after {MOST_ACCESSES} accesses")
        if not any(start <= address < end for start, end in ranges):
            raise BrokenContract(f"a {kind} at {address}, outside {ranges}")


def trial(
    kernel: Kernel, contract: Contract, slots: Mapping[int, Cell | None], given: Sequence[object]
) -> None:
    """Raise if the call, or what the kernel does, breaks the contract. `slots` is not changed."""
    labels = iter(range(NOWHERE - 1, -100, -1))
    arguments = [_traced(each, next(labels)) if isinstance(each, tuple) else each for each in given]
    memory = [_Cells(slots)] if kernel.__code__.co_varnames[:1] == ("cells",) else []
    check.check_call(kernel, contract, slots, arguments)
    names = check.bind(kernel, contract, [*memory, *arguments])
    reads, writes = (
        check.value(check.ranges(each), names) for each in (contract.reads, contract.writes)
    )
    watched = _Watched(_Cells(slots), reads, writes)
    result = kernel(watched, *arguments) if memory else kernel(*arguments)
    # A copy, so that the functions defined by `where` go on seeing the state at the call.
    after = names | {"cells": watched.cells, "result": result, "accesses": watched.accesses}
    check.demand(kernel, "ensures", contract.ensures, after)
    if contract.accesses:
        check.demand(kernel, "ensures", f"accesses <= ({contract.accesses})", after)


@contextmanager
def watching(called: set[CodeType], trials: bool = True) -> Iterator[None]:
    """Note each function that runs. Give each interpreted call of a kernel a trial beforehand."""
    kernels = {each.__code__: each for each in KERNELS if trials and contract_of(each)}

    def note(frame: FrameType, event: str, argument: object) -> None:
        code = frame.f_code
        called.add(code)
        if event == "call" and (kernel := kernels.get(code)) and (contract := contract_of(kernel)):
            given = {name: frame.f_locals[name] for name in code.co_varnames[: code.co_argcount]}
            slots = given.pop("cells").slots if "cells" in given else {}
            trial(kernel, contract, slots, list(given.values()))

    previous = sys.getprofile()
    sys.setprofile(note)
    try:
        yield
    finally:
        sys.setprofile(previous)
