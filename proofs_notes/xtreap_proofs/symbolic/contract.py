"""A contract is a function that draws inputs, calls shipped code and states what must hold.

    @contract(runs.copy, sizes=[(0,), (4,)], deep=[(8,)])
    def copy(given: Given, length: int) -> None:
        '''The first paragraph is the claim.'''
        ...

It runs once for each tuple of sizes. Any exception refutes it; none is ever expected or ignored.
"""

import pkgutil
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from importlib import import_module
from itertools import product
from typing import Final, NamedTuple, TypeVar

from xtreap.kernels.cells import INT_MAX, INT_MIN, Cell
from xtreap_proofs import contracts
from xtreap_proofs.symbolic.logic import keys_ascend

Sizes = tuple[int, ...]
Code = Callable[..., object]
Body = TypeVar("Body", bound=Callable[..., None])
# The note of a contract that replaces `table.home`.
ANY_HASH: Final = "any hash function"


class Broken(Exception):
    """A postcondition is false."""


def ensure(condition: bool, what: str) -> None:
    """State a postcondition."""
    if not condition:
        raise Broken(what)


class Given(ABC):
    """The source of a contract's inputs: symbolic on a path, concrete when that is replayed."""

    concrete: bool

    @abstractmethod
    def integer(self) -> int:
        """Any integer. Use it in comparisons and sums; hashing or indexing would enumerate it."""

    @abstractmethod
    def key(self) -> int:
        """Any integer, for code that keeps it in a dict or set. It compares only with its like."""

    @abstractmethod
    def assume(self, condition: bool) -> None:
        """State a precondition."""

    @abstractmethod
    def cell(self, first: int, second: int) -> Cell: ...

    def between(self, low: int, high: int) -> int:
        value = self.integer()
        self.assume((low <= value) & (value <= high))
        return value

    def choice(self, count: int) -> int:
        """A plain int in `range(count)`, with a path for each. It may serve as an index."""
        value = self.between(0, count - 1)
        return next(option for option in range(count) if value == option)

    def element(self, *, words: bool = False) -> Cell:
        """Any (priority, key). Code that uses LOWEST or HIGHEST needs 64-bit `words`."""
        if words:
            return self.cell(self.between(INT_MIN, INT_MAX), self.between(INT_MIN, INT_MAX))
        return self.cell(self.integer(), self.integer())

    def elements(self, count: int, *, words: bool = False) -> list[Cell]:
        return [self.element(words=words) for _ in range(count)]

    def sorted_run(self, count: int, *, words: bool = False) -> list[Cell]:
        """Elements with strictly ascending keys."""
        run = self.elements(count, words=words)
        self.assume(keys_ascend(run))
        return run


class Contract(NamedTuple):
    body: Callable[..., None]
    subjects: tuple[Code, ...]
    sizes: tuple[Sizes, ...]
    deep: tuple[Sizes, ...]
    note: str
    search: tuple[int, int] | None

    @property
    def name(self) -> str:
        return f"{self.body.__module__.rpartition('.')[2]}.{self.body.__name__}"


_CONTRACTS: list[Contract] = []


def contract(
    *subjects: Code,
    sizes: Iterable[Sizes] = ((),),
    deep: Iterable[Sizes] = (),
    note: str = "",
    search: tuple[int, int] | None = None,
) -> Callable[[Body], Body]:
    """Register a contract on `subjects`, each of which must be seen to run.

    `deep` has the further sizes of `--deep`, and `note` any limit of scope besides the sizes. One
    that cannot be exhausted is a `search` of so many paths for each size: (by default, deep).
    """

    def register(body: Body) -> Body:
        _CONTRACTS.append(Contract(body, subjects, tuple(sizes), tuple(deep), note, search))
        return body

    return register


def up_to(*most: int, total: int | None = None) -> list[Sizes]:
    """All tuples of sizes from 0 to `most`, whose sum is at most `total` if that is given."""
    every = product(*(range(size + 1) for size in most))
    return [sizes for sizes in every if total is None or sum(sizes) <= total]


def all_contracts() -> list[Contract]:
    for module in pkgutil.iter_modules(contracts.__path__):
        import_module(f"{contracts.__name__}.{module.name}")
    shipped = [each for each in _CONTRACTS if each.body.__module__.startswith(contracts.__name__)]
    return sorted(shipped, key=lambda each: each.body.__module__)
