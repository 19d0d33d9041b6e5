"""The frame of a saved queue: a signature, a version, and records with checksums.

docs/saving.md gives the format. Each checksum covers the whole file so far, so a record is known to
be sound, and in its place, before it is used.
"""

import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import BinaryIO, Final

SIGNATURE: Final = b"\x89XTQ\r\n\x1a\n"
VERSION: Final = 1
MOST_BYTES: Final = 2**20  # in one record
_END: Final = b"Z"
_NUMBER: Final = struct.Struct("<I")

Record = tuple[bytes, bytes]  # a letter for its kind, and its content


def write(file: BinaryIO, records: Iterable[Record]) -> None:
    start = SIGNATURE + _NUMBER.pack(VERSION)
    file.write(start)
    checksum = zlib.crc32(start)
    for group in (records, [(_END, b"")]):
        for kind, content in group:
            head = kind + _NUMBER.pack(len(content))
            checksum = zlib.crc32(content, zlib.crc32(head, checksum))
            file.writelines([head, content, _NUMBER.pack(checksum)])


def read(file: BinaryIO) -> Iterator[Record]:
    """ValueError, perhaps after some records, unless the file is whole."""
    start = file.read(len(SIGNATURE))
    if not SIGNATURE.startswith(start):
        raise ValueError("it is not a queue that xtreap saved")
    start += _exactly(file, len(SIGNATURE) - len(start) + _NUMBER.size)
    (version,) = _NUMBER.unpack(start[len(SIGNATURE) :])
    if version != VERSION:
        raise ValueError(
            f"it has format {version}, and this xtreap reads format {VERSION}; "
            "a newer xtreap saved it, or it is damaged"
        )
    checksum = zlib.crc32(start)
    while True:
        head = _exactly(file, 1 + _NUMBER.size)
        (size,) = _NUMBER.unpack(head[1:])
        if size > MOST_BYTES:
            raise ValueError("it is damaged: a record is too long")
        content = _exactly(file, size)
        checksum = zlib.crc32(content, zlib.crc32(head, checksum))
        if _NUMBER.pack(checksum) != _exactly(file, _NUMBER.size):
            raise ValueError("it is damaged: a checksum is wrong")
        if head[:1] == _END:
            break
        yield head[:1], content
    if file.read(1):
        raise ValueError("it is damaged: there is more after its end")


def _exactly(file: BinaryIO, size: int) -> bytes:
    content = file.read(size)
    if len(content) < size:
        raise ValueError("it is cut short")
    return content
