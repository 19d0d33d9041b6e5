"""The three ways to name the queue under test."""

import os
import re
import shlex
from dataclasses import dataclass, field

from xtreap.errors import InputError
from xtreap_stateful.conformance import host


@dataclass(frozen=True)
class PythonTarget:
    """A factory, or its name, that runs in a child process."""

    factory: str | host.Factory
    folder: str = field(default_factory=os.getcwd)

    def __post_init__(self) -> None:
        named = isinstance(self.factory, str) and re.fullmatch(".+:.+", self.factory)
        if not named and not callable(self.factory):
            raise InputError(f"a target is MODULE:FACTORY, as in my_heap:Heap, not {self}")

    def __str__(self) -> str:
        return repr(getattr(self.factory, "__qualname__", self.factory))


@dataclass(frozen=True)
class Program:
    command: str
    folder: str = field(default_factory=os.getcwd)

    def words(self) -> list[str]:
        try:
            words = shlex.split(self.command)
        except ValueError as error:
            raise InputError(f"cannot split the command {self}: {error}") from None
        if not words:
            raise InputError("the command is empty")
        return words

    def __str__(self) -> str:
        return repr(self.command)


@dataclass(frozen=True)
class InProcess:
    """A factory that runs in this process, so nothing guards against a crash or a hang."""

    factory: host.Factory

    def __str__(self) -> str:
        return repr(getattr(self.factory, "__qualname__", self.factory))


Target = PythonTarget | Program | InProcess
