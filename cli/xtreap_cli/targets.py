"""The flags that name someone else's queue and say what is asked of it."""

import argparse
import math
import re
import shlex
from collections.abc import Collection
from contextlib import suppress
from dataclasses import fields, replace
from typing import get_args

from xtreap.errors import InputError
from xtreap_stateful.conformance.calls import EXTRAS
from xtreap_stateful.conformance.contract import Contract, Priorities, Retired, Ties
from xtreap_stateful.conformance.subject import TargetSubject
from xtreap_stateful.conformance.target import Program, PythonTarget, Target


def add_arguments(parser: argparse.ArgumentParser, ranges: bool) -> None:
    choice = parser.add_argument_group("your own queue").add_mutually_exclusive_group()
    choice.add_argument(
        "--target",
        metavar="MODULE:FACTORY",
        help="a Python factory for objects with update, delete and extract_min",
    )
    choice.add_argument(
        "--exec",
        metavar="COMMAND",
        help="a program that speaks the line protocol; no shell is used",
    )
    group = parser.add_argument_group("what is asked of your queue")
    group.add_argument(
        "--ties",
        choices=get_args(Ties),
        help="the order among equal priorities: any (default), by key, by when the priority was "
        "set (fifo), or by when the key was inserted (fifo-insert)",
    )
    group.add_argument(
        "--retired",
        choices=get_args(Retired),
        help="an update to a key that was extracted or deleted: is never made (avoid, default), "
        "has no effect (stay), or inserts it again (return)",
    )
    group.add_argument(
        "--no-delete", dest="delete", action="store_const", const=False, help="it has no delete"
    )
    group.add_argument(
        "--no-decrease",
        dest="decrease",
        action="store_const",
        const=False,
        help="update is a plain push: it is never sent for a key that is in the queue",
    )
    group.add_argument(
        "--also",
        type=lambda text: [name.strip() for name in text.split(",")],
        action="extend",
        metavar="NAME,...",
        help=f"exercise these methods too: {', '.join(EXTRAS)}",
    )
    group.add_argument(
        "--priorities",
        choices=get_args(Priorities),
        help="64-bit integers (default), or floats with neighbours, infinities and both zeros",
    )
    group.add_argument(
        "--max-first",
        action="store_const",
        const=True,
        help="the greatest priority comes out first, and update only raises",
    )
    group.add_argument(
        "--timeout",
        type=float,
        metavar="SECONDS",
        help=f"the wait for an answer that counts as a hang (default: {Contract.timeout:g})",
    )
    if ranges:
        for noun in ("key", "priority"):
            for end, word, default in (("min", "least", "-2^63"), ("max", "greatest", "2^63-1")):
                summary = f"the {word} {noun} (default: {default})"
                summary += "; for floats, an infinity" * (noun == "priority")
                group.add_argument(f"--{end}-{noun}", type=_bound, metavar="N", help=summary)


def subject(arguments: argparse.Namespace) -> TargetSubject | None:
    """The queue that the flags name, with what they ask of it. None stands for our own."""
    named = target(arguments)
    return None if named is None else TargetSubject(named, contract(arguments, Contract()))


def naming_flag(arguments: argparse.Namespace) -> str:
    """The flag that named the queue, after a space and quoted for a shell."""
    values = {flag: getattr(arguments, flag) for flag in ("target", "exec")}
    return "".join(f" --{flag} {shlex.quote(value)}" for flag, value in values.items() if value)


def target(arguments: argparse.Namespace, ours: Collection[str] = ()) -> Target | None:
    """None stands for our own queue, which takes only the flags in `ours`."""
    if arguments.target is not None:
        return PythonTarget(arguments.target)
    if arguments.exec is not None:
        return Program(arguments.exec)
    for name in (name for name in _given(arguments) if name not in ours):
        raise InputError(
            f"{flag_of(name)} describes your own queue; name it with --target or --exec"
        )
    return None


def flag_of(name: str) -> str:
    return f"--no-{name}" if name in ("delete", "decrease") else f"--{name.replace('_', '-')}"


def contract(arguments: argparse.Namespace, base: Contract) -> Contract:
    """`base`, but for the flags that were given."""
    return replace(base, **{name: getattr(arguments, name) for name in _given(arguments)})


def _given(arguments: argparse.Namespace) -> list[str]:
    names = [field.name for field in fields(Contract)]
    return [name for name in names if getattr(arguments, name, None) is not None]


def _bound(text: str) -> float:
    if match := re.fullmatch(r"(-?)(\d{1,30})(?:\^(\d{1,2})([+-]\d{1,30})?)?", text):
        power: int = int(match[2]) ** int(match[3] or 1)
        return (-power if match[1] else power) + int(match[4] or 0)
    with suppress(ValueError):
        if not math.isnan(number := float(text)):
            return number
    raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 1000, 2^31-1 or 1e308")
