"""Serves a Python queue over the line protocol, in a process that may crash or hang.

It runs as a script and imports little, so that it starts fast and leaves the user's module names
free. It adds to the protocol: `ready` or `raised` after loading; `raised`, `broken` or `nonsense`
in place of an answer; a remark after a tab, escaped to fit one line; and the question
`comparisons`, which from its first use counts those of priorities.
"""

import faulthandler
import importlib
import inspect
import operator
import os
import sys
import traceback
from collections.abc import Callable
from typing import Any, Final, TextIO

# The user's queue can be any object at all.
Queue = Any
Factory = Callable[[], Queue]

_SPECIAL: Final = {"__len__": "len", "__contains__": "contains"}
_CALLED: Final = (
    *("update", "delete", "extract_min", "set_priority", "peek_min", "clear", "check", "meld"),
    *("update_many", "extract_many", "delete_many", "cost", "potential", "bound"),
)


def serve(source: str | Factory) -> None:
    requests, answers = _take_standard_streams()
    try:
        server = Server(load(source) if isinstance(source, str) else source)
        print("ready\t" + _escaped(" ".join(methods_of(server.queue))), file=answers)
    except BaseException as error:
        print(complaint("loading", error), file=answers)
        return
    broken = False
    for line in requests:
        if not broken or line == "reset\n":
            try:
                answer, broken = server.answer(line), False
            except BaseException as error:  # sys.exit is a finding too.
                answer, broken = complaint(line, error), True
            if answer is not None:
                answers.write(answer + "\n")


class Server:
    def __init__(self, factory: Factory) -> None:
        self._factory = factory
        self.queue = factory()
        self._tally: _Tally | None = None

    def answer(self, line: str) -> str | None:
        """Call the method that the line names. What the queue raises is raised here."""
        name, *words = line.split()
        queue, arguments = self.queue, list(map(_argument, words))
        if self._tally and name in ("update", "set_priority", "update_many", "meld"):
            arguments[1::2] = map(self._tally.watched, arguments[1::2])
        match name:
            case "update" | "delete" | "set_priority" | "clear":
                getattr(queue, name)(*arguments)
            case "extract_min" | "peek_min" | "extract_many":
                return _elements(queue, name, arguments)
            case "len":
                return str(len(queue))
            case "contains":
                return str(arguments[0] in queue)
            case "is_empty":
                return _truth(queue.is_empty() if callable(queue.is_empty) else queue.is_empty)
            case "check":
                return "broken\tcheck returned False" if queue.check() is False else "ok"
            case "update_many":
                _update_many(queue, arguments[::2], arguments[1::2])
            case "delete_many":
                queue.delete_many(arguments)
            case "meld":
                self._meld(arguments[::2], arguments[1::2])
            case "reset":
                queue = self.queue = None  # The old queue may hold a file that the new one needs.
                self.queue = self._factory()
            case "comparisons":
                self._tally = self._tally or _Tally()
                return self._tally.read()
            case _:
                return _amount(name, getattr(queue, name)(*arguments))
        return None

    def _meld(self, keys: list[object], priorities: list[object]) -> None:
        other = self._factory()
        for key, priority in zip(keys, priorities, strict=True):
            other.update(key, priority)
        melded = self.queue.meld(other)
        if isinstance(melded, type(self.queue)):
            self.queue = melded


class _Tally:
    """Hands out priorities that count their comparisons. They are still ints or floats.

    Python orders two tuples by `==` and then `<` on the same pair, and that counts as one.
    """

    def __init__(self) -> None:
        self._count = 0
        self._equated: tuple[int, int] | None = None
        self._kinds: dict[type, type] = {base: self._counting(base) for base in (int, float)}

    def watched(self, number: object) -> object:
        return self._kinds[type(number)](number)

    def read(self) -> str:
        self._equated = None
        return str(self._count)

    def _counting(self, base: type) -> type:
        def counted(name: str) -> Callable[[object, object], object]:
            def compare(left: object, right: object) -> object:
                pair = id(left), id(right)
                self._count += name == "__eq__" or pair != self._equated
                self._equated = pair if name == "__eq__" else None
                return getattr(base, name)(left, right)

            return compare

        names = ("__lt__", "__le__", "__gt__", "__ge__", "__eq__", "__ne__")
        # A queue with the greatest first often stores the negatives.
        others = {"__hash__": base.__hash__, "__neg__": lambda it: self.watched(-base(it))}
        return type(base.__name__, (base,), {name: counted(name) for name in names} | others)


def methods_of(queue: Queue) -> list[str]:
    """Its public methods, by their names in the protocol."""
    names = {short for name, short in _SPECIAL.items() if getattr(type(queue), name, None)}
    names.update(name for name in _CALLED if callable(getattr(queue, name, None)))
    names.update(["is_empty"] if hasattr(queue, "is_empty") else [])
    for name in dir(queue):
        # This runs no property, and passes over what a built-in base class brings.
        is_own = inspect.isfunction(inspect.getattr_static(queue, name, None))
        if is_own and not name.startswith("_") and name not in _SPECIAL.values():
            names.add(name)
    return sorted(names)


def _take_standard_streams() -> tuple[TextIO, TextIO]:
    """Keep the pipes for the protocol. What the queue prints, from C too, goes to stderr."""
    requests = os.fdopen(os.dup(0), encoding="ascii")
    answers = os.fdopen(os.dup(1), "w", buffering=1, encoding="ascii")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr = os.fdopen(
        2, "w", buffering=1, encoding="utf-8", errors="backslashreplace", closefd=False
    )
    faulthandler.enable()
    return requests, answers


def load(name: str) -> Factory:
    module, _, attribute = name.rpartition(":")
    folder = os.getcwd()
    if module.endswith(".py") or os.sep in module:
        folder, module = os.path.split(os.path.abspath(module.removesuffix(".py")))
    sys.path[:0] = [folder, os.getcwd()]
    factory: Factory = operator.attrgetter(attribute)(importlib.import_module(module))
    return factory


def _argument(word: str) -> object:
    for kind in (int, float):
        try:
            return kind(word)
        except ValueError:
            pass
    return word


def _update_many(queue: Queue, keys: list[object], priorities: list[object]) -> None:
    """Two lists, or one list of pairs for a method that cannot take two."""
    try:
        inspect.signature(queue.update_many).bind(keys, priorities)
    except TypeError:
        queue.update_many(list(zip(keys, priorities, strict=True)))
        return
    except ValueError:  # A method written in C may have no signature.
        pass
    queue.update_many(keys, priorities)


def _elements(queue: Queue, name: str, arguments: list[object]) -> str:
    try:
        answer = getattr(queue, name)(*arguments)
        if inspect.isgenerator(answer) and name == "extract_many":
            answer = list(answer)
    except Exception as error:
        if not _means_empty(error):
            raise
        # If the queue was not empty, this is the fault that the user wants to see.
        return "empty\t" + _escaped(f"{name} raised {_story(error)}")
    if answer is None:
        return "empty"
    try:
        pairs = [answer]
        if name == "extract_many":
            pairs = list(zip(*answer, strict=True) if isinstance(answer, tuple) else answer)
        if any(isinstance(each, str | bytes | set | frozenset | dict) for each in (answer, *pairs)):
            raise TypeError
        return (
            " ".join(f"{operator.index(key)} {_exact(number)}" for key, number in pairs) or "empty"
        )
    except Exception:
        return _nonsense(name, answer)


def _means_empty(error: Exception) -> bool:
    """The standard library's are told by name: the user's own module may be called `queue`."""
    names = {(kind.__module__, kind.__name__) for kind in type(error).__mro__}
    empties = {("_queue", "Empty"), ("queue", "Empty"), ("asyncio.queues", "QueueEmpty")}
    return isinstance(error, LookupError) or bool(names & empties)


def _truth(answer: Queue) -> str:
    return str(bool(answer)) if answer in (True, False) else _nonsense("is_empty", answer)


def _amount(name: str, answer: Queue) -> str:
    try:
        if hasattr(answer, "__index__"):
            return str(operator.index(answer))
        return "{}/{}".format(*answer.as_integer_ratio())
    except Exception:
        return _nonsense(name, answer)


def _nonsense(name: str, answer: object) -> str:
    return "nonsense\t" + _escaped(f"{name} returned {answer!r:.200}")


def _exact(number: Queue) -> float:
    """NumPy's scalars round when they are compared, so the judge gets Python's own numbers."""
    if hasattr(number, "__index__"):
        return operator.index(number)
    if isinstance(number, float):
        number = float(number)  # The comparisons below are not the queue's.
    if isinstance(number, str | bytes) or float(number) != number != int(number):
        raise TypeError
    return int(number) if abs(number) < 2**64 and int(number) == number else float(number)


def complaint(line: str, error: BaseException) -> str:
    """What is written in place of an answer when a line raised."""
    place = "the factory" if line.strip() == "reset" else line.strip()[:100]
    word = "broken" if place == "check" else "raised"
    return f"{word}\t" + _escaped(f"{place} raised {_story(error)}")


def _story(error: BaseException) -> str:
    """One line with the exception, then the last frames of the user's code."""
    summary = " ".join(traceback.format_exception_only(error)[-1].split())
    if isinstance(error, SyntaxError):
        summary += f" ({error.filename}, line {error.lineno})"
    elif hasattr(error, "__notes__"):
        summary = repr(error)
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if frame.filename != __file__]
    return f"{summary[:500]}\n{''.join(traceback.format_list(theirs[-4:]))[-2000:]}"


def _escaped(text: str) -> str:
    return text.encode("unicode_escape").decode("ascii")


if __name__ == "__main__":
    serve(sys.argv.pop())  # The user's module may read its arguments when it is imported.
