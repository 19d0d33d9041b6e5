"""Stands between a public class and its structure: against threads, signals and `fork`."""

import os
import threading
from collections.abc import Callable
from functools import partial
from typing import Final, TypeVar, TypeVarTuple
from weakref import WeakSet

from xtreap.memory.base import Memory, Result
from xtreap.memory.signals import RAISED, Hold, is_interrupted

Arguments = TypeVarTuple("Arguments")
First = TypeVar("First")


class Guard:
    """Lets one call at a time work on a structure, and only while the structure is sound.

    Compiled kernels check no index. So an exception that may have left a step half done closes the
    structure; those in `harmless` are known to leave it whole. Ctrl-C reaches a step only as a
    refused allocation, a MemoryError, and is raised when the step has ended.
    """

    def __init__(self, memory: Memory, name: str, harmless: tuple[type[Exception], ...]) -> None:
        self._memory = memory
        self._name = name
        self._harmless = harmless
        self._refusal: str | None = None
        self._busy = self._frozen = False
        self._owed: Callable[[], object] | None = None
        # Reentrant, so that a signal's handler that calls in is refused and does not hang.
        self._lock = threading.RLock()
        _GUARDS.add(self)

    def run(self, step: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        """A step whose result may be dropped. It takes effect wholly or not at all."""
        return self.take(None, step, *arguments)

    def take(
        self,
        put_back: Callable[[Result], object] | None,
        step: Callable[[*Arguments], Result],
        *arguments: *Arguments,
    ) -> Result:
        """A step that removes its result from the structure. Return that result at once.

        If a signal's exception keeps the result from the caller, the next call begins by giving it
        to `put_back`, which does all of its work or, raising, none.
        """
        hold, owed = Hold(), None
        try:
            with self._lock:
                self._admit()
                try:
                    self._busy = True
                    hold.begin()
                    try:
                        if self._owed is not None:
                            self._owed()
                            self._owed = None
                        result = step(*arguments)
                        if is_interrupted() and MemoryError not in self._harmless:
                            raise MemoryError  # Such a structure cannot take its result back.
                    except self._harmless:
                        raise
                    except BaseException as error:
                        cause = type(RAISED[0] if is_interrupted() else error).__name__
                        self._shut(f", because {cause} interrupted a call")
                        raise
                    if put_back is not None:
                        self._owed = partial(put_back, result)
                finally:
                    self._busy = hold.active = False
                    hold.end()
                owed, self._owed = self._owed, None
        except BaseException:
            if owed is not None:  # Releasing the lock is the last place where a handler can run.
                self._owed = owed
            raise
        return result

    def attempt(self, step: Callable[[First, int], bool], first: First, second: int) -> bool:
        """A short step, for which holding signals would take most of the time.

        It allocates nothing, takes effect with its last assignment, and survives any exception
        before that. False, from the step or from here, means that the caller must use `run`.
        """
        with self._lock:
            if self._busy or self._refusal or self._owed:
                return False
            try:
                self._busy = True
                return step(first, second)
            finally:
                self._busy = False

    def attempt_take(
        self, put_back: Callable[[Result], object] | None, step: Callable[[], Result | None]
    ) -> Result | None:
        """This is to `take` what `attempt` is to `run`, with None for False."""
        result = None
        try:
            with self._lock:
                if not (self._busy or self._refusal or self._owed):
                    try:
                        self._busy = True
                        result = step()
                    finally:
                        self._busy = False
        except BaseException:
            if result is not None and put_back is not None:
                self._owed = lambda: put_back(result)
            raise
        return result

    def read(self, step: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        """A step that changes nothing, so that any exception may end it, and at once."""
        with self._lock:
            self._admit()
            if self._owed:
                self.run(bool)
            try:
                self._busy = True
                return step(*arguments)
            finally:
                self._busy = False

    def close(self) -> None:
        with self._lock:
            if self._busy:
                self._admit()
            self._shut("")

    def allow_forks(self) -> None:
        """Promise that the structure never changes again, so that a child may read its file."""
        self._frozen = True

    def _admit(self) -> None:
        if self._refusal is not None:
            raise ValueError(self._refusal)
        if self._busy:
            raise RuntimeError(
                f"the {self._name} was called from within one of its own calls; "
                "a signal's handler should set a flag or raise, and leave the rest to the program"
            )

    def _shut(self, reason: str) -> None:
        self._refusal = self._refusal or f"the {self._name} is closed{reason}"
        self._memory.close()

    def _after_fork(self) -> None:
        """In the child. Its RAM is its own, but a scratch file is still the parent's."""
        if self._lock.acquire(blocking=False):
            self._lock.release()
            if self._memory.shared and not self._frozen:
                self._shut(" in this process: after a fork, its file belongs to the parent")
            return
        self._lock, self._busy = threading.RLock(), False
        if not self._frozen:
            self._shut(" in this process: another thread was using it at the fork")


_GUARDS: Final[WeakSet[Guard]] = WeakSet()


def _after_fork() -> None:
    for guard in _GUARDS:
        guard._after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
