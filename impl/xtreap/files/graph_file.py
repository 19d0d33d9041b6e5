"""Recognises a graph file by its content, and reads its arcs."""

import re
from collections.abc import Iterator
from contextlib import closing
from itertools import chain, islice
from typing import Final

from xtreap.files.arcs import ArcList, Spool
from xtreap.files.counted import read_counted
from xtreap.files.counted_header import find_header
from xtreap.files.foreign import refuse_foreign
from xtreap.files.options import Format
from xtreap.files.tables.read import read_table
from xtreap.files.text import Block, FilePath, Progress, read_blocks

# The header or the first arc must come within this many characters.
MAX_HEAD: Final = 2**24
HEAD_LINES: Final = 400

_CONTENT: Final = re.compile(r"^[ \t]*+(?![#%]|c\b)\S.*\n", re.IGNORECASE | re.MULTILINE)


def read_arcs(
    path: FilePath,
    options: Format,
    directory: FilePath | None = None,
    progress: Progress | None = None,
) -> ArcList:
    """Read a file in one pass. The caller closes the result's `arcs`. Raises InputError."""
    graph = ArcList(Spool(directory))
    try:
        with closing(read_blocks(path, options.encoding, progress)) as blocks:
            first, head = _head(blocks)
            refuse_foreign(path, head)
            header = find_header(path, head) if options.delimiter is None else None
            if header is None:
                read_table(path, head, chain(first, blocks), options, graph)
            else:
                read_counted(path, header, chain(first, blocks), options, graph)
    except BaseException:
        graph.arcs.close()
        raise
    return graph


def _head(blocks: Iterator[Block]) -> tuple[list[Block], Block]:
    """The blocks that were read to find enough lines that are not comments, and those lines."""
    first, text, wanted = [], "", HEAD_LINES
    for block in blocks:
        first.append(block)
        content = list(islice(_CONTENT.finditer(block.text), wanted))
        wanted -= len(content)
        if not wanted:
            return first, Block(1, text + block.text[: content[-1].end()])
        text += block.text
        if len(text) > MAX_HEAD:
            break
    return first, Block(1, text, any(block.cut for block in first))
