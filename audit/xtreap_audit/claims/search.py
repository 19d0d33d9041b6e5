"""Looks for the sequence whose last call uses the greatest share of its bound.

It keeps the worst sequence for each method and each doubling of the size, so that a bound which is
tight on a tiny queue hides no weakness of a large one. After some fixed sequences, it starves the
dearest extraction of keys, and then climbs by mutations. Only counts steer it, unless time is up.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from random import Random
from typing import Final, NamedTuple

from xtreap_audit.claims.entry import Entry
from xtreap_audit.claims.meter import Meter, MeteredSubject
from xtreap_audit.claims.mutations import Mutation, starved
from xtreap_audit.claims.thinning import thin_trees
from xtreap_audit.claims.workloads import fitted, workload
from xtreap_audit.run.runner import Progress, no_progress
from xtreap_stateful.conformance.calls import Call
from xtreap_stateful.conformance.finding import Misbehaviour
from xtreap_stateful.core import rewrites
from xtreap_stateful.core.batches import lines_of
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.shrink import OutOfBudget, shrink

OPERATIONS: Final = 300_000
# The updates in the workloads that the climb starts from, and the most calls that it works on.
_SMALL: Final = 40
_LONGEST: Final = 500
_LARGE_WORKLOADS: Final = ("descending-priorities", "every-method")
_LARGER: Final = 8
_SAMPLED: Final = 100
# The keys of the queue that is starved, and the share of the limits that this may take.
_STARVED: Final = 2**8 + 1
_STARVING_SHARE: Final = 3 / 4
# Beyond the first of these, thin trees grow only while their share of the bound rises so fast.
_TREES: Final = ((*range(3, 14), 16, 19, 23, 28), (42, 63, 94))
_RISE: Final = 1.15


class Limits(NamedTuple):
    """The search ends at the first of them. Only `seconds` applies to its fixed sequences too."""

    operations: float = OPERATIONS
    runs: float = math.inf
    seconds: float = math.inf


class Worst(NamedTuple):
    """`entry` is that of the last call."""

    entry: Entry
    calls: Sequence[Call]


class _Over(Exception):
    """A sequence failed, or the time is up."""


class Search:
    """`failing` is a sequence that went wrong, if one did. The runner has still to confirm it."""

    def __init__(self, target: MeteredSubject, seed: int, limits: Limits) -> None:
        self.failing: list[Call] | None = None
        self.sequences = 0
        self.was_cut_short = False
        self.tried_the_fixed = False
        self._target, self._contract = target, target.contract
        self._seed, self._limits = seed, limits
        self._random = Random(f"search/{seed}")
        self._deadline = time.monotonic() + limits.seconds
        self._census = Census()
        self._start = 0, 0  # The operations and sequences before those that the limits count.
        self._cells: dict[tuple[str, int], Worst] = {}

    @property
    def operations(self) -> int:
        return self._census.operations

    def worst(self) -> list[Worst]:
        """One for each method."""
        found = sorted(self._cells.values(), key=lambda each: each.entry.rank)
        return list({each.entry.method: each for each in found}.values())

    def run(self, names: Sequence[str], n: int, progress: Progress = no_progress) -> None:
        """Raises Unusable."""
        self._connection = self._target.meter().connection
        try:
            with suppress(_Over):
                for name in names:
                    self._try(workload(name, _SMALL, self._seed, self._contract))
                if self._contract.decrease:
                    self._grow_thin_trees()
                for name in _LARGE_WORKLOADS:
                    self._sample(workload(name, _LARGER * n, self._seed, self._contract))
                self.tried_the_fixed = True
                self._starve(progress)
                self._climb(progress)
        finally:
            self._connection.close()

    def _grow_thin_trees(self) -> None:
        always, further = _TREES
        greatest: defaultdict[int, float] = defaultdict(float)
        for trees in (*always, *further):
            operations, dear = thin_trees(trees)
            rising = False
            for place, entry in enumerate(self._try(fitted(operations, self._contract), dear)):
                rising |= entry.share > _RISE * greatest[place]
                greatest[place] = max(greatest[place], entry.share)
            if trees in further and not rising:
                return

    def _sample(self, calls: Sequence[Call]) -> None:
        """A potential may take as long as the queue is large, so only some calls are measured."""
        positions = set(self._random.choices(range(len(calls)), k=_SAMPLED))
        firsts = {type(call): position for position, call in reversed(list(enumerate(calls)))}
        powers = {2**power + step for power in range(len(calls).bit_length()) for step in (-1, 0)}
        self._try(calls, positions | powers | set(firsts.values()))

    def _starve(self, progress: Progress) -> None:
        """Take from the dearest extraction all the keys that it can lose and stay as dear.

        Its bound falls with the size. The shrinker chooses the keys that stay.
        """
        self._start = self.operations, self.sequences
        if not (self._contract.delete or self._contract.decrease):
            return
        self._try(workload("ascending-priorities", _STARVED, self._seed, self._contract))
        extractions = (each for each in self._parents() if each.entry.method == "extract_min")
        dearest = max(extractions, key=lambda each: (each.entry.amortized, -len(each.calls)))

        def stays_dear(kept: list[int]) -> bool:
            if not self._may_go_on(_STARVING_SHARE, progress):
                raise OutOfBudget
            entries = self._play(partial(starved, dearest.calls, set(kept)))
            return bool(entries) and entries[-1].amortized >= dearest.entry.amortized

        shrink(rewrites.keys_of(lines_of(dearest.calls)), stays_dear)

    def _climb(self, progress: Progress) -> None:
        while self._may_go_on(1, progress):
            # A short sequence is cheap to try, but a long one has more to give.
            drawn = self._random.choices(self._parents(), k=2)
            parent = max(drawn, key=lambda each: each.entry.size)
            self._play(Mutation(self._random, parent.calls).calls)

    def _parents(self) -> list[Worst]:
        return [each for each in self._cells.values() if len(each.calls) <= _LONGEST]

    def _may_go_on(self, share: float, progress: Progress) -> bool:
        done, runs = self.operations - self._start[0], self.sequences - self._start[1]
        most = self._limits.operations
        progress(done, 0 if math.isinf(most) else int(most))
        return done < share * most and runs < share * self._limits.runs

    def _try(self, calls: Sequence[Call], measured: Container[int] | None = None) -> list[Entry]:
        def marked(_: Meter) -> Iterator[tuple[Call, bool]]:
            return ((call, measured is None or at in measured) for at, call in enumerate(calls))

        return self._play(marked)

    def _play(self, calls: Callable[[Meter], Iterable[tuple[Call, bool]]]) -> list[Entry]:
        """Each call comes with whether it is measured."""
        meter, entries = Meter(self._connection, self._contract, self._census), []
        self.sequences += 1
        try:
            for call, measured in calls(meter):
                meter.is_on = measured
                meter.play(call)
                if meter.ledger.breaches:
                    break
                if meter.entry is not None:
                    entries.append((meter.entry, len(meter.history)))
                if time.monotonic() > self._deadline:
                    self.was_cut_short = True
                    break
            meter.await_all()
        except Misbehaviour:
            self.failing = meter.history
        if meter.ledger.breaches:
            self.failing = meter.history
        self._keep(entries, meter.history)
        if self.failing is not None or self.was_cut_short:
            raise _Over
        return [entry for entry, _ in entries]

    def _keep(self, entries: list[tuple[Entry, int]], history: list[Call]) -> None:
        def merit(entry: Entry, length: int) -> tuple[float, int]:
            return entry.share, -length

        for entry, length in entries:
            cell = entry.method, entry.size.bit_length()
            held = self._cells.get(cell)
            if held is None or merit(entry, length) >= merit(held.entry, len(held.calls)):
                self._cells[cell] = Worst(entry, history[:length])
