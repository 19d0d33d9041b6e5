"""Holds back what signal handlers raise, Ctrl-C's KeyboardInterrupt above all, during a call.

Python may run a handler between any two steps of the main thread, where an exception would leave a
structure half changed. But every structure survives a refused allocation. So while signals are
held, handlers still run at once, but an exception of theirs is kept, and allocations are refused
until the call has ended. No handler of ours stays installed between calls.
"""

# The functions of `signal` wrap these in enumerations, and take 30 times as long.
import _signal  # type: ignore[import-not-found]
import signal
from collections.abc import Callable
from itertools import compress
from threading import get_ident, main_thread
from types import FrameType
from typing import Final

_NUMBERS: Final = sorted(map(int, signal.valid_signals()))
# What the handlers have raised since signals were held.
RAISED: Final[list[BaseException]] = []


class Interrupted(MemoryError):
    """An allocation was refused because a signal's handler has raised."""


def is_interrupted() -> bool:
    return bool(RAISED) and get_ident() == main_thread().ident


def refuse_if_interrupted() -> None:
    if is_interrupted():
        raise Interrupted


class _Holder:
    """Stands in for one handler. Should it outlive its `Hold`, it only passes the signal on."""

    def __init__(self, hold: "Hold", handler: Callable[[int, FrameType | None], object]) -> None:
        self.hold, self.handler = hold, handler

    def __call__(self, number: int, frame: FrameType | None) -> None:
        try:
            self.handler(number, frame)
        except BaseException as error:
            if not self.hold.active:
                raise
            RAISED.append(error)
        finally:
            if self.hold.active:
                self.hold.cover()  # The handler may have installed another.


class Hold:
    """`begin` and `end` may themselves be interrupted, so the owner clears `active` by a plain
    assignment, before which Python runs no handler, and then calls `end`.
    """

    __slots__ = ("_holders", "active")

    def __init__(self) -> None:
        self.active = False
        self._holders: dict[int, _Holder] = {}

    def begin(self) -> None:
        if get_ident() == main_thread().ident:
            self.cover()
            self.active = True

    def cover(self) -> None:
        for number in compress(_NUMBERS, map(callable, map(_signal.getsignal, _NUMBERS))):
            handler = _signal.getsignal(number)
            if type(handler) is _Holder:
                if handler.hold.active or handler.hold is self:
                    continue  # A call within a call leaves the signal to the outer one.
                handler = handler.handler
            if not self._holders:
                RAISED.clear()
            self._holders[number] = _Holder(self, handler)
            _signal.signal(number, self._holders[number])

    def end(self) -> None:
        """Put the handlers back, and raise the first exception that was held."""
        if not self._holders:
            return
        try:
            for number, holder in self._holders.items():
                if _signal.getsignal(number) is holder:
                    _signal.signal(number, holder.handler)
            if RAISED:
                raise RAISED[0] from None
        finally:
            del RAISED[:]
