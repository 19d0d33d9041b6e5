"""Standard output and error, made safe: all is written or an error raised, and controls escaped."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TextIO

from xtreap.files.text import printable


class _Guarded(io.TextIOWrapper):
    def __init__(self, original: io.TextIOWrapper) -> None:
        original.flush()
        self.original = original
        # Unbuffered, as with PYTHONUNBUFFERED, a text stream drops the rest of a short write.
        raw = original.buffer
        self._is_unbuffered = isinstance(raw, io.RawIOBase)
        super().__init__(
            io.BufferedWriter(raw) if isinstance(raw, io.RawIOBase) else raw,
            original.encoding,
            "backslashreplace",
            line_buffering=original.line_buffering or original.write_through,
        )

    def write(self, text: str) -> int:
        super().write(printable(text))
        return len(text)

    def release(self) -> None:
        """Leave the original open. What still cannot be written is dropped."""
        try:
            self.flush()
        except OSError:
            # Python flushes again at exit, and would complain and change the exit code.
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self.fileno())
        buffer = self.detach()
        if self._is_unbuffered and isinstance(buffer, io.BufferedWriter):
            buffer.detach()


@contextmanager
def _guarded(stream: TextIO | None) -> Iterator[TextIO]:
    if not isinstance(stream, io.TextIOWrapper):
        yield stream or io.StringIO()
        return
    guarded = _Guarded(stream)
    try:
        yield guarded
    finally:
        with suppress(OSError, ValueError):
            guarded.release()


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Flush standard output before the end, to learn whether all of it was written."""
    if sys.stdout is None:
        raise OSError("standard output is closed")
    with (
        _guarded(sys.stdout) as output,
        _guarded(sys.stderr) as errors,
        redirect_stdout(output),
        redirect_stderr(errors),
    ):
        yield


def for_drawing() -> TextIO:
    """Standard error, for the progress bar, which needs its control characters."""
    return sys.stderr.original if isinstance(sys.stderr, _Guarded) else sys.stderr


def write_data(text: str) -> None:
    """In UTF-8, and as it stands unless it goes to a terminal."""
    if not isinstance(sys.stdout, _Guarded):
        sys.stdout.write(text)
        return
    sys.stdout.flush()
    sys.stdout.buffer.write((printable(text) if sys.stdout.isatty() else text).encode())
