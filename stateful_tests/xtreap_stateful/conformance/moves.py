"""Draws one call at a time, for the queue as the spec now has it."""

from collections.abc import Callable
from random import Random
from typing import Final

from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update
from xtreap_stateful.conformance.calls import Call, Contains, Meld
from xtreap_stateful.conformance.numbers import Numbers, priorities_for
from xtreap_stateful.conformance.spec import Spec
from xtreap_stateful.core.calls import DeleteMany, ExtractMany, UpdateMany

# None if there is no key for it.
Move = Callable[[], Call | None]

LARGE: Final = 1000
_TRIES: Final = 8


class Moves:
    """For a trace of about `size` elements. It has one style of keys and one of priorities."""

    def __init__(self, random: Random, spec: Spec, size: int) -> None:
        self._random = random
        self._spec = spec
        self._contract = contract = spec.contract
        self._size = size
        self._keys = Numbers(random, contract.min_key, contract.max_key)
        self._priorities = priorities_for(random, contract)
        self._key = self._keys.source(size, distinct=size >= LARGE)
        self._priority = self._priorities.source(size)
        self._forward = 1 if contract.max_first else -1
        self._used: list[int] = []
        self._maybe_held: list[int] = []
        self._next_unused = contract.min_key

    def extract(self) -> ExtractMin:
        return ExtractMin()

    def insert(self) -> Update | None:
        key = self._unused_key()
        return None if key is None else self._update(key)

    def advance(self) -> Update | None:
        """An update that moves a key towards the front."""
        key, first = self._held_key(), self._spec.peek_min()
        if key is None or first is None:
            return None
        old, front, numbers = self._spec.priorities[key], first[1], self._priorities
        steps = numbers.beside(old, self._forward), numbers.beside(front, self._forward)
        choices = (*steps, front, numbers.between(front, old), self._priority())
        return Update(key, self._random.choice(choices))

    def keep(self) -> Update | None:
        """An update that must change nothing."""
        if (key := self._held_key()) is None:
            return None
        old, drawn = self._spec.priorities[key], self._priority()
        behind = drawn if self._spec.precedes(old, drawn) else old
        choices = (old, self._priorities.beside(old, -self._forward), behind)
        return Update(key, self._random.choice(choices))

    def delete(self) -> Delete | None:
        key = self._held_key()
        if self._contract.retired == "stay" and self._random.random() < 0.2:
            key = self._used_key() if self._random.random() < 0.5 else self._key()
            self._used.append(key)
        return None if key is None else Delete(key)

    def revisit(self) -> Update:
        return self._update(self._used_key())

    def set_priority(self) -> SetPriority | None:
        moves = [self.insert, self.advance, self.keep, self._demote_first, self.revisit]
        update = self._random.choice(moves)()
        return None if update is None else SetPriority(update.key, update.priority)

    def _demote_first(self) -> Update | None:
        first = self._spec.peek_min()
        return None if first is None else Update(first[0], self._priority())

    def contains(self) -> Contains:
        last = self._used[-1] if self._used else self._key()
        return Contains(
            self._random.choice((last, self._used_key(), self._used_key(), self._key()))
        )

    def update_many(self) -> UpdateMany:
        moves = [self.insert, self.insert, self.advance, self.keep, self.revisit]
        moves = self._random.choice((moves[:1], moves))
        updates = [self._random.choice(moves)() for _ in range(self._share(self._size))]
        batch = [update for update in updates if update is not None]
        if batch and self._random.random() < 0.3:  # One key twice in a batch.
            batch.append(Update(self._random.choice(batch).key, self._priority()))
        return UpdateMany(tuple(batch))

    def meld(self) -> Meld:
        updates = [self.insert() for _ in range(self._share(self._size))]
        return Meld(tuple(update for update in updates if update is not None))

    def delete_many(self) -> DeleteMany:
        held = list(self._spec.priorities)
        keys = self._random.sample(held, min(len(held), self._share(len(held))))
        odd = self.delete() if self._contract.retired == "stay" else None
        return DeleteMany(tuple(keys if odd is None else [*keys, odd.key]))

    def extract_many(self) -> ExtractMany:
        return ExtractMany(self._share(len(self._spec) + 1))

    def _share(self, most: int) -> int:
        """Bulk methods often take one path for a few elements, and another for a large share."""
        few, many = self._random.randint(1, 3), self._random.randint(0, most)
        return self._random.choice((few, few, many, many, many, most // 8, most))

    def _update(self, key: int) -> Update:
        self._used.append(key)
        self._maybe_held.append(key)
        return Update(key, self._priority())

    def _used_key(self) -> int:
        return self._random.choice(self._used) if self._used else self._key()

    def _held_key(self) -> int | None:
        keys = self._maybe_held
        while keys:
            position = self._random.randrange(len(keys))
            if keys[position] in self._spec:
                return keys[position]
            keys[position] = keys[-1]
            keys.pop()
        return None

    def _unused_key(self) -> int | None:
        for attempt in range(_TRIES):
            key = self._key() if attempt < _TRIES - 2 else self._keys.anywhere()
            if self._is_unused(key):
                return key
        while not self._is_unused(self._next_unused):
            self._next_unused += 1
        return self._next_unused if self._next_unused <= self._contract.max_key else None

    def _is_unused(self, key: int) -> bool:
        return key not in self._spec and key not in self._spec.retired
