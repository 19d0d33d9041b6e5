"""What is asked of a queue. The defaults ask only for what all keyed queues share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Final, Literal, get_args

from xtreap.errors import InputError
from xtreap_spec.rep import Priority
from xtreap_stateful.conformance.calls import EXTRAS
from xtreap_stateful.core.rewrites import key_of, priority_of

Ties = Literal["any", "key", "fifo", "fifo-insert"]
Retired = Literal["avoid", "stay", "return"]
Priorities = Literal["int", "float"]

LEAST: Final = -(2**63)
MOST: Final = 2**63 - 1
_LONGEST_TIMEOUT: Final = 86_400


@dataclass(frozen=True)
class Contract:
    """Each field is the flag of the same name in docs/conformance.md. Raises InputError.

    A bound of None on the priority is the end of the signed 64-bit integers, or an infinity.
    """

    ties: Ties = "any"
    retired: Retired = "avoid"
    delete: bool = True
    min_key: int = LEAST
    max_key: int = MOST
    min_priority: Priority | None = None
    max_priority: Priority | None = None
    timeout: float = 5.0
    decrease: bool = True
    also: Sequence[str] = ()
    priorities: Priorities = "int"
    max_first: bool = False

    def __post_init__(self) -> None:
        _check_choice("ties", self.ties, get_args(Ties))
        _check_choice("retired", self.retired, get_args(Retired))
        _check_choice("priorities", self.priorities, get_args(Priorities))
        for name in ("delete", "decrease", "max_first"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be true or false, not {getattr(self, name)!r}")
        object.__setattr__(self, "also", _extras(self.also))
        _check_integers("key", self.min_key, self.max_key)
        _check_order("key", self.min_key, self.max_key)
        _check_order("priority", *self.priority_range)
        if type(self.timeout) not in (int, float) or not 0 < self.timeout <= _LONGEST_TIMEOUT:
            raise InputError(
                f"the timeout must be above 0 and at most {_LONGEST_TIMEOUT:,} seconds, "
                f"not {self.timeout!r}"
            )

    @cached_property
    def methods(self) -> tuple[str, ...]:
        """Those that are called."""
        return ("update", "extract_min", *(["delete"] if self.delete else []), *self.also)

    @cached_property
    def priority_range(self) -> tuple[Priority, Priority]:
        """The least and the greatest priority, in the priorities' own type."""
        least, most = self.min_priority, self.max_priority
        if self.priorities == "float":
            return _float_within(least, math.inf), _float_within(most, -math.inf)
        ends = LEAST if least is None else least, MOST if most is None else most
        _check_integers("priority", *ends)
        return ends

    def in_range(self, line: object) -> bool:
        """Whether the numbers of a single operation are among those that the queue takes."""
        key, priority = key_of(line), priority_of(line)
        least, most = self.priority_range
        if key is not None and not self.min_key <= key <= self.max_key:
            return False
        return priority is None or least <= priority <= most


def _check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def _extras(also: Sequence[str]) -> tuple[str, ...]:
    """In one order, so that the order in which they were named changes no run."""
    names = [name.strip() for name in also.split(",")] if isinstance(also, str) else list(also)
    for name in names:
        _check_choice("each method in also", name, EXTRAS)
    return tuple(name for name in EXTRAS if name in names)


def _check_integers(name: str, *bounds: object) -> None:
    for bound in bounds:
        if type(bound) is not int or not LEAST <= bound <= MOST:
            raise InputError(f"a bound on the {name} must be a signed 64-bit integer: {bound!r}")


def _check_order(name: str, least: Priority, most: Priority) -> None:
    if least > most:
        raise InputError(f"the least {name}, {least}, is above the greatest, {most}")


def _float_within(bound: Priority | None, inward: float) -> float:
    if bound is None:
        return -inward
    try:
        if type(bound) not in (int, float) or math.isnan(bound):
            raise OverflowError
    except OverflowError:
        raise InputError(f"a bound on the priority must be a float: {bound!r}") from None
    nearest = float(bound)
    outside = nearest < bound if inward > 0 else nearest > bound
    return math.nextafter(nearest, inward) if outside else nearest
