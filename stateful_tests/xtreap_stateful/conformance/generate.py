"""Makes the traces of a run. Each fills a queue, works on it, and drains it."""

from collections.abc import Iterator
from random import Random
from typing import Final, NamedTuple

from xtreap_spec.operations import ExtractMin
from xtreap_stateful.conformance.calls import Call, Check, Clear, IsEmpty, Len
from xtreap_stateful.conformance.moves import Move, Moves
from xtreap_stateful.conformance.spec import Spec
from xtreap_stateful.core.calls import PeekMin

# The size of each run's last two traces, by the run's number. They lie above the sizes at which
# queues tend to spill or counters to wrap: 2^13, 2^14 and 2^16.
_DEEP_SIZES: Final = (9000, 3000, 6000, 20_000, 9000, 3000, 6000, 70_000)
# A bulk call or a check may read the whole queue, so above this size they become ever rarer.
_SMALL: Final = 40


class Plan(NamedTuple):
    """A `plain` trace only fills and drains: a later update could bring a lost element back."""

    size: int
    plain: bool = False


def plans(random: Random, run: int) -> list[Plan]:
    """Small traces come first, so that a fault is met in one that is nearly minimal."""
    small = [random.randint(1, most) for most in (4, 10, 16, 40) for _ in range(40)]
    deep = _DEEP_SIZES[run % len(_DEEP_SIZES)]
    return [*map(Plan, (*small, 100, 100, 300, 300, 1100)), Plan(deep, plain=True), Plan(deep)]


class Generator:
    """Reads the spec as it goes, so each call must be played before the next is drawn."""

    def __init__(self, random: Random, spec: Spec, plan: Plan) -> None:
        self._size, self._plain = plan
        self._random = random
        self._spec = spec
        self._contract = spec.contract
        self._moves = Moves(random, spec, plan.size)

    def calls(self) -> Iterator[Call]:
        """A question may tidy a lazy queue up and so hide a fault. Some traces have few."""
        observers = self._asked(
            len=Len, is_empty=IsEmpty, contains=self._moves.contains, peek_min=PeekMin, check=Check
        )
        rates = {move: self._rate(move) for move in observers}
        for call in self._changes():
            yield call
            for move, rate in rates.items():
                if self._random.random() < rate and (question := move()) is not None:
                    yield question

    def _rate(self, observer: Move) -> float:
        rate = self._random.choice((0.0, 0.2, 1.0) if self._size <= _SMALL else (0.05,))
        return min(1.0, 10 / self._size) if observer is Check and self._size > _SMALL else rate

    def _asked(self, **moves: Move) -> list[Move]:
        return [move for method, move in moves.items() if method in self._contract.methods]

    def _changes(self) -> Iterator[Call]:
        if self._random.random() < 0.1:
            yield ExtractMin()
        yield from self._fill()
        for _ in range(0 if self._plain else self._random.randint(1, 3)):
            yield from self._mix(self._random.randint(1, 4 + self._size // 2))
            if self._random.random() < 0.15:
                yield from self._drain()
            elif self._asked(clear=Clear) and self._random.random() < 0.15:
                yield Clear()
                yield from self._fill()
        yield from self._drain()

    def _updates_of_held_keys(self) -> list[Move]:
        return [self._moves.advance, self._moves.keep] if self._contract.decrease else []

    def _fill(self) -> Iterator[Call]:
        """Insert until the queue has its size, or the keys have run out."""
        moves, random = self._moves, self._random
        noise = 0.0 if self._plain else random.choice((0.0, 0.0, 0.2))
        others = [*self._updates_of_held_keys(), moves.extract]
        for bulk in self._asked(update_many=moves.update_many, meld=moves.meld):
            if not self._plain and random.random() < 0.3 and (call := bulk()) is not None:
                yield call
        while len(self._spec) < self._size:
            move = random.choice(others) if random.random() < noise else moves.insert
            if (call := move()) is not None:
                yield call
            elif move == moves.insert:
                return

    def _mix(self, count: int) -> Iterator[Call]:
        moves = self._moves
        single = [moves.insert, *self._updates_of_held_keys(), moves.extract]
        single += self._asked(delete=moves.delete)
        single += [moves.revisit] if self._contract.retired != "avoid" else []
        single += self._asked(set_priority=moves.set_priority)
        bulk = self._asked(
            update_many=moves.update_many,
            extract_many=moves.extract_many,
            delete_many=moves.delete_many,
            meld=moves.meld,
        )
        scales = [1.0] * len(single) + [min(1.0, 8 / self._size)] * len(bulk)
        # Each phase has weights of its own, so that some lean hard on one kind of move.
        weights = [self._random.choice((0.1, 1, 1, 4)) * scale for scale in scales]
        for move in self._random.choices([*single, *bulk], weights, k=count):
            grows = move in (moves.update_many, moves.meld)
            if not (grows and len(self._spec) > self._size) and (call := move()) is not None:
                yield call

    def _drain(self) -> Iterator[Call]:
        if self._asked(extract_many=self._moves.extract_many) and self._random.random() < 0.3:
            yield self._moves.extract_many()
        for _ in range(len(self._spec) + 1):
            yield ExtractMin()
