"""Plants a fault in the real code at run time, to show that a machine catches it.

A fault wraps one function: it gets the original, and then the original's arguments. Plant it only
under the plain memory, where kernels are interpreted.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any
from unittest import mock

# Any: the wrapped functions have all kinds of signature, and a wrapper passes on what it is given.
Real = Callable[..., Any]


@dataclass(frozen=True)
class Fault:
    owner: object
    attribute: str
    wrapper: Callable[..., object]

    def planted(self) -> AbstractContextManager[object]:
        real = getattr(self.owner, self.attribute)
        return mock.patch.object(self.owner, self.attribute, lambda *a: self.wrapper(real, *a))


class Faults(dict[str, Fault]):
    """A subject's faults, by the names of their wrappers."""

    def wraps(self, owner: object, attribute: str) -> Callable[[Callable[..., object]], None]:
        def register(wrapper: Callable[..., object]) -> None:
            self[wrapper.__name__] = Fault(owner, attribute, wrapper)

        return register
