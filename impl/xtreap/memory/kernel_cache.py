"""Numba's cache of compiled kernels, made to cost at most a compilation when it fails.

Numba has no public way to do this. pyproject.toml bounds its version, and `attach` fails loudly
if the parts that it needs have moved.
"""

import hashlib
import pickle
from contextlib import suppress
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.serialize import dumps


# Any, and the ignores, in all below: Numba's classes carry no annotations.
class _Checked(CompileResultCacheImpl):  # type: ignore[misc]
    """Machine code that is damaged would be run, so it is stored with a checksum."""

    def reduce(self, compiled: Any) -> Any:
        payload = dumps(super().reduce(compiled))
        return hashlib.sha256(payload).digest(), payload

    def rebuild(self, context: Any, stored: Any) -> Any:
        checksum, payload = stored
        if hashlib.sha256(payload).digest() != checksum:
            raise ValueError("a cached kernel is damaged")
        return super().rebuild(context, pickle.loads(payload))


class _Forgiving(FunctionCache):  # type: ignore[misc]
    _impl_class = _Checked

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            compiled = super().load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()
            return None
        # Two processes that save at once can leave an index that names the other's file.
        return compiled if compiled and compiled.signature.args == tuple(signature) else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # Saving reads the index first.
            super().save_overload(signature, compiled)


def attach(dispatcher: Any) -> None:
    if not hasattr(dispatcher, "_cache"):
        raise ImportError("this version of Numba has no Dispatcher._cache, which xtreap needs")
    with suppress(RuntimeError, OSError):  # No cache folder is writable.
        dispatcher._cache = _Forgiving(dispatcher.py_func)
