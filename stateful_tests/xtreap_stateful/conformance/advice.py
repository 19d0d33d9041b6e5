"""Says which flags would exclude a failure that may only be a misunderstanding."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any, Final

from xtreap.errors import InputError
from xtreap_spec.operations import Update
from xtreap_spec.rep import Priority
from xtreap_stateful.conformance.calls import Call
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.trials import TargetTrials
from xtreap_stateful.core import rewrites
from xtreap_stateful.core.batches import calls_of, lines_of
from xtreap_stateful.core.shrink import OutOfBudget

# The ranges that queues are commonly made for, from wide to narrow, as their flags spell them.
_RANGES: Final = (
    {"-2^63+1": 1 - 2**63, "2^63-2": 2**63 - 2},
    {"0": 0, "2^63-1": 2**63 - 1},
    {"-2^53": -(2**53), "2^53": 2**53},
    {"0": 0, "2^53": 2**53},
    {"-2^31": -(2**31), "2^31-1": 2**31 - 1},
    {"0": 0, "2^31-1": 2**31 - 1},
    {"-2^24": -(2**24), "2^24": 2**24},
    {"0": 0, "2^15-1": 2**15 - 1},
    {"0": 0, "99": 99},
)
_FINITE: Final = {"-1e308": -1e308, "1e308": 1e308}
_SPELLINGS: Final = {number: text for ends in (*_RANGES, _FINITE) for text, number in ends.items()}
_ANY_NUMBER: Final[dict[str, Any]] = {  # Any: the fields of a contract.
    name: getattr(Contract, name) for name in ("min_key", "max_key", "min_priority", "max_priority")
}
_PROBES: Final = 200


def order_advice(
    contract: Contract, calls: Sequence[Call], trials_under: Callable[[Contract], TargetTrials]
) -> list[str]:
    """For a queue that turns out to be right as a plain push, or in the other direction."""
    keys = [line.key for line in lines_of(calls) if isinstance(line, Update)]
    guesses = {}
    if contract.decrease and not contract.delete and len(set(keys)) < len(keys):
        guesses["If update is a plain push, say --no-decrease."] = replace(contract, decrease=False)
    if not contract.max_first and len(keys) == 2:
        guesses["If the greatest comes first, say --max-first."] = replace(contract, max_first=True)
    with suppress(OutOfBudget):
        return [text for text, guess in guesses.items() if _passes(trials_under(guess))]
    return []


def _passes(trials: TargetTrials) -> bool:
    with closing(trials):
        return next(trials.small_failures(_PROBES), None) is None


def range_advice(
    contract: Contract, calls: Sequence[Call], trials_under: Callable[[Contract], TargetTrials]
) -> list[str]:
    """For a failure that needs huge, negative or inexact numbers.

    It names the widest range in which small traces then pass, or else one without this trace.
    """
    lines = lines_of(calls)
    options = [each for each in _narrower(contract) if _excluded(each, lines)]
    needs = "may need"
    with suppress(OutOfBudget):
        if options:
            with closing(trials_under(replace(contract, **_ANY_NUMBER))) as trials:
                if trials.fails([call for _, call in calls_of(_ranked(lines))]):
                    return []
            needs = "needs"
        options = next(([each] for each in options if _passes(trials_under(each))), options)
    if not options:
        return []
    numbers = " and ".join(_excluded(options[0], lines))
    return [
        f"This failure {needs} a number such as {numbers}.",
        f"If your queue is not meant for those, exclude them with: {_flags(contract, options[0])}",
    ]


def _ranked(lines: list[rewrites.Step]) -> list[rewrites.Step]:
    """With small numbers in the same order."""
    keys = {key: rank for rank, key in enumerate(rewrites.keys_of(lines))}
    levels = {old: type(old)(rank) for rank, old in enumerate(rewrites.priorities_of(lines))}
    return rewrites.replaced(lines, keys, levels)


def _narrower(contract: Contract) -> Iterator[Contract]:
    if contract.priorities == "float":
        yield from _within(contract, ["priority"], *_FINITE.values())
    for ends in _RANGES:
        for nouns in (["key"], ["priority"], ["key", "priority"]):
            yield from _within(contract, nouns, *ends.values())


def _within(
    contract: Contract, nouns: list[str], least: Priority, most: Priority
) -> Iterator[Contract]:
    """The contract with its ranges cut to this one, unless nothing is left of them."""
    terms: dict[str, Any] = {}  # Any: the fields of a contract.
    for noun in nouns:
        low, high = (
            (contract.min_key, contract.max_key) if noun == "key" else contract.priority_range
        )
        ends = max(least, low), min(most, high)
        if noun == "priority" and isinstance(least, int):
            terms["priorities"] = "int"
            if ends[0] > ends[1]:
                return
            ends = math.ceil(ends[0]), math.floor(ends[1])
        terms[f"min_{noun}"], terms[f"max_{noun}"] = map(type(least), ends)
    with suppress(InputError):
        yield replace(contract, **terms)


def _excluded(contract: Contract, lines: list[rewrites.Step]) -> list[str]:
    """A key and a priority of the trace that the contract has no room for."""
    least, most = contract.priority_range
    keys = [
        key for key in rewrites.keys_of(lines) if not contract.min_key <= key <= contract.max_key
    ]
    priorities = [
        number
        for number in map(rewrites.priority_of, lines)
        if number is not None
        and (not least <= number <= most or (contract.priorities == "int" and _is_inexact(number)))
    ]
    return [f"the key {key}" for key in keys[:1]] + [f"the priority {p}" for p in priorities[:1]]


def _is_inexact(number: Priority) -> bool:
    return number != int(number) or str(number) == "-0.0"


def _flags(old: Contract, new: Contract) -> str:
    names = ("min-key", "max-key", "min-priority", "max-priority")
    before = old.min_key, old.max_key, *old.priority_range
    after = new.min_key, new.max_key, *new.priority_range
    flags = [f"--priorities {new.priorities}"] if new.priorities != old.priorities else []
    for name, was, now in zip(names, before, after, strict=True):
        if was != now:
            flags.append(f"--{name}={_SPELLINGS.get(now, now)}")
    return " ".join(flags)
