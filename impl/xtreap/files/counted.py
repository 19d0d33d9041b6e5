"""DIMACS .gr and Matrix Market: the formats whose header counts the vertices and the arcs."""

from collections.abc import Iterable, Iterator

import numpy as np

from xtreap.files.arcs import ArcList, Arcs
from xtreap.files.counted_header import Header, split_words
from xtreap.files.numbers import parse_integer
from xtreap.files.numeric import Columns, read_numeric
from xtreap.files.options import Format
from xtreap.files.repeats import add_up_repeats
from xtreap.files.text import Block, FilePath, after, fault, quote
from xtreap.files.weights import WeightReader


def read_counted(
    path: FilePath, header: Header, blocks: Iterable[Block], options: Format, graph: ArcList
) -> None:
    """Read the arcs after the header. Its counts are checked, and nothing is allocated by them."""
    if any(column is not None for column in options.columns):
        raise fault(path, None, "DIMACS and Matrix Market files have no columns to choose")
    for flag, given in {
        "--text-names": options.text_names,
        "--bipartite": options.bipartite,
        "--no-header": options.header is False,
    }.items():
        if given:
            raise fault(path, None, f"{flag} is for tables, not for DIMACS or Matrix Market")
    body = _Body(path, header, options)
    for block in after(blocks, header.line):
        graph.arcs.append(body.read_plain(block) or body.read_lines(block))
    if body.count < header.arcs:
        raise fault(
            path,
            header.line,
            f"the header announces {header.arcs} arcs, but the file has only {body.count}; "
            "it is truncated, or the header is wrong",
        )
    graph.declared = range(1, header.vertices + 1)
    graph.symmetric = header.symmetry != "general"
    if not header.prefix and body.has_weights and not add_up_repeats(graph):
        body.weights.refuse(None, "the sum of repeated entries overflows 64 bits")
    graph.weight_fault = body.weights.fault


class _Body:
    def __init__(self, path: FilePath, header: Header, options: Format) -> None:
        self.count = 0
        self.weights = WeightReader(path, options.decimal, wary=header.separator == ";")
        self._path = path
        self._header = header
        self._marks = tuple(options.comments or ())
        weighted = header.width == 3 and not options.unweighted
        self._columns = Columns(header.width, 0, 1, 2 if weighted else None)
        if header.symmetry == "skew-symmetric" and not options.unweighted:
            self.weights.refuse(None, "a skew-symmetric matrix has negative weights")

    @property
    def has_weights(self) -> bool:
        return self._columns.weight is not None and self.weights.fault is None

    def read_plain(self, block: Block) -> Arcs | None:
        header, text = self._header, "\n" + block.text
        if header.prefix:
            if text.count("\na ") != text.count("\n") - 1:
                return None
            text = text.replace("\na ", "\n")
        arcs = read_numeric(text, header.separator, self._columns, self.weights)
        if arcs is None or self.count + len(arcs.sources) > header.arcs:
            return None
        if header.integer and arcs.weights is not None and arcs.weights.dtype.kind == "f":
            return None
        if any(ends.min() < 1 or ends.max() > header.vertices for ends in arcs[:2]):
            return None
        self.count += len(arcs.sources)
        return arcs

    def read_lines(self, block: Block) -> Arcs:
        rows = list(self._rows(block))
        ends = np.array([row[1:3] for row in rows], dtype=np.int64).reshape(-1, 2)
        if self._columns.weight is None:
            return Arcs(ends[:, 0], ends[:, 1], None)
        weights = self.weights.read([row[3] for row in rows], [row[0] for row in rows])
        if self._header.integer and weights is not None and weights.dtype.kind == "f":
            line, *_, text = rows[
                int(np.argmax((weights != np.floor(weights)) | (weights > 2**53)))
            ]
            cause = f"the banner says integer, but the weight is {quote(text)}"
            raise fault(self._path, line, cause)
        return Arcs(ends[:, 0], ends[:, 1], weights)

    def _rows(self, block: Block) -> Iterator[tuple[int, int, int, str]]:
        header = self._header
        for line, text in block.lines():
            if text.strip(' \t,;|"') and not self._is_comment(text):
                try:
                    cells = self._cells(text)
                    row = line, self._vertex(cells[0]), self._vertex(cells[1]), cells[-1]
                except ValueError as error:
                    raise fault(self._path, line, str(error)) from None
                self.count += 1
                if self.count > header.arcs:
                    cause = f"the header on line {header.line} announces only {header.arcs} arcs"
                    raise fault(self._path, line, cause)
                yield row

    def _is_comment(self, text: str) -> bool:
        return bool(self._header.comment.match(text)) or text.lstrip().startswith(self._marks)

    def _cells(self, text: str) -> list[str]:
        header = self._header
        words = split_words(text, header.separator)
        prefix = words.pop(0).lower() if header.prefix and words else ""
        if prefix != header.prefix or len(words) != header.width:
            shape = " ".join([header.prefix, "FROM", "TO", "WEIGHT"][: header.width + 1]).strip()
            raise ValueError(
                f"expected {shape!r}, but found {quote(text)}; the file is truncated or damaged"
            )
        return words

    def _vertex(self, text: str) -> int:
        vertex = parse_integer(text, "vertex")
        if not 1 <= vertex <= self._header.vertices:
            raise ValueError(
                f"the vertex {vertex} is outside the range 1 to {self._header.vertices} "
                f"that the header on line {self._header.line} announces"
            )
        return vertex
