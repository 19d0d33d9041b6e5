"""The form of a contract. Its parts are Python expressions, kept as text.

CPython evaluates them at a call, and `xtreap prove` translates the same text for Z3. They see the
kernel's parameters, the names in the kernel's module, and all that the modules here define.
"""

import pkgutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Final

from xtreap.kernels.cells import Cell

Kernel = Callable[..., object]
# Every range of addresses in a contract must lie below this.
ADDRESSES: Final = 2**48


@dataclass(frozen=True, eq=False)
class Contract:
    """If `requires` holds, the kernel ends, no integer leaves 64 bits, and `ensures` holds.

    It stores only in the ranges `writes`, loads only there and in `reads`, and does either at most
    `accesses` times. A range is a pair (start, end). `where` defines names from the state at the
    call. In `ensures` a parameter has its value at the call, but `cells` is the memory afterwards
    and `old` the memory before.

    `example` is a call that meets the precondition: the cells from address 0, and the arguments.
    """

    claim: str
    example: tuple[Sequence[Cell], tuple[object, ...]]
    where: str = ""
    requires: str = ""
    reads: str = ""
    writes: str = ""
    ensures: str = ""
    accesses: str = ""


@cache
def _modules(package: str) -> dict[str, dict[str, object]]:
    listed = pkgutil.iter_modules(import_module(package).__path__)
    return {each.name: vars(import_module(f"{package}.{each.name}")) for each in listed}


def namesake(kernel: Kernel, package: str) -> object:
    """What a package has under the module's name and the name of one of the library's kernels."""
    home, _, module = kernel.__module__.rpartition(".")
    is_ours = f"{home}.contracts" == __package__
    return _modules(package).get(module, {}).get(kernel.__name__) if is_ours else None


def contract_of(kernel: Kernel) -> Contract | None:
    found = namesake(kernel, __package__)
    return found if isinstance(found, Contract) else None


def names_in(package: str, but: type) -> dict[str, object]:
    everything = (pair for module in _modules(package).values() for pair in module.items())
    return {name: value for name, value in everything if not isinstance(value, but)}


def vocabulary(kernel: Kernel) -> dict[str, object]:
    """The global names in the kernel's contract."""
    return names_in(__package__, but=Contract) | kernel.__globals__
