"""Makes a new sequence from one that came near its bound."""

from collections.abc import Container, Iterator, Sequence
from random import Random
from typing import Final

from xtreap_audit.claims.meter import Meter
from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update
from xtreap_spec.rep import Priority
from xtreap_stateful.conformance.calls import Call
from xtreap_stateful.conformance.moves import Moves
from xtreap_stateful.conformance.numbers import priorities_for

_LONGEST_BURST: Final = 128
_MEASURED_IN_A_BURST: Final = 2


class Mutation:
    """Drops a stretch of the parent, or puts a burst of like calls in it, or both.

    A burst is drawn from the spec as the calls are played. The parent's last call comes last again,
    and a burst mostly just before it.
    """

    def __init__(self, random: Random, parent: Sequence[Call]) -> None:
        self._random = random
        self._parent = parent

    def calls(self, meter: Meter) -> Iterator[tuple[Call, bool]]:
        """Each with whether it is worth measuring."""
        random, (*body, last) = self._random, self._parent
        bursts = random.choice((0, 1, 1, 1, 2, 3))
        if body and (not bursts or random.random() < 0.2):
            start = random.randrange(len(body))
            del body[start : start + self._length(len(body))]
        place = random.choice((len(body), len(body), random.randint(0, len(body))))
        yield from ((call, False) for call in body[:place])
        for _ in range(bursts):
            burst = self._burst(meter)
            for number, call in enumerate(burst):
                yield call, not number or number >= len(burst) - _MEASURED_IN_A_BURST
        yield from ((call, False) for call in body[place:])
        yield last, True
        yield ExtractMin(), True

    def _length(self, most: int) -> int:
        """Each power of two is as likely as any other."""
        return int((max(1, most) + 1) ** self._random.random())

    def _burst(self, meter: Meter) -> list[Call]:
        random, contract, held = self._random, meter.contract, self._held(meter)
        kinds = ["insert", "extract", "repeat", *["lower"] * contract.decrease]
        kinds += ["remove"] * 2 * (contract.decrease or contract.delete)
        kinds += ["set_priority"] * ("set_priority" in contract.also)
        fronts = _fronts(meter)
        match random.choice(kinds) if held else "insert":
            case "extract":
                return [ExtractMin()] * len(held)
            case "repeat":
                return [self._parent[-1]] * self._length(8)
            case "lower":
                return list(map(Update, held, fronts))
            case "set_priority":
                levels = list(meter.spec.priorities.values())
                return [SetPriority(key, random.choice(levels)) for key in held]
            case "remove":
                by_delete = contract.delete and (random.random() < 0.5 or not contract.decrease)
                return _removals(meter, held, by_delete)
        return self._insertions(meter, fronts)

    def _insertions(self, meter: Meter, fronts: Iterator[Priority]) -> list[Call]:
        spec, random = meter.spec, self._random
        count, levels = self._length(_LONGEST_BURST), list(spec.priorities.values())
        if not levels or random.random() < 0.1:
            moves = Moves(random, spec, count)
            return [call for _ in range(count) if (call := moves.insert()) is not None]
        start = max(spec.retired | spec.priorities.keys()) + 1
        keys = range(start, min(start + count, spec.contract.max_key + 1))
        falling = [next(fronts) for _ in keys]
        backs = _fronts(meter, backwards=True)
        styles = falling, falling[::-1], random.choices(levels, k=count), backs
        return list(map(Update, keys, random.choice(styles)))

    def _held(self, meter: Meter) -> list[int]:
        """Some keys: at random, or next to each other by age or by priority."""
        random, priorities = self._random, meter.spec.priorities
        keys, count = list(priorities), self._length(len(priorities))
        if (order := random.choice(("random", "age", "priority"))) == "random":
            random.shuffle(keys)
        elif order == "priority":
            keys.sort(key=priorities.__getitem__)
        start = random.randint(0, max(0, len(keys) - count))
        return keys[start : start + count][:: random.choice((1, -1))]


def starved(
    parent: Sequence[Call], kept: Container[int], meter: Meter
) -> Iterator[tuple[Call, bool]]:
    """The parent, with all other keys removed before its last call, which alone is measured.

    They go from the back to the front, so in a tree in heap order a child goes before its parent.
    """
    yield from ((call, False) for call in parent[:-1])
    doomed = [key for key, _ in reversed(meter.spec.first(len(meter.spec))) if key not in kept]
    yield from ((call, False) for call in _removals(meter, doomed, meter.contract.delete))
    yield parent[-1], True


def _removals(meter: Meter, keys: list[int], by_delete: bool) -> list[Call]:
    if by_delete:
        return list(map(Delete, keys))
    return [call for update in map(Update, keys, _fronts(meter)) for call in (update, ExtractMin())]


def _fronts(meter: Meter, backwards: bool = False) -> Iterator[Priority]:
    """Priorities that each come before all others, or after, until the range ends."""
    numbers = priorities_for(Random(0), meter.contract)
    step = 1 if meter.contract.max_first != backwards else -1
    level = (max if step > 0 else min)(meter.spec.priorities.values(), default=0)
    while True:
        yield (level := numbers.beside(level, step))
