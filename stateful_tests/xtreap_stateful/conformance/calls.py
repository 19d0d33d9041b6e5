"""Every call that can be made on someone else's queue, and its line in the protocol."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Final

from xtreap.files.numbers import parse_integer
from xtreap.files.text import quote
from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update
from xtreap_spec.rep import Priority
from xtreap_stateful.core.calls import DeleteMany, ExtractMany, PeekMin, UpdateMany


@dataclass(frozen=True)
class Contains:
    key: int


@dataclass(frozen=True)
class Len:
    pass


@dataclass(frozen=True)
class IsEmpty:
    pass


@dataclass(frozen=True)
class Check:
    """The target's own invariant."""


@dataclass(frozen=True)
class Clear:
    pass


@dataclass(frozen=True)
class Reset:
    """Start again with a new queue."""


@dataclass(frozen=True)
class Meld(UpdateMany):
    """Take in another queue, which was built by these updates."""

    name = "meld"


# Only a question is answered.
Question = ExtractMin | ExtractMany | PeekMin | Len | Contains | IsEmpty | Check
Order = Update | SetPriority | Delete | UpdateMany | DeleteMany | Meld | Clear | Reset
Call = Question | Order

# Each call's name, and what follows it on its line.
_FORMS: Final[dict[type, tuple[str, str]]] = {
    Update: ("update", "KEY PRIORITY"),
    Delete: ("delete", "KEY"),
    ExtractMin: ("extract_min", ""),
    Reset: ("reset", ""),
    SetPriority: ("set_priority", "KEY PRIORITY"),
    PeekMin: ("peek_min", ""),
    Len: ("len", ""),
    Contains: ("contains", "KEY"),
    IsEmpty: ("is_empty", ""),
    UpdateMany: ("update_many", "KEY PRIORITY ..."),
    ExtractMany: ("extract_many", "COUNT"),
    DeleteMany: ("delete_many", "KEY ..."),
    Meld: ("meld", "KEY PRIORITY ..."),
    Clear: ("clear", ""),
    Check: ("check", ""),
}
_KINDS: Final = {name: kind for kind, (name, _) in _FORMS.items()}
# The methods that `--also` can name.
EXTRAS: Final = tuple(_KINDS)[4:]
_MOST_EXTRACTED: Final = 10**6


def method_of(call: Call) -> str:
    return _FORMS[type(call)][0]


def line_of(call: Call) -> str:
    numbers: Sequence[Priority] = ()
    match call:
        case Update(key, priority) | SetPriority(key, priority):
            numbers = key, priority
        case Delete(number) | Contains(number) | ExtractMany(number):
            numbers = (number,)
        case UpdateMany(updates) | Meld(updates):
            numbers = [number for update in updates for number in (update.key, update.priority)]
        case DeleteMany(keys):
            numbers = keys
    return " ".join([method_of(call), *map(str, numbers)])


def read_call(words: Sequence[str], priority: Callable[[str], Priority]) -> Call:
    """The call on a line. Raises ValueError."""
    name, *rest = words
    if name not in _KINDS:
        raise ValueError(f"{quote(name)} is not one of the commands {', '.join(_KINDS)}")
    kind = _KINDS[name]
    form = _FORMS[kind][1].split()
    repeats = form[-1:] == ["..."]
    if len(rest) % (len(form) - 1) if repeats else len(rest) != len(form):
        raise ValueError(
            f"expected {' '.join([name, *form])!r}, but found {quote(' '.join(words))}"
        )
    if kind is DeleteMany:
        return DeleteMany(tuple(parse_integer(word, "key") for word in rest))
    if kind is ExtractMany:
        if not 0 <= (count := parse_integer(rest[0], "count")) <= _MOST_EXTRACTED:
            raise ValueError(f"the count must be from 0 to {_MOST_EXTRACTED:,}")
        return ExtractMany(count)
    numbers = [
        priority(word) if place % 2 else parse_integer(word, "key")
        for place, word in enumerate(rest)
    ]
    if repeats:
        keys = map(int, numbers[::2])
        call: Call = kind(tuple(map(Update, keys, numbers[1::2])))
    else:
        call = kind(*numbers)
    return call
