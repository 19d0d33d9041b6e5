"""The names in a table's two vertex columns: integers for as long as all are, and then text."""

import io
import marshal
from collections.abc import Sequence
from contextlib import closing
from decimal import Decimal
from itertools import chain, repeat
from tempfile import TemporaryFile

import numpy as np

from xtreap.files import spelling
from xtreap.files.arcs import ArcList, Arcs, Spool, Weights
from xtreap.files.numbers import FINITE
from xtreap.files.text import FilePath, fault, quote
from xtreap.memory.base import Words


class Names:
    """Appends arcs to `graph`. Once a name is no integer, every name has a number in `texts`.

    With `literal`, names are taken as they stand, and none is thought to be a mistake.
    """

    def __init__(self, path: FilePath, graph: ArcList, literal: bool) -> None:
        self.texts: dict[str, int] | None = None
        self._path = path
        self._graph = graph
        self._literal = literal
        self._spellings: dict[Decimal | str, str] = {}
        self._missing: tuple[int | None, str] | None = None
        # If a later name is text, then 7.0 is text too. So the chunks that were spelt like that
        # are kept as they stood, and known by the number of arcs before them.
        directory = graph.arcs.directory
        self._as_floats = io.BytesIO() if directory is None else TemporaryFile(dir=directory)  # noqa: SIM115
        self._float_chunks: set[int] = set()

    def close(self) -> None:
        self._as_floats.close()

    def add(
        self, sources: list[str], targets: list[str], weights: Weights | None, lines: Sequence[int]
    ) -> None:
        names = list(chain.from_iterable(zip(sources, targets, strict=True)))
        ends = spelling.integers(names, lenient=False) if self.texts is None else None
        if ends is None and self.texts is None and not self._literal:
            ends = spelling.integers(names, lenient=True)
            if ends is not None:
                self._float_chunks.add(self._graph.arcs.count)
                marshal.dump((" ".join(names), list(lines)), self._as_floats)
        if ends is None:
            if self.texts is None:
                self._switch_to_text()
            ends = self._numbers(names, lines)
        self._graph.arcs.append(Arcs(ends[::2], ends[1::2], weights))

    def _numbers(self, names: list[str], lines: Sequence[int | None]) -> Words:
        """`names` has a source and a target for each line."""
        texts = self.texts = self.texts or {}
        ends = np.fromiter(map(texts.get, names, repeat(-1)), np.int64, len(names))
        for at in np.flatnonzero(ends < 0).tolist():
            if names[at] not in texts:
                self._check(names[at], lines[at // 2])
            ends[at] = texts.setdefault(names[at], len(texts))
        return ends

    def __contains__(self, name: str) -> bool:
        if self.texts is not None:
            return name in self.texts
        number = spelling.integers([name], lenient=False)
        return number is not None and any(
            number[0] in arcs.sources or number[0] in arcs.targets for arcs in self._graph.arcs
        )

    def finish(self) -> None:
        """Put text names in ascending order."""
        if self.texts is not None:
            ordered = sorted(self.texts, key=spelling.order)
            self._graph.labels = np.array(ordered, dtype=object)
            self._graph.ranks = np.argsort(_look_up(self.texts, ordered))
            if not self._literal:
                self._report_oddities(ordered)

    def _report_oddities(self, names: list[str]) -> None:
        words = [name for name in names if not FINITE.fullmatch(name)]
        if words and 2 * len(words) < len(names):
            if self._missing is not None:
                line, name = self._missing
                cause = (
                    f"among numbers, {quote(name)} looks like a missing vertex; see --text-names"
                )
                raise fault(self._path, line, cause)
            self._graph.notes.append(f"most vertices are numbers, but not {quote(words[0])}")
        if alike := spelling.look_alikes(words):
            self._graph.notes.append(f"{quote(alike[0])} and {quote(alike[1])} are two vertices")

    def _switch_to_text(self) -> None:
        """Read the earlier arcs again, with their names as the file spells them."""
        earlier, self._graph.arcs = self._graph.arcs, Spool(self._graph.arcs.directory)
        self._as_floats.seek(0)
        with closing(earlier):
            for arcs in earlier:
                if self._graph.arcs.count in self._float_chunks:
                    joined, lines = marshal.load(self._as_floats)
                    names = joined.split()
                else:
                    names = list(map(str, np.column_stack(arcs[:2]).ravel().tolist()))
                    lines = [None] * len(arcs.sources)
                ends = self._numbers(names, lines)
                self._graph.arcs.append(Arcs(ends[::2], ends[1::2], arcs.weights))

    def _check(self, name: str, line: int | None) -> None:
        if cause := spelling.objection(name) or self._conflict(name):
            raise fault(self._path, line, cause)
        if self._missing is None and name.lower() in spelling.MISSING:
            self._missing = line, name

    def _conflict(self, name: str) -> str | None:
        if self._literal or (name.isascii() and name[0].isalpha()):
            return None
        other = self._spellings.setdefault(spelling.meaning(name), name)
        if other == name:
            return None
        return (
            f"{quote(other)} and {quote(name)} may be one vertex spelt in two ways; "
            "spell them alike, or keep them apart with --text-names"
        )


def _look_up(texts: dict[str, int], names: list[str]) -> Words:
    return np.fromiter(map(texts.__getitem__, names), np.int64, len(names))
