"""Fits the calls of a trace and a contract to each other, before they are replayed."""

from dataclasses import replace
from typing import Final

from xtreap.errors import InputError
from xtreap_spec.operations import Delete
from xtreap_spec.rep import Priority
from xtreap_stateful.conformance.calls import (
    EXTRAS,
    Call,
    Check,
    Contains,
    IsEmpty,
    Len,
    method_of,
)
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.traces import Script
from xtreap_stateful.core import rewrites
from xtreap_stateful.core.batches import calls_of, lines_of
from xtreap_stateful.core.calls import PeekMin

_OBSERVERS: Final[tuple[Call, ...]] = (Check(), Len(), IsEmpty(), PeekMin())


def fitted(contract: Contract, script: Script) -> tuple[Contract, Script]:
    """The contract asks for each method in the trace, and for floats if it has any.

    Raises InputError, with the line.
    """
    for line, call in script:
        if isinstance(call, Delete) and not contract.delete:
            raise InputError(f"line {line}: the trace deletes, but the queue is said to have none")
    used = {method_of(call) for _, call in script}.intersection(EXTRAS)
    contract = replace(contract, also=[*contract.also, *used])
    if contract.priorities == "float" or first_float(script) is not None:
        contract = replace(contract, priorities="float")
        script = [(line, _with_floats(line, call)) for line, call in script]
    return contract, script


def first_float(script: Script) -> int | None:
    for line, call in script:
        if any(isinstance(rewrites.priority_of(part), float) for part in lines_of([call])):
            return line
    return None


def observed(contract: Contract, script: Script) -> Script:
    """After each call come those questions of `contract.also` that change nothing."""
    result = []
    for line, call in script:
        key = rewrites.key_of(call)
        questions = [*_OBSERVERS, *([] if key is None else [Contains(key)])]
        asked = [question for question in questions if method_of(question) in contract.also]
        result += [(line, each) for each in (call, *asked)]
    return result


def _with_floats(line: int, call: Call) -> Call:
    parts = lines_of([call])
    numbers = [old for old in map(rewrites.priority_of, parts) if old is not None]
    whole: dict[Priority, Priority] = {old: float(old) for old in numbers if type(old) is int}
    for old, new in whole.items():
        if old != new:
            raise InputError(f"line {line}: the priorities are floats, and no float is {old}")
    return next(calls_of(rewrites.replaced(parts, {}, whole)))[1] if whole else call
