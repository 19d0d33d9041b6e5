"""NetworkX's edge lists, where each row ends in a dictionary such as `{'weight': 4}`."""

import ast
import re
import warnings
from dataclasses import replace
from itertools import islice
from typing import Final

from xtreap.files.numbers import is_number
from xtreap.files.options import Format
from xtreap.files.tables.headings import is_header, is_name
from xtreap.files.tables.rows import DELIMITERS, loose_split
from xtreap.files.text import Block, FilePath, fault, quote

_ROW: Final = re.compile(r"""([^{]*[ \t,;|])("?)(\{(?:['"0-9].*)?\})\2[ \t,;|]*""")
_SIMPLE: Final = re.compile(r"\{(?:'(\w+)': ([-+.e0-9]+))?\}")
_WRAPPED: Final = re.compile(r"[\w.]+\('?([^()']*)'?\)")  # np.float64(2.5), Decimal('2.5')


def attributes_column(head: Block, options: Format) -> int | None:
    """The dictionaries' position from 1: after the ends and, in a multigraph, the key."""
    lines = (text for _, text in head.lines() if not options.is_comment(text))
    sample = list(islice(lines, 30))
    rows = [row for text in sample if (row := _ROW.fullmatch(text))]
    if not rows or (len(rows) < 2 and len(sample) > 3):
        return None
    if any(is_header(loose_split(sample[0], mark)) for mark in DELIMITERS):
        return None
    before = {sum(map(bool, loose_split(rows[0][1], mark))) for mark in DELIMITERS}
    if 2 in before:
        return 3
    return 4 if 3 in before and any("'weight'" in row[3] for row in rows) else None


class Attributes:
    """Puts each row's weight in the place of its dictionary. `options` read the result."""

    def __init__(self, path: FilePath, options: Format, column: int) -> None:
        self._path = path
        self._asked = is_name(options.weight_column)
        self._key = str(options.weight_column) if self._asked else "weight"
        self._numeric: dict[str, None] = {}
        self._found = False
        self.options = replace(
            options,
            source_column=options.source_column or (2 if options.target_column in (1, "1") else 1),
            target_column=options.target_column or (1 if options.source_column in (2, "2") else 2),
            weight_column=None if options.unweighted else column,
            decimal=".",
        )

    def resolve(self, block: Block) -> Block:
        lines = block.text.split("\n")
        for at, text in enumerate(lines):
            if "{" in text and not self.options.is_comment(text):
                row = _ROW.fullmatch(text)
                values = row and _values(row[3].replace('""', '"') if row[2] else row[3])
                if row is None or values is None:
                    cause = f"the attributes {quote(text[text.index('{') :])} cannot be read"
                    raise fault(self._path, block.line + at, cause)
                self._found |= self._key in values
                if not self._found and len(self._numeric) < 20:
                    self._numeric |= {key: None for key in values if is_number(values[key])}
                lines[at] = row[1] + re.sub(r"[^\w.+-]", "_", values.get(self._key, "1"))
        return block._replace(text="\n".join(lines))

    def doubt(self) -> str | None:
        """After the last block: why the weights are unknown. Raises if those asked for are."""
        others = ", ".join(map(quote, self._numeric))
        cause = f"no edge has the attribute {self._key!r}" + (
            others and f", but some have {others}"
        )
        if self._asked and not self._found:
            raise fault(self._path, None, cause)
        if self._found or not others or self.options.unweighted:
            return None
        return str(fault(self._path, None, f"{cause}; give --weight-column or --unweighted"))


def _values(text: str) -> dict[str, str] | None:
    """The text of each value. Nothing is evaluated."""
    if simple := _SIMPLE.fullmatch(text):
        return {simple[1]: simple[2]} if simple[1] else {}
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    if not isinstance(tree, ast.Dict):
        return None
    data, values = text.encode(), {}
    for key, value in zip(tree.keys, tree.values, strict=True):
        if isinstance(key, ast.Constant):
            written = data[value.col_offset : value.end_col_offset].decode()
            wrapped = _WRAPPED.fullmatch(written)
            values[str(key.value)] = wrapped[1] if wrapped else written.strip("'\"") or "''"
    return values
