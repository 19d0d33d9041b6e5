"""Compiles kernels with Numba, and tells it what `load` and `store` mean on real memory.

Compiled cells are a flat array of words, or that array with the cache simulator's two.
"""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

from xtreap.kernels.cells import KERNELS, load, store
from xtreap.memory.lru import touch

# Any: a dispatcher has its kernel's signature, and Numba's own types carry no annotations.
Dispatcher = Callable[..., Any]

# No kernel allocates, so reference counting is off; no kernel divides by zero, so that check is.
# `_nrt` is private: pyproject.toml bounds Numba's version, and Numba refuses an unknown option.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


class _Dispatchers(dict[Callable[..., object], Dispatcher]):
    """Maps a kernel to its compiled form. Numba is imported at the first look-up."""

    registered = 0

    def __missing__(self, function: Callable[..., object]) -> Dispatcher:
        from numba import njit
        from numba.extending import register_jitable

        from xtreap.memory import kernel_cache

        if not self.registered:
            _define_access()
        for listed in KERNELS[self.registered :]:
            register_jitable(**_OPTIONS)(listed)
        self.registered = len(KERNELS)
        # A pager's thread must be able to run beside a kernel.
        dispatcher = njit(nogil=True, **_OPTIONS)(_stamped(function))
        kernel_cache.attach(dispatcher)
        self[function] = dispatcher
        return self[function]


COMPILED = _Dispatchers()


def _stamped(function: Callable[..., object]) -> Callable[..., object]:
    """A twin whose name, and so its cache file's, changes with any kernel that it may call.

    Numba watches only a function's own file, and would run old callees after an upgrade.
    """
    twin = FunctionType(function.__code__, function.__globals__, argdefs=function.__defaults__)
    packages = dict.fromkeys(["xtreap", function.__module__.partition(".")[0]])
    twin.__qualname__ = "_".join([function.__qualname__, *map(_digest, packages)])
    return twin


@cache
def _digest(package: str) -> str:
    """Of the package's files that define kernels, `load` and `store`."""
    digest = hashlib.sha256()
    for folder in getattr(sys.modules.get(package), "__path__", ()):
        for path in sorted(Path(folder).rglob("*.py")):
            source = path.read_bytes()
            if b"@kernel" in source or b"KERNELS" in source:
                digest.update(source)
    return digest.hexdigest()[:12]


def _define_access() -> None:
    from numba import types, uint64
    from numba.extending import overload

    # Any, in all below: Numba passes its types to the outer functions and values to the inner ones,
    # and demands equal signatures. An unsigned index spares the test for a negative one.
    def compile_load(cells: Any, address: Any) -> Any:
        def direct(cells: Any, address: Any) -> Any:
            return cells[uint64(2 * address)], cells[uint64(2 * address + 1)]

        def traced(cells: Any, address: Any) -> Any:
            touch(cells[1], cells[2], address, 0)
            return load(cells[0], address)

        return direct if isinstance(cells, types.Array) else traced

    def compile_store(cells: Any, address: Any, cell: Any) -> Any:
        def direct(cells: Any, address: Any, cell: Any) -> Any:
            cells[uint64(2 * address)] = cell[0]
            cells[uint64(2 * address + 1)] = cell[1]

        def traced(cells: Any, address: Any, cell: Any) -> Any:
            touch(cells[1], cells[2], address, 1)
            store(cells[0], address, cell)

        return direct if isinstance(cells, types.Array) else traced

    overload(load, jit_options=_OPTIONS)(compile_load)
    overload(store, jit_options=_OPTIONS)(compile_store)
