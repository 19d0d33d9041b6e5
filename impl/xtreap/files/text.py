"""Opens a file however it was saved, and yields its text in blocks of whole lines."""

import codecs
import io
import os
import re
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import compress
from typing import Final, NamedTuple

from xtreap.errors import InputError
from xtreap.files.compression import Unpacked, Unreadable

FilePath = str | os.PathLike[str]
# Called with the work done and the total, which is 0 where it is not known.
Progress = Callable[[int, int], None]

MAX_LINE: Final = 2**20
BLOCK_BYTES: Final = 2**17
# A few compressed bytes can stand for endless lines that are blank or comments. There may be
# so many of them, as a spreadsheet has rows, and IDLE_SHARE more for each other line.
MAX_IDLE_LINES: Final = 2**20
IDLE_SHARE: Final = 4

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Which of the first four bytes are zero when a file without a mark starts in ASCII.
_ZEROS: Final = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_BUSY_LINE: Final = re.compile(r'\n[ \t\xa0,;|"]*+(?![#%\n]|c(?:om)?[ \t\n]|\Z)', re.IGNORECASE)
# Controls other than the tab and the line feed, and the marks that turn the direction of writing.
_CONTROLS: Final = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_UNDECODED: Final = re.compile("[\udc80-\udcff]")
# Byte-order marks (joined files have several), zero-width spaces and DOS's end-of-file mark.
_INVISIBLE: Final = "\ufeff\u200b\x1a"


class Block(NamedTuple):
    """Whole lines, each ending in a line feed. The first has the number `line`, counted from 1.

    In a block that is `cut`, the file ends without the last line feed.
    """

    line: int
    text: str
    cut: bool = False

    def lines(self) -> Iterator[tuple[int, str]]:
        """Those that are not empty, with their numbers."""
        lines = self.text.split("\n")
        return compress(enumerate(lines, self.line), lines)


def fault(path: FilePath, line: int | None, cause: str) -> InputError:
    place = os.fspath(path) if line is None else f"{os.fspath(path)}, line {line}"
    return InputError(one_line(f"{place}: {cause}"))


def printable(text: str) -> str:
    """With the characters that a terminal would obey written as escapes, such as \\x1b."""
    return _CONTROLS.sub(lambda control: ascii(control[0])[1:-1], text)


def one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n").replace("\t", "\\t")


def quote(text: str) -> str:
    """A piece of a file, short and printable enough for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def is_decoded(text: str) -> bool:
    """Bytes that are not UTF-8 are kept as surrogates, because in a comment they do no harm."""
    return text.isascii() or not _UNDECODED.search(text)


def read_lines(
    path: FilePath, encoding: str | None = None, progress: Progress | None = None
) -> Iterator[tuple[int, str]]:
    """The number and the text of each line that is not empty, without the line end."""
    for block in read_blocks(path, encoding, progress):
        yield from block.lines()


def read_blocks(
    path: FilePath, encoding: str | None = None, progress: Progress | None = None
) -> Generator[Block, None, None]:
    """Read a file or a pipe once. A byte-order mark overrides `encoding`; the default is UTF-8."""
    try:
        file = open(path, "rb")  # noqa: SIM115
    except (OSError, ValueError) as error:
        raise fault(path, None, f"cannot be read: {getattr(error, 'strerror', error)}") from None
    try:
        with file:
            content = Unpacked(file, BLOCK_BYTES)
            blocks = _blocks(path, _decode(_reported(file, content, progress), encoding))
            yield from _bounded(path, blocks) if content.compressed else blocks
    except Unreadable as error:
        raise fault(path, None, str(error)) from None


def _reported(
    file: io.BufferedReader, content: Unpacked, progress: Progress | None
) -> Iterator[bytes]:
    size, done = os.fstat(file.fileno()).st_size if file.seekable() else 0, 0
    for piece in content:
        done += len(piece)
        if progress is not None:
            progress(file.tell() if size else done, size)
        yield piece


def _blocks(path: FilePath, pieces: Iterable[str]) -> Iterator[Block]:
    line, rest = 1, ""
    try:
        for piece in pieces:
            text = rest + piece
            end = text.rfind("\n") + 1
            _check(path, line, text)
            if end:
                yield Block(line, text[:end])
                line += text.count("\n")
            rest = text[end:]
    except UnicodeError as error:
        cause = f"the text after this point is cut short or in another encoding ({error})"
        raise fault(path, line, cause) from None
    if rest:
        yield Block(line, rest + "\n", cut=True)


def _bounded(path: FilePath, blocks: Iterable[Block]) -> Iterator[Block]:
    allowed = MAX_IDLE_LINES
    for block in blocks:
        busy = len(_BUSY_LINE.findall("\n" + block.text))
        # A long line counts as many.
        allowed += (IDLE_SHARE + 1) * busy - max(block.text.count("\n"), len(block.text) // 256)
        if allowed < 0:
            cause = "the compressed file holds little but blanks and comments; unpack it to read it"
            raise fault(path, block.line, cause)
        yield block


def after(blocks: Iterable[Block], line: int) -> Iterator[Block]:
    """The blocks without their lines up to `line`."""
    for block in blocks:
        if block.line > line:
            yield block
        elif text := block.text.split("\n", line + 1 - block.line)[-1]:
            yield Block(line + 1, text, block.cut)


def _check(path: FilePath, line: int, text: str) -> None:
    if "\0" in text:
        line += text.count("\n", 0, text.index("\0"))
        raise fault(path, line, "there is a zero byte, so the file is damaged or is not text")
    start = 0
    while len(text) - start > MAX_LINE:
        end = text.rfind("\n", start, start + MAX_LINE + 1)
        if end < 0:
            line += text.count("\n", 0, start)
            raise fault(path, line, f"the line is longer than {MAX_LINE:,} characters")
        start = end + 1


def _decode(pieces: Iterator[bytes], encoding: str | None) -> Iterator[str]:
    piece = next(pieces, b"")
    encoding = _encoding(piece, encoding)
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
    while True:
        text = decoder.decode(piece, not piece)
        for invisible in _INVISIBLE:
            text = text.replace(invisible, "")
        yield text
        if not piece:
            return
        piece = next(pieces, b"")


def _encoding(start: bytes, asked: str | None) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if asked is None:
        zeros = tuple(byte == 0 for byte in start[:4])
        return next((name for pattern, name in _ZEROS.items() if pattern == zeros), "utf-8")
    try:
        "a".encode(asked)  # Unlike a look-up, this also refuses codecs such as hex.
    except (LookupError, ValueError):
        raise InputError(f"{asked!r} is not a known text encoding") from None
    return codecs.lookup(asked).name
