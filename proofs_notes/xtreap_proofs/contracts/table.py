"""The table of retired keys, from any valid state and under any hash function.

Solvers cannot see through `home`, so it is replaced here by an arbitrary function from keys to
slots. `kernel.table.home` proves that the shipped one is such a function.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import combinations

from xtreap.kernels import table
from xtreap.kernels.cells import KEY, Cell
from xtreap.kernels.table import FREE, RETIRED, STATE
from xtreap_proofs.symbolic.arena import Arena
from xtreap_proofs.symbolic.contract import ANY_HASH, Given, contract, ensure
from xtreap_proofs.symbolic.logic import (
    Elements,
    all_of,
    any_of,
    count,
    implies,
    is_selection,
    keys_differ,
    negate,
    same_list,
)


class AnyTable:
    """2^`bits` slots, of which any `occupied` hold keys that probing can reach."""

    def __init__(self, given: Given, bits: int, occupied: int) -> None:
        self.given, self.bits, self.size = given, bits, 1 << bits
        self.homes: list[tuple[int, int]] = []
        self.before: list[Cell] = []
        patterns = list(combinations(range(self.size), occupied))
        pattern = patterns[given.choice(len(patterns))]
        for used in (slot in pattern for slot in range(self.size)):
            self.before.append((RETIRED if used else FREE, given.integer()))
        given.assume(self._is_valid(self.before))
        self.arena = Arena()
        self.start, self.end = self.arena.place(self.before)
        self.arguments = self.arena.cells, self.start, bits

    def home(self, key: int) -> int:
        for known, slot in self.homes:
            if known is key:
                return slot
        slot = self.given.between(0, self.size - 1)
        self.given.assume(all_of(implies(key == known, slot == at) for known, at in self.homes))
        self.homes.append((key, slot))
        return slot

    @contextmanager
    def hashing(self) -> Iterator[None]:
        def home(key: int, bits: int) -> int:
            ensure(bits == self.bits, "the hash is for this table's size")
            slot = self.home(key)
            return next(option for option in range(self.size) if slot == option)

        shipped, table.home = table.home, home
        try:
            yield
        finally:
            table.home = shipped

    def was_retired(self, key: int) -> bool:
        return retired_in(self.before, key)

    def ensure_unchanged(self) -> None:
        ensure(same_list(self.arena.read(self.start, self.end), self.before), "table unchanged")

    def ensure_retired(self, expected: Callable[[int], bool]) -> None:
        after, key = self.arena.read(self.start, self.end), self.given.integer()
        ensure(self._is_valid(after), "each key is held once, where probing reaches it")
        ensure(retired_in(after, key) == expected(key), "exactly the expected keys are retired")

    def _is_valid(self, slots: Elements) -> bool:
        used = [at for at, (state, _) in enumerate(slots) if state != FREE]

        def is_reached(at: int) -> bool:
            home, homes = self.home(slots[at][KEY]), [at]
            while len(homes) < self.size and (homes[-1] - 1) % self.size in used:
                homes.append((homes[-1] - 1) % self.size)
            return any_of(home == each for each in homes)

        return keys_differ([slots[at] for at in used]) & all_of(map(is_reached, used))


def retired_in(slots: Elements, key: int) -> bool:
    return any_of((slot[STATE] == RETIRED) & (slot[KEY] == key) for slot in slots)


FOUR_SLOTS = [(2, 0), (2, 1), (2, 2), (2, 3)]
# Beside a run there are fewer slots, as every key multiplies the paths by their number.
WITH_RUN = [(2, 1, 0), (2, 2, 1), (1, 1, 3)]
WITH_LONGER_RUN = [(2, 2, 2), (2, 3, 2), (1, 1, 4)]


@contract(table.probe, table.is_retired, sizes=FOUR_SLOTS, deep=[(3, 3)], note=ANY_HASH)
def look_up(given: Given, bits: int, occupied: int) -> None:
    """A probe ends at the key's slot, or at a free one if it has none; the answer is right."""
    slots, key = AnyTable(given, bits, occupied), given.integer()
    with slots.hashing():
        state, held = slots.arena.cells[table.probe(*slots.arguments, key)]
        answer = table.is_retired(*slots.arguments, key)
    present = any_of((each[STATE] != FREE) & (each[KEY] == key) for each in slots.before)
    ensure(implies(present, (state != FREE) & (held == key)), "a key that is held is found")
    ensure(present | (state == FREE), "any other gets a free slot")
    ensure(answer == slots.was_retired(key), "the answer is right")
    slots.ensure_unchanged()


@contract(table.retire, sizes=FOUR_SLOTS, deep=[(3, 3)], note=ANY_HASH)
def retire(given: Given, bits: int, occupied: int) -> None:
    """It retires that key and no other, and says whether that is news."""
    slots, key = AnyTable(given, bits, occupied), given.integer()
    with slots.hashing():
        news = table.retire(*slots.arguments, key)
    ensure(news == negate(slots.was_retired(key)), "news is reported")
    slots.ensure_retired(lambda other: slots.was_retired(other) | (other == key))


@contract(table.rehash, sizes=[(2, 0, 0), (2, 4, 2)], deep=[(2, 4, 3), (3, 4, 2)], note=ANY_HASH)
def rehash(given: Given, bits: int, length: int, occupied: int) -> None:
    """An empty table gets exactly the keys that are retired in the old slots."""
    slots = AnyTable(given, bits, 0)
    old = [(given.between(FREE, RETIRED), given.integer()) for _ in range(length)]
    given.assume(count(state != FREE for state, _ in old) <= occupied)
    with slots.hashing():
        table.rehash(slots.arena.cells, *slots.arena.place(old), slots.start, bits)
    slots.ensure_retired(lambda key: retired_in(old, key))


@contract(table.drop_retired, sizes=WITH_RUN, deep=WITH_LONGER_RUN, note=ANY_HASH)
def drop_retired(given: Given, bits: int, occupied: int, length: int) -> None:
    """Exactly the live elements stay, in their order."""
    slots, run = AnyTable(given, bits, occupied), given.elements(length)
    start, end = slots.arena.place(run)
    with slots.hashing():
        end = table.drop_retired(*slots.arguments, start, end)
    live = [negate(slots.was_retired(key)) for _, key in run]
    ensure(is_selection(slots.arena.read(start, end), run, live), "the live ones stay")
    slots.ensure_unchanged()
