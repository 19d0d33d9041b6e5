"""Replaces a file so that a crash at any moment leaves the old one or the new one, whole."""

import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Lend a new file, which then takes the place and the permissions of the one at `path`."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".xtreap-{secrets.token_hex(8)}.tmp")
    if target.exists() and not target.is_file():
        raise OSError(f"cannot save to {os.fspath(path)!r}: it is not a regular file")
    try:
        with open(_new_file(draft), "wb") as file:
            with suppress(OSError):  # There is no old file, or the file system has no permissions.
                os.fchmod(file.fileno(), stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
            with _opened(target.parent) as folder:
                if not draft.exists():
                    os.link(f"/proc/self/fd/{file.fileno()}", draft.name, dst_dir_fd=folder)
                os.replace(draft, target)
                os.fsync(folder)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, f"cannot save: {error.strerror}", os.fspath(path)) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _new_file(draft: Path) -> int:
    """Where the system allows, it has no name until it is whole, so a kill leaves nothing."""
    if hasattr(os, "O_TMPFILE") and Path("/proc/self/fd").is_dir():
        with suppress(OSError):
            return os.open(draft.parent, os.O_TMPFILE | os.O_WRONLY, 0o666)
    return os.open(draft, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o666)


@contextmanager
def _opened(folder: Path) -> Iterator[int]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)
