"""A child process that may do anything, and the pipes to it. No call here can block for ever."""

import multiprocessing
import os
import select
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import Final

from xtreap_stateful.conformance.complaints import excerpt
from xtreap_stateful.conformance.finding import Kind, Misbehaviour
from xtreap_stateful.core.process_group import ProcessGroup, describe_exit

# Only one line is ever asked for at a time.
_MOST_OUTPUT: Final = 2**16
_BYTES_PER_ELEMENT: Final = 400
_KEPT_ERRORS: Final = 2**16
_ERROR_FLOOD: Final = 2**20
_POLL_SECONDS: Final = 0.05


class Child:
    """Runs a command, or a function in a fork of this process, for what cannot be imported."""

    def __init__(self, program: Sequence[str] | Callable[[], None], folder: str) -> None:
        self._unsent = bytearray()
        self._sent = 0
        self._output = bytearray()
        self._most_output = _MOST_OUTPUT
        self._errors = b""
        self._error_count = 0
        with ExitStack() as stack, ExitStack() as theirs:
            # We keep the reading end of its input too, to see whether it ever read.
            self._unread, self._input = _pipe(stack, stack)
            self._answers, their_output = _pipe(stack, theirs)
            self._complaints, their_errors = _pipe(stack, theirs)
            self._group = ProcessGroup()
            stack.callback(self._group.kill)
            self._start(program, folder, (self._unread, their_output, their_errors))
            self._cleanup = stack.pop_all()
        os.set_blocking(self._input, False)
        self._poll = select.poll()
        self._poll.register(self._answers, select.POLLIN)
        self._poll.register(self._complaints, select.POLLIN)

    def _start(
        self, program: Sequence[str] | Callable[[], None], folder: str, streams: Sequence[int]
    ) -> None:
        self._status: Callable[[], int | None]
        self._reap: Callable[[], object]
        if callable(program):
            fork = multiprocessing.get_context("fork").Process(
                target=self._in_fork, args=(program, streams)
            )
            fork.start()
            self._status, self._kill, self._reap = lambda: fork.exitcode, fork.kill, fork.join
        else:
            process = subprocess.Popen(
                program,
                stdin=streams[0],
                stdout=streams[1],
                stderr=streams[2],
                cwd=folder,
                process_group=self._group.id,
            )
            self._status, self._kill, self._reap = process.poll, process.kill, process.wait

    def _in_fork(self, program: Callable[[], None], streams: Sequence[int]) -> None:
        self._group.join()
        os.close(self._input)
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
        program()

    def send(self, line: str) -> None:
        """The line is written when an answer is next awaited."""
        self._unsent += f"{line}\n".encode()

    def read_line(self, seconds: float, elements: int = 1) -> str:
        """Write all that was sent, and wait for a line of so many elements. Raises Misbehaviour."""
        self._most_output = max(_MOST_OUTPUT, elements * _BYTES_PER_ELEMENT)
        deadline = time.monotonic() + seconds
        self._error_count = 0
        while self._unsent or b"\n" not in self._output:
            # These are read first, so that a line written just before either is not missed.
            late, status = time.monotonic() > deadline, self._status()
            self._exchange(_POLL_SECONDS if status is None else 0)
            if b"\n" in self._output and (not self._unsent or late or status is not None):
                break
            if status is not None:
                raise Misbehaviour(
                    Kind.CRASH, f"the target {describe_exit(status)}", excerpt(self.errors())
                )
            if late:
                raise Misbehaviour(Kind.HANG, self._silence(seconds), excerpt(self.errors()))
        line, _, self._output = self._output.partition(b"\n")
        return line.decode(errors="replace")

    def listen(self, seconds: float) -> None:
        """Take in what was not asked for. Raises Misbehaviour if it is a flood."""
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            self._exchange(_POLL_SECONDS)

    def _exchange(self, seconds: float) -> None:
        if self._unsent:
            with suppress(BlockingIOError):
                count = os.write(self._input, self._unsent)
                self._sent += count
                del self._unsent[:count]
        for stream, _ in self._poll.poll(1 if self._unsent else seconds * 1000):
            data = os.read(stream, 2**16)
            if not data:
                self._poll.unregister(stream)
            elif stream == self._answers:
                self._output += data
            else:
                self._errors = (self._errors + data)[-_KEPT_ERRORS:]
                self._error_count += len(data)
        if len(self._output) > self._most_output:
            actual = f"more than {self._most_output:,} bytes of output where one line was asked for"
            raise Misbehaviour(Kind.FLOOD, actual)

    def _silence(self, seconds: float) -> str:
        text = f"no answer within {seconds:.3g} seconds"
        if self._output:
            return f"{text}, only the unfinished line {bytes(self._output[:60])!r}"
        return f"{text}, and a flood of other output" if self._error_count > _ERROR_FLOOD else text

    def errors(self) -> str:
        """The end of what the child wrote to standard error."""
        return self._errors.decode(errors="replace")

    def has_unasked_output(self) -> bool:
        return bool(self._output)

    def failed_without_reading(self) -> bool:
        """Whether it exited with an error status and left all its input unread."""
        if (self._status() or 0) <= 0:
            return False
        os.set_blocking(self._unread, False)
        with suppress(BlockingIOError):
            return len(os.read(self._unread, self._sent + 1)) == self._sent
        return self._sent == 0

    def close(self, grace: float = 0.0) -> None:
        """Close its input, give it `grace` seconds to tidy up, and kill it with its children."""
        with self._cleanup:
            self._cleanup.callback(self._reap)
            self._cleanup.callback(self._kill)  # It may have left the group.
            os.dup2(self._unread, self._input, inheritable=False)
            deadline = time.monotonic() + grace
            while self._status() is None and time.monotonic() < deadline:
                time.sleep(0.005)


def _pipe(reader: ExitStack, writer: ExitStack) -> tuple[int, int]:
    """A pipe whose ends are closed with the two stacks."""
    reading, writing = os.pipe()
    reader.callback(os.close, reading)
    writer.callback(os.close, writing)
    return reading, writing
