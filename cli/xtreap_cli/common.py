"""Exit codes, argument types and the progress bar that the subcommands share."""

import argparse
import math
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Final

from tqdm import tqdm

from xtreap_cli.exits import BAD_INPUT, HOLDS, INTERRUPTED, UNDECIDED, VIOLATION
from xtreap_cli.streams import for_drawing

__all__ = [
    "BAD_INPUT",
    "HOLDS",
    "INTERRUPTED",
    "SHRINKING_SHARE",
    "UNDECIDED",
    "VIOLATION",
    "byte_count",
    "positive_int",
    "positive_seconds",
    "progress",
]

# Shrinking gets the time that is left, and at least this share of all the time.
SHRINKING_SHARE: Final = 1 / 4


def positive_int(text: str) -> int:
    """A whole number from 1, written in full or as a power such as 2^20."""
    base, caret, exponent = text.partition("^")
    try:
        power = int(exponent) if caret else 1
        value: int = int(base) ** power if 0 <= power < 64 and int(base) > 0 else 0
    except ValueError:
        value = 0
    if not 0 < value < 2**63:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 2^63 - 1")
    return value


def positive_seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds > 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0")
    return seconds


def byte_count(text: str) -> int:
    """As `positive_int`, or with a unit: 512M, 512MB and 512MiB are all 512 · 2^20."""
    if found := re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]{1,9})?) ?([kmgt])(?:i?b)?", text.lower()):
        return int(float(found[1]) * 1024 ** (1 + "kmgt".index(found[2])))
    try:
        return positive_int(text)
    except argparse.ArgumentTypeError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 512M or 2G") from None


@contextmanager
def progress(label: str, unit: str) -> Iterator[Callable[[int, int], None]]:
    """Yield `report(done, total)`, which draws a bar on standard error after half a second."""
    interval = 0.2 if sys.stderr.isatty() else 10.0
    with tqdm(
        desc=label,
        file=for_drawing(),
        unit=unit,
        unit_scale=True,
        leave=False,
        delay=0.5,
        mininterval=interval,
    ) as bar:

        def report(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield report
