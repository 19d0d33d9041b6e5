"""Exit codes, and the one that each exception gets. This imports nothing that could fail."""

import os
import sys
import traceback
from contextlib import suppress

HOLDS = 0
VIOLATION = 1
BAD_INPUT = 2
UNDECIDED = 3
INTERNAL_ERROR = 70
INTERRUPTED = 130
PIPE_CLOSED = 141

UNSUPPORTED = "unsupported on Windows, which has no fork or process groups; use Linux, macOS or WSL"
_FRAMES = 4


def is_posix() -> bool:
    return sys.platform != "win32" and all(hasattr(os, name) for name in ("fork", "killpg"))


def report(error: BaseException) -> int:
    """Say on standard error what ended the command, and return the exit code."""
    code, lines = _explain(error)
    if sys.stderr is not None:
        try:
            for line in lines:
                escaped = (mark if mark.isprintable() else ascii(mark)[1:-1] for mark in line)
                print("".join(escaped), file=sys.stderr, flush=True)
        except (OSError, ValueError):
            # Python would fail to flush it at exit too, and change the code.
            with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), sys.stderr.fileno())
    return code


def _explain(error: BaseException) -> tuple[int, list[str]]:
    if isinstance(error, BrokenPipeError):
        return PIPE_CLOSED, []
    if isinstance(error, KeyboardInterrupt):
        return INTERRUPTED, ["xtreap: interrupted"]
    if isinstance(error, MemoryError):
        return BAD_INPUT, ["xtreap: there is not enough RAM for this input"]
    # If the package could not even be imported, the error is not one of its own.
    input_error = getattr(sys.modules.get("xtreap.errors"), "InputError", OSError)
    if isinstance(error, OSError | input_error):
        return BAD_INPUT, f"xtreap: {error}".split("\n")
    if isinstance(error, AttributeError | ImportError | NotImplementedError) and not is_posix():
        return BAD_INPUT, [f"xtreap: this command is {UNSUPPORTED}"]
    message = " ".join(str(error).split())[:300]
    return INTERNAL_ERROR, [
        f"xtreap: internal error: {type(error).__name__}: {message}",
        *(
            f"  in {frame.name}, {os.path.basename(frame.filename)}, line {frame.lineno}"
            for frame in traceback.extract_tb(error.__traceback__)[-_FRAMES:]
        ),
        "This is a fault in xtreap or its installation, and says nothing about the queue.",
    ]
