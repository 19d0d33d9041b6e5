"""The code's whole state as the words that Show.v makes of the model's, and where two differ."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import chain, zip_longest

from xtreap.kernels.cells import KEY, Cell
from xtreap.memory.base import Memory, Run
from xtreap.structure.base_case import BaseCase
from xtreap.structure.buffer import Buffer
from xtreap.structure.parts import Treap
from xtreap.structure.queue import Queue
from xtreap_invariants.capture import cells


class Field(IntEnum):
    """A state is a row of fields. Each is its number, the count of its words, and those."""

    BUFFER = 0  # last, brought
    BASE_CASE = 1  # last, appends
    LEVEL = 2  # capacity, greatest, kills, elements
    FRONT = 3
    LIMIT = 4
    REAR = 5
    KILLS = 6
    FLOOR = 7
    INDEX = 8
    ANSWER = 9
    RETIRED = 10
    HEAD = 11  # size; its log follows as a rear and kills


class Words(list[int]):
    def __init__(self, memory: Memory) -> None:
        self.memory = memory

    def add(self, field: Field, words: Sequence[int]) -> None:
        self.extend((field, len(words), *words))

    def add_run(self, field: Field, run: Run) -> None:
        self.extend((field, 2 * run.length))
        if run.length:
            self.extend(chain.from_iterable(cells(self.memory, run)))

    def add_treap(self, treap: Treap) -> None:
        if isinstance(treap, BaseCase):
            self.add(Field.BASE_CASE, (treap.last, treap.appends))
            self._add_buffer(treap, treap.log.elements, treap.log.kills)
            return
        assert isinstance(treap, Buffer)
        self.add(Field.BUFFER, (treap.last, treap.brought))
        self._add_buffer(treap, treap.rear, treap.kills)
        if (level := treap.level) is not None:
            self.add(Field.LEVEL, (level.capacity, level.greatest, level.kills, level.elements))
            self.add(Field.FLOOR, level.floor)
            self.add_run(Field.INDEX, level.index)
            for inner in (*level.subtreaps, level.below):
                self.add_treap(inner)

    def _add_buffer(self, treap: Treap, rear: Run, kills: Run) -> None:
        self.add_run(Field.FRONT, treap.front)
        self.add(Field.LIMIT, treap.limit)
        self.add_run(Field.REAR, rear)
        self.add_run(Field.KILLS, kills)


def state_of(queue: Queue, answer: Cell | None) -> list[int]:
    words, head = Words(queue.memory), queue.head
    words.add(Field.ANSWER, answer or ())
    words.add(Field.RETIRED, sorted(_retired(queue)))
    words.add(Field.HEAD, (head.size,))
    words.add(Field.LIMIT, head.limit or ())
    words.add_run(Field.REAR, head.elements)
    words.add_run(Field.KILLS, head.kills)
    words.add_treap(queue.spine.top)
    return words


def with_retired_set(words: list[int]) -> list[int]:
    """The model's retired keys, its second field, are a list in any order and with repeats."""
    start = 2 + words[1] + 2
    end = start + words[start - 1]
    keys = sorted(set(words[start:end]))
    return [*words[: start - 1], len(keys), *keys, *words[end:]]


def first_difference(code: list[int], model: list[int]) -> str:
    pairs = enumerate(zip_longest(_fields(code), _fields(model), fillvalue="nothing"))
    number, (ours, its) = next((number, pair) for number, pair in pairs if pair[0] != pair[1])
    return f"in field {number} the code has {ours}, and the model {its}"


def _fields(words: list[int]) -> Iterator[str]:
    at = 0
    while at < len(words):
        end = at + 2 + words[at + 1]
        yield f"{Field(words[at]).name} {words[at + 2 : end]}"
        at = end


def _retired(queue: Queue) -> set[int]:
    memory, retired = queue.memory, queue.retired
    keys = {cell[KEY] for log in retired.logs() for cell in cells(memory, log)}
    for table in retired.index.tables():
        keys.update(key for occupied, key in cells(memory, table.slots) if occupied)
    return keys
