"""One worker: a child process that runs one task at a time, so that its death loses only that."""

import os
import pickle
import signal
import subprocess
import sys
import traceback
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe

from xtreap_stateful.core.process_group import ProcessGroup, describe_exit

# The worker takes over our import path before it imports anything of ours.
_START = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve()"
_GRACE_SECONDS = 2.0


@dataclass(frozen=True)
class Lost:
    """Stands for the result of a task whose worker died. It decides nothing."""

    reason: str

    def __str__(self) -> str:
        return self.reason


class Worker:
    def __init__(self) -> None:
        self._group = ProcessGroup()
        self.connection, theirs = Pipe()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, str(theirs.fileno()), *sys.path],
                stdin=subprocess.DEVNULL,
                stdout=2,  # What a task prints is no result.
                pass_fds=[theirs.fileno()],
                process_group=self._group.id,
            )

    def send(self, task: bytes) -> None:
        with suppress(OSError):  # `receive` reports the death.
            self.connection.send_bytes(task)

    def ready(self, seconds: float = 0.0) -> bool:
        """Whether there is a reply or a death. A dead worker's child may hold the pipe open."""
        return self.connection.poll(seconds) or self._process.poll() is not None

    def receive(self) -> bytes | Lost:
        with suppress(EOFError, OSError):
            if self.connection.poll():
                return self.connection.recv_bytes()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_GRACE_SECONDS)
        self.stop()
        return Lost(f"the worker {describe_exit(self._process.returncode)}")

    def interrupt(self) -> None:
        """Ask the task to unwind, so that it can remove its files."""
        self._process.terminate()

    def stop(self) -> None:
        try:
            self.interrupt()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_GRACE_SECONDS)
        finally:
            self._group.kill()
            self._process.wait()
            self.connection.close()


def unpack(reply: bytes | Lost) -> object:
    """The task's result. What the task raised is raised again here."""
    if isinstance(reply, Lost):
        return reply
    result, error = pickle.loads(reply)
    if error is not None:
        raise error
    return result


def serve() -> None:
    signal.signal(signal.SIGTERM, _unwind)
    connection = Connection(int(sys.argv[1]))
    os.set_inheritable(connection.fileno(), False)
    with suppress(EOFError, ConnectionError):
        while True:
            connection.send_bytes(_run(connection.recv_bytes()))


def _unwind(number: int, _frame: object) -> None:
    signal.signal(number, signal.SIG_IGN)
    raise SystemExit(128 + number)


def _run(task: bytes) -> bytes:
    try:
        return pickle.dumps((pickle.loads(task)(), None))
    except Exception as error:
        story = traceback.format_exc()
        error.add_note(f"In the worker:\n{story}")
        try:
            reply = pickle.dumps((None, error))
            pickle.loads(reply)
        except Exception:  # Not every exception survives pickling.
            reply = pickle.dumps((None, RuntimeError(story)))
        return reply
