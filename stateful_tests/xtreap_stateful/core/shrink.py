"""Makes a failing list of calls short and its numbers small.

The search is deterministic: its budget counts the lines tried. Only the predicate knows of seconds.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from random import Random
from typing import Generic, cast

from xtreap_spec.operations import Update
from xtreap_stateful.core import rewrites
from xtreap_stateful.core.batches import Mark, calls_of, lines_of
from xtreap_stateful.core.rewrites import Step

# Passes that take a quadratic number of trials run only on lists up to this long.
_SHORT = 40
_LONG = 500


class OutOfBudget(BaseException):
    """Ends the search with the best list so far. A predicate may raise it too.

    It is no `Exception`, so that a predicate does not take it for a failure of its subject.
    """


class Deadline:
    """For a predicate that must give up after so many seconds, even in the middle of a trial."""

    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds
        self.was_missed = False

    def left(self) -> float:
        """Raises OutOfBudget if no time is."""
        if (seconds := self._end - time.monotonic()) <= 0:
            self.was_missed = True
            raise OutOfBudget
        return seconds

    def watch(self, steps: Iterable[Step]) -> Iterator[Step]:
        for step in steps:
            self.left()
            yield step


def shrink(
    calls: Sequence[Step],
    fails: Callable[[list[Step]], bool],
    budget: int = 2_000_000,
    detours: int = 0,
) -> list[Step]:
    """A list that still `fails`, given that `calls` does. A batch is shrunk from within too.

    No one line can be dropped from a result of up to 500, unless the lists tried came to
    `budget` lines first. A heap's shape often makes every operation of a longer list
    needed; where trials are cheap, up to `detours` seeded rearrangements look for a shorter one.
    """

    def grouped(lines: list[Step | Mark]) -> list[Step]:
        return [call for _, call in calls_of(lines)]

    search = _Search(lines_of(calls), lambda lines: fails(grouped(lines)), budget)
    with suppress(OutOfBudget):
        search.run()
        if detours and 4 < len(search.best) <= _SHORT:
            search.wander(detours)
            search.descend()
    return grouped(search.best)


class _Search(Generic[Step]):
    def __init__(self, best: list[Step], fails: Callable[[list[Step]], bool], budget: int) -> None:
        self.best = best
        self._fails = fails
        self._budget = budget
        self._tried: set[str] = set()

    def run(self) -> None:
        self._cut_tail()
        if len(self.best) > _LONG:
            self._renumber()  # It takes few trials, and the search may not get to its end.
            self._fill_and_drain()
        self.descend()

    def descend(self) -> None:
        before = None
        while before != self.best:
            before = self.best
            self._drop_chunks()
            self._renumber()
            if len(self.best) <= _SHORT:
                self._first_of(rewrites.without_a_key(self.best))
                self._first_of(rewrites.without_a_pair(self.best))
            if len(self.best) <= _SHORT and before == self.best:
                self._first_of(rewrites.with_an_update_folded(self.best))
                self._first_of(rewrites.with_a_smaller_number(self.best))
            if len(self.best) <= _SHORT and before == self.best:
                self._first_of(rewrites.with_a_rounder_number(self.best))

    def wander(self, detours: int) -> None:
        """Walk among failing lists of the same length, and take any shorter one on the way."""
        random, shortest, left = Random(0), self.best, detours
        try:
            while left:
                left -= 1
                candidate = rewrites.rearranged(self.best, random)
                for _ in range(min(len(candidate) - 1, random.choice((0, 0, 1, 1, 2, 3)))):
                    del candidate[random.randrange(len(candidate))]
                if self._try(candidate) and len(candidate) < len(shortest):
                    shortest, left = candidate, detours
        finally:
            self.best = shortest
            self._tried.clear()

    def _try(self, candidate: list[Step]) -> bool:
        if candidate == self.best or not candidate:
            return False
        if len(candidate) <= _SHORT:
            if repr(candidate) in self._tried:
                return False
            self._tried.add(repr(candidate))
        self._budget -= len(candidate)
        if self._budget < 0:
            raise OutOfBudget
        if not self._fails(candidate):
            return False
        self.best = candidate
        return True

    def _first_of(self, candidates: Iterable[list[Step]]) -> bool:
        return any(map(self._try, candidates))

    def _cut_tail(self) -> None:
        if not self._try(self.best[:-1]):
            return
        passing = 0
        while passing + 1 < len(self.best):
            middle = (passing + len(self.best)) // 2
            if not self._try(self.best[:middle]):
                passing = middle

    def _drop_chunks(self) -> None:
        size = len(self.best)
        while size > 1:
            size, before = (min(size, len(self.best)) + 1) // 2, len(self.best)
            for start in reversed(range(0, len(self.best), size)):
                self._try(self.best[:start] + self.best[start + size :])
            # Finer cuts cost ever more, and a fault that needs a large queue survives none.
            if len(self.best) == before > max(_LONG, 4 * size):
                return

    def _fill_and_drain(self) -> None:
        """Try the plainest trace for a fault that needs a large queue, and bisect for its size."""
        keys, last = rewrites.keys_of(self.best), self.best[-1:]
        first = next((step for step in self.best if isinstance(step, Update)), None)
        if first is None:
            return
        number = type(first.priority)

        def fails_with(size: int, drain: int) -> bool:
            # The newest element is the least, so what became of it shows at once.
            filling = [Update(key, number(size - rank)) for rank, key in enumerate(keys[:size])]
            return self._try(cast(list[Step], filling) + last * drain)

        if rewrites.key_of(last[0]) is not None or not fails_with(len(keys), len(keys)):
            return
        failing = len(keys)
        # Most such faults hit an element that came late, which a short drain reaches.
        for whole_drain in (False, True):
            passing = 0
            while passing + 1 < failing:
                middle = (passing + failing) // 2
                if fails_with(middle, middle if whole_drain else middle - passing):
                    failing = middle
                else:
                    passing = middle
            if failing < len(keys) and not fails_with(failing - 1, failing - 1):
                break
        if not fails_with(failing, 1):
            self._cut_tail()
        self._renumber()

    def _renumber(self) -> None:
        """Replace keys, then priorities, by small numbers in the same order."""
        keys, priorities = rewrites.keys_of(self.best), rewrites.priorities_of(self.best)
        for start in (0, 1, *keys[:1]):
            ranks = {key: start + rank for rank, key in enumerate(keys)}
            if list(ranks.values()) == keys or self._try(rewrites.replaced(self.best, ranks, {})):
                break
        for start in (0, 1):
            levels = {old: type(old)(start + rank) for rank, old in enumerate(priorities)}
            if list(levels.values()) == priorities or self._try(
                rewrites.replaced(self.best, {}, levels)
            ):
                break
