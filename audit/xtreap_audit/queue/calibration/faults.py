"""Generates faults that change what the queue costs. The auditor's own geometry stays true."""

import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import lru_cache, partial
from types import FunctionType
from typing import Any, Final, NamedTuple, TypeVar
from unittest.mock import patch

from xtreap.kernels import kills, order, runs
from xtreap.memory.simulated import SimulatedMemory
from xtreap.structure import base_case, batch, buffer, head, level, pull, spine, workspace
from xtreap.structure.geometry import BufferSizes, Geometry, LevelSizes, Shape
from xtreap_audit.queue.analysis.scans import KERNELS

FACTORS: Final = tuple(Fraction(2) ** power for power in (-4, -2, -1, 1, 2, 4))
BUFFERS: Final = ("top buffer", "middle buffer", "bottom buffer")
LEVELS: Final = ("upper level", "lower level")
# These change no cell of their input but those in the range of their first two arguments.
SCANS: Final = (*KERNELS, kills.stamp, kills.advance, runs.seek, runs.fill, order.quickselect)


Sizes = TypeVar("Sizes", BufferSizes, LevelSizes)


class Fault(NamedTuple):
    """The queue is built with `geometry`, and runs while `planted()` is open."""

    name: str
    geometry: Geometry
    planted: Callable[[], AbstractContextManager[None]] = nullcontext


def size_faults(true: Geometry) -> Iterator[Fault]:
    """Each fraction of the geometry, and each size that it gives to one kind of part."""
    values = {field.name: getattr(true, field.name) for field in fields(true)}
    sizes = [("base case", name) for name in ("fill", "front", "capacity")]
    sizes += [(part, name) for part in BUFFERS for name in ("fill", "rear")]
    sizes += [(part, name) for part in LEVELS for name in LevelSizes._fields if name != "sub"]
    for factor in FACTORS:
        for name, value in values.items():
            scaled = _scaled(value, factor) if name == "lam" else float(value * factor)
            try:
                yield Fault(f"{name} × {factor}", Geometry(**values | {name: scaled}))
            except ValueError:
                continue  # The geometry itself refuses it.
        for part, name in [*sizes, ("subtreap", "capacity")]:
            skewed = _Skewed(**values, part=part, size=name, factor=factor)
            yield Fault(f"{part}: {name} × {factor}", skewed)


def constant_faults(true: Geometry) -> Iterator[Fault]:
    """Each number from 2 up that is written in the code of a step."""
    for module in (buffer, level, pull, base_case, spine, head):
        owners = [module, *filter(inspect.isclass, vars(module).values())]
        members = (member for owner in owners for member in vars(owner).values())
        for function in filter(inspect.isfunction, members):
            if function.__module__ == module.__name__:
                for old in (c for c in function.__code__.co_consts if type(c) is int and c > 1):
                    for new in sorted({_scaled(old, factor) for factor in FACTORS}):
                        name = f"{function.__qualname__}: {new} for {old}"
                        yield Fault(name, true, partial(_replaced, function, old, new))


def scan_faults(true: Geometry, sites: set[str]) -> Iterator[Fault]:
    """Each scan done twice, at each of the places from which it is called."""
    for site in sorted(sites):
        yield Fault(f"{site} twice", true, partial(doubling, site.__eq__))


@contextmanager
def doubling(chosen: Callable[[str], object]) -> Iterator[None]:
    """`chosen` gets the name of each scan's site, and says whether to do it twice."""
    real = SimulatedMemory.call

    # It stands in for `call`, whose arguments differ from kernel to kernel.
    def call(memory: SimulatedMemory, kernel: Callable[..., Any], /, *given: Any) -> object:
        if kernel in SCANS and chosen(f"{kernel.__name__} in {_caller()}"):
            cells = memory.inspect(*given[:2])
            real(memory, kernel, *given)
            if cells and memory.inspect(*given[:2]) != cells:
                memory._array[given[0] : given[1]] = cells
        return real(memory, kernel, *given)

    with patch.object(SimulatedMemory, "call", call):
        yield


def _caller() -> str:
    """The step that a kernel is called for, past the helpers that all steps share."""
    frame = sys._getframe(2)
    helpers = (workspace.__name__, batch.__name__, "xtreap_audit")
    while frame.f_globals["__name__"].startswith(helpers) and frame.f_back:
        frame = frame.f_back
    return frame.f_code.co_qualname


@contextmanager
def _replaced(function: FunctionType, old: int, new: int) -> Iterator[None]:
    code = function.__code__
    constants = tuple(new if type(c) is int and c == old else c for c in code.co_consts)
    function.__code__ = code.replace(co_consts=constants)
    try:
        yield
    finally:
        function.__code__ = code


def _scaled(size: float, factor: Fraction) -> int:
    return max(1, int(size * factor))


@dataclass(frozen=True)
class _Skewed(Geometry):
    part: str = ""
    size: str = ""
    factor: Fraction = Fraction(1)

    @lru_cache(maxsize=1024)  # noqa: B019 (a geometry is a small value)
    def shape(self, x: int) -> Shape:
        true = Geometry(**{field.name: getattr(self, field.name) for field in fields(Geometry)})
        return self._skew(true.shape(x))

    def chain(self, position: int) -> Shape:
        """No size of one treap changes which treap comes next."""
        true = Geometry(**{field.name: getattr(self, field.name) for field in fields(Geometry)})
        return self.shape(true.chain(position).x)

    def _skew(self, shape: Shape) -> Shape:
        sub = shape.sub and self._skew(shape.sub)
        if sub and sub.sub and self.part == "subtreap":
            sub = sub._replace(capacity=_scaled(sub.capacity, self.factor))
        if not sub and self.part == "base case" and self.size == "capacity":
            return shape._replace(capacity=_scaled(shape.capacity, self.factor))
        names = BUFFERS if sub else ("base case",)
        buffers = tuple(map(self._changed, names, shape.buffers))
        levels = (each._replace(sub=sub) for each in shape.levels if sub)
        return shape._replace(
            buffers=buffers, levels=tuple(map(self._changed, LEVELS, levels)), sub=sub
        )

    def _changed(self, part: str, sizes: Sizes) -> Sizes:
        if part != self.part:
            return sizes
        scaled: Any = _scaled(
            getattr(sizes, self.size), self.factor
        )  # The field is named by a text.
        return sizes._replace(**{self.size: scaled})
