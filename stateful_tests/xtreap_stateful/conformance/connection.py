"""One running copy of a target, behind the line protocol."""

import math
import os
import sys
import time
from abc import ABC, abstractmethod
from functools import partial
from typing import Final

from xtreap.errors import InputError
from xtreap_stateful.conformance import host
from xtreap_stateful.conformance.child import Child
from xtreap_stateful.conformance.complaints import cause_in
from xtreap_stateful.conformance.finding import Kind, Misbehaviour
from xtreap_stateful.conformance.target import InProcess, Program, PythonTarget, Target
from xtreap_stateful.core.shrink import Deadline

# Loading a Python target may take this many timeouts: it may import much, or compile.
_LOADING: Final = 12
# Updates get no answer, so each so many of them add one timeout to the wait for the next.
_OPERATIONS_PER_TIMEOUT: Final = 2000
_HOST_KINDS: Final = {"raised": Kind.RAISED, "nonsense": Kind.NONSENSE, "broken": Kind.INVARIANT}


def connect(target: Target, timeout: float, deadline: Deadline | None = None) -> "Connection":
    """Raises InputError if the target cannot be loaded or started."""
    if isinstance(target, InProcess):
        return Local(target)
    return _Remote(target, timeout, deadline or Deadline(math.inf))


class Connection(ABC):
    """`methods` are a Python queue's public ones, and None for a program.

    `remark` is what the host of a Python queue added to its last answer.
    """

    methods: tuple[str, ...] | None = None
    remark = ""
    timeout = math.inf
    longest_wait = 0.0

    def __init__(self) -> None:
        self._collected: list[str] = []

    def post(self, line: str) -> None:
        """A question that is not waited for. After the next `ask`, `collect` has its answer."""
        self._collected.append(self.ask(line))

    def collect(self) -> list[str]:
        answers, self._collected = self._collected, []
        return answers

    @abstractmethod
    def send(self, line: str) -> None:
        """A line that gets no answer."""

    @abstractmethod
    def ask(self, line: str, elements: int = 1) -> str:
        """The answer, which may list so many elements. Raises Misbehaviour."""

    def listen(self, seconds: float) -> None:  # noqa: B027 - only a program can flood
        """Raises Misbehaviour if a program goes on to flood its output."""

    def is_reusable(self, after: Kind | None = None) -> bool:
        """Whether its next line will answer our next question."""
        return True

    @abstractmethod
    def close(self) -> None: ...

    def _from_host(self, line: str) -> str:
        word, _, remark = line.partition("\t")
        self.remark = remark and remark.encode().decode("unicode_escape")
        if word in _HOST_KINDS:
            actual, _, detail = self.remark.partition("\n")
            raise Misbehaviour(_HOST_KINDS[word], actual, detail)
        return word


class Local(Connection):
    """`server.queue` is the queue itself."""

    def __init__(self, target: InProcess) -> None:
        super().__init__()
        self.server = host.Server(target.factory)
        self.methods = tuple(host.methods_of(self.server.queue))
        self._is_new = True

    def send(self, line: str) -> None:
        if line != "reset" or not self._is_new:
            self.ask(line)
        self._is_new = False

    def ask(self, line: str, elements: int = 1) -> str:
        try:
            answer = self.server.answer(line)
        except (Exception, SystemExit) as error:
            return self._from_host(host.complaint(line, error))
        return self._from_host(answer or "")

    def close(self) -> None:
        self.server.queue = None


class _Remote(Connection):
    def __init__(self, target: PythonTarget | Program, timeout: float, deadline: Deadline) -> None:
        super().__init__()
        self.timeout = timeout
        self._target = target
        self._deadline = deadline
        self._starting = isinstance(target, Program)
        self._sound = True
        self._unanswered = 0
        self._posted = 0
        try:
            self._child = _start(target)
        except OSError as error:
            raise InputError(f"cannot start {target}: {_start_failure(error)}") from None
        if isinstance(target, PythonTarget):
            try:
                self._await_loading()
            except BaseException:
                self._child.close()
                raise

    def _await_loading(self) -> None:
        try:
            self._from_host(self._read_line(_LOADING))
        except Misbehaviour as error:
            cause = error.actual.removeprefix("loading raised ")
            raise InputError(f"cannot load {self._target}: {cause}") from None
        self.methods = tuple(self.remark.split())

    def send(self, line: str) -> None:
        self._unanswered += max(1, line.count(" ") // 2)
        self._child.send(line)

    def post(self, line: str) -> None:
        self._posted += 1
        self._child.send(line)

    def ask(self, line: str, elements: int = 1) -> str:
        self._child.send(line)
        while self._posted:
            self._collected.append(self._answer(elements + self._posted))
            self._posted -= 1
        return self._answer(elements)

    def _answer(self, elements: int) -> str:
        timeouts = 1 + self._starting + (self._unanswered + elements) // _OPERATIONS_PER_TIMEOUT
        start, self._unanswered, self._sound = time.monotonic(), 0, False
        try:
            answer = self._read_line(timeouts, elements).strip()
        except Misbehaviour as error:
            if self._starting and self._child.failed_without_reading():
                last = "".join(f": {line}" for line in cause_in(self._child.errors()))
                cause = f"{error.actual} before it read any input{last}"
                raise InputError(f"cannot start {self._target}: {cause}") from None
            if self._starting and error.kind is Kind.HANG:
                error.detail += "\nit never answered: does it flush its output after each line?"
            raise
        self.longest_wait = max(self.longest_wait, time.monotonic() - start)
        self._starting, self._sound = False, True
        return answer if isinstance(self._target, Program) else self._from_host(answer)

    def _read_line(self, timeouts: int, elements: int = 1) -> str:
        seconds = min(timeouts * self.timeout, self._deadline.left())
        try:
            return self._child.read_line(seconds, elements)
        except Misbehaviour:
            self._deadline.left()  # A wait that was cut short is no hang.
            raise

    def listen(self, seconds: float) -> None:
        if isinstance(self._target, Program) and self._sound:
            self._sound = False
            self._child.listen(seconds)
            self._sound = True

    def is_reusable(self, after: Kind | None = None) -> bool:
        if after is Kind.NONSENSE and isinstance(self._target, Program):
            return False
        return self._sound and not self._posted and not self._child.has_unasked_output()

    def close(self) -> None:
        self._child.close(grace=0.5 if self.is_reusable() else 0.0)


def _start(target: PythonTarget | Program) -> Child:
    if isinstance(target, Program):
        return Child(target.words(), target.folder)
    if isinstance(target.factory, str):
        # -P keeps the host's folder off the import path.
        return Child([sys.executable, "-P", host.__file__, target.factory], target.folder)
    return Child(partial(host.serve, target.factory), target.folder)


def _start_failure(error: OSError) -> str:
    name = error.filename
    if isinstance(error, FileNotFoundError) and name and os.path.isfile(name) and "/" not in name:
        return f"it is not on the PATH; write ./{name}"
    return f"{error.strerror}: {name}" if name else str(error.strerror)
