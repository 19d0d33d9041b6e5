"""Unpacks gzip, bzip2 and xz, with every stream that the file holds."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Final

_Stream = bz2.BZ2Decompressor | lzma.LZMADecompressor

_BZIP2: Final = re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)")
_NOT_UNPACKED: Final = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it or save it as CSV",
    b"\xd0\xcf\x11\xe0": "a workbook; save it as CSV",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it first",
    b"\x04\x22\x4d\x18": "compressed with LZ4; unpack it first",
}


class Unreadable(Exception):
    """The message says what is wrong with the bytes, but does not name the file."""


class Unpacked:
    """The content of a file, compressed or not, in pieces of `size` bytes."""

    def __init__(self, file: io.BufferedReader, size: int) -> None:
        start = file.peek(10)
        for magic, what in _NOT_UNPACKED.items():
            if start.startswith(magic):
                raise Unreadable(f"this is {what}")
        self.compressed = True
        if start.startswith(b"\x1f\x8b"):
            self._pieces = _pieces(gzip.GzipFile(fileobj=file), size)
        elif _BZIP2.match(start):
            self._pieces = _streams(file, bz2.BZ2Decompressor, size)
        elif start.startswith(b"\xfd7zXZ"):
            self._pieces = _streams(file, partial(lzma.LZMADecompressor, lzma.FORMAT_XZ), size)
        else:
            self._pieces, self.compressed = _pieces(file, size), False

    def __iter__(self) -> Iterator[bytes]:
        try:
            for at, piece in enumerate(self._pieces):
                if not at and piece[257:262] == b"ustar":
                    raise Unreadable("this is a tar archive; unpack it first")
                yield piece
        except EOFError:
            raise Unreadable("the compressed file is truncated") from None
        except (OSError, zlib.error, lzma.LZMAError) as error:
            raise Unreadable(f"the file is damaged: {error}") from None


def _pieces(stream: io.BufferedIOBase, size: int) -> Iterator[bytes]:
    return iter(partial(stream.read, size), b"")


def _streams(
    file: io.BufferedReader,
    new_stream: Callable[[], _Stream],
    size: int,
) -> Iterator[bytes]:
    """BZ2File and LZMAFile end in silence at padding, and at a later stream that is damaged."""
    stream: _Stream | None = None
    piece = b""
    # Small reads, as the end of each stream copies what is left of one.
    for packed in _pieces(file, io.DEFAULT_BUFFER_SIZE):
        while packed := packed if stream else packed.lstrip(b"\0"):
            stream = stream or new_stream()
            while not stream.eof and (packed or not stream.needs_input):
                piece += stream.decompress(packed, size - len(piece))
                packed = b""
                if len(piece) == size:
                    yield piece
                    piece = b""
            if stream.eof:
                packed, stream = stream.unused_data, None
    if stream is not None:
        raise EOFError
    if piece:
        yield piece
