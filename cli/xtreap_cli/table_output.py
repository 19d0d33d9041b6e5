"""Prints a search's rows: as raw tab-separated data, or as CSV for a spreadsheet."""

import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from itertools import islice
from typing import Final

from xtreap.files.text import printable
from xtreap_cli.streams import write_data

Row = tuple[Hashable, float, Hashable]

_ROWS_AT_ONCE: Final = 2**14
# A spreadsheet takes a cell that starts so for a formula. The apostrophe marks one as text.
_SPECIAL: Final = tuple("=+-@'")


def print_tsv(rows: Iterable[Row], parents: bool) -> None:
    template = "{}\t{}\t{}\n" if parents else "{}\t{}\n"
    _print(template.format(*row) for row in rows)


def print_csv(rows: Iterable[Row], header: Sequence[str], is_ascii: bool) -> None:
    """Without a byte-order mark, Excel would read names that are not ASCII in a code page."""
    write_data(("" if is_ascii else "\ufeff") + ",".join(header) + "\n")
    _print(",".join(map(_cell, row[: len(header)])) + "\n" for row in rows)


def _cell(value: object) -> str:
    if not isinstance(value, str):
        return str(value)
    is_special = unicodedata.normalize("NFKC", value).lstrip().startswith(_SPECIAL)
    return '"' + "'" * is_special + printable(value).replace('"', '""') + '"'


def _print(lines: Iterable[str]) -> None:
    remaining = iter(lines)
    while text := "".join(islice(remaining, _ROWS_AT_ONCE)):
        write_data(text)
