"""What each place of the queue charges for a cell, for a kill and for a lift.

A price is a step's contract at the largest sizes reached, times how often the step can come, which
is in `counts`. proofs_notes/costs.md walks through the count.
"""

from collections.abc import Callable

from xtreap.structure.events import Event, Place
from xtreap.structure.geometry import Geometry, LevelSizes
from xtreap_audit.queue.analysis.contracts import Contracts
from xtreap_audit.queue.analysis.counts import (
    CELL,
    KILL,
    LIFT,
    NEVER,
    ONCE,
    Count,
    Frequencies,
    Price,
    Traffic,
)
from xtreap_audit.queue.analysis.probes import Probes
from xtreap_audit.queue.analysis.reach import Reach, next_to, plan_at


class Pricing:
    """`prices` has a price for the head, at the empty place, and for each place reached."""

    def __init__(self, geometry: Geometry, contracts: Contracts, reach: Reach) -> None:
        self.geometry, self.contracts, self.reach = geometry, contracts, reach
        self.often = Frequencies(geometry, reach)
        self.prices: dict[Place, Price] = {}
        self._head()

    def _head(self) -> None:
        contracts, head, start = (
            self.contracts,
            self.geometry.head,
            Traffic(ONCE, NEVER, CELL, NEVER, LIFT),
        )
        loads = CELL / head + LIFT / (head // 2) + self.often.flush_ups((0,), start) + ONCE
        loads = self.often.seen((), Event.LOAD, loads)
        spills, returning = CELL / max(1, head // 3) + loads, loads * (head // 2)
        cost = CELL * 4 + (spills + ONCE) * (6 * contracts.block + 6 * contracts.pad)
        cost += loads * Probes(self.geometry, contracts).reload
        cost += _each(contracts.spill, 2 * head, spills, CELL + returning)
        cost += loads * contracts.load(
            self.reach.size((), "front"), head, self.reach.size((), "slots")
        )
        self.prices[()] = cost.rounded_up()
        self._buffer((0,), start._replace(batches=spills, again=returning))

    def _buffer(self, place: Place, traffic: Traffic) -> None:
        """Price a buffer, and all that is below it in its treap."""
        contracts, reach, plan = self.contracts, self.reach, plan_at(self.geometry, place)
        born, batches, cells, again, *_ = traffic
        fill, front, held = plan.buffer.fill, reach.size(place, "front"), reach.size(place, "held")
        killing, passing = bool(reach.size(place, "kills")), cells + again
        inserts, drains = (reach.times(place, e) for e in (Event.BATCHED_INSERT, Event.DRAIN))
        flush_ups = self.often.flush_ups(place, traffic)

        def insert(n: int) -> int:
            return contracts.accept(n, front, held, killing) + contracts.keep(n) + contracts.send(n)

        def drain(n: int) -> int:
            return contracts.drain(n, 0, 0) + contracts.keep(n)

        cost = flush_ups * contracts.send(held)
        if inserts:
            cost += _each(insert, plan.buffer.size, (batches + born).at_most(inserts), passing)
        if reach.times(place, Event.FRONT_OVERFLOW):
            cost += cells * (contracts.trim(front + fill, front, held + fill) / fill)
        if reach.size(place, "bottom"):
            cost += flush_ups * contracts.flush_bottom(held, fill)
        if drains:
            # Only a compaction drains the spine, and the kills that bring it about pay.
            drained = passing if len(place) > 1 else KILL * (1 + 1 / self.geometry.garbage)
            cost += _each(lambda n: drain(n) + contracts.visit(), plan.buffer.size, born, drained)
        self.prices[place] = cost.rounded_up()
        if plan.level and (len(place) > 1 or reach.times(next_to(place, 1), Event.SPREAD)):
            sends = cells / (plan.buffer.rear + 1) + flush_ups + born
            self._level(next_to(place, 1), plan.level, traffic._replace(batches=sends))

    def _level(self, place: Place, sizes: LevelSizes, traffic: Traffic) -> None:
        contracts, reach, plan = self.contracts, self.reach, plan_at(self.geometry, place)
        born, sends, cells, again, lifts, _ = traffic
        subtreaps, sub, spine = reach.size(place, "subtreaps"), sizes.sub, len(place) == 1
        # What is put into a new treap passes its upper level, or is so little that it stays there.
        landing = again if not spine and place[-1] == 3 else NEVER
        if not spine and place[-1] == 1:
            cells += self.often.seen(place, Event.SPREAD, born) * reach.size(place, "held")
        traffic = traffic._replace(cells=cells, again=NEVER if spine else again)
        overflows, refills = (
            self.often.overflows(place, traffic),
            self.often.refills(place, traffic),
        )
        visits = cells if subtreaps > plan.buffer.rear else sends * subtreaps

        parts, respread = reach.size(place, "parts"), reach.size(place, "respread")
        rounds = self.often.seen(place, Event.SPREAD, overflows + refills + born)
        splits = self.often.seen(place, Event.SPLIT, cells / (sub.capacity - sizes.load))
        # The cells that fill the last subtreap bring no Split nearer, which would cost more.
        opening = NEVER if reach.times(place, Event.SPLIT) else cells * (2 / sizes.load)
        opens = self.often.seen(place, Event.OPEN, opening + rounds)
        shrinks = self.often.seen(place, Event.SHRINK, cells * (4 / sizes.capacity) + overflows)
        # A larger refill makes the level larger, so that it overflows less often.
        refilled = reach.size(place, "refilled")
        raised = overflows * min(refilled, sizes.capacity // 2)
        raised += self.often.flush_ups(next_to(place, 1), traffic) * refilled
        spreads, moved, new = rounds, NEVER, rounds * parts + splits * 2 + opens
        if respread:
            # A young level is spread anew when each subtreap has grown from `least` to `load`.
            growth = max(1, sizes.load - sizes.least)
            grown, all_rounds = cells / growth, rounds * (sizes.load / growth)
            spreads = rounds * parts.bit_length() + grown
            new += rounds * (parts * sizes.least / growth) + grown
            moved = all_rounds * respread
            if moved.cell > cells.cell:
                moved = cells + refills * min(refilled, sizes.spread * sizes.least)
            moved += grown * sizes.least
        if subtreaps > sizes.most_subtreaps(sizes.capacity):
            moved, new = moved + (splits + opens) * sizes.load, new + splits + opens
        spreads = self.often.seen(place, Event.SPREAD, spreads)
        new = self.often.seen((*place, 0), Event.INITIALIZE, new)
        rebuilt = landing + splits * sub.capacity + raised + moved

        def spread(n: int) -> int:
            return contracts.rebuild(n, 0, 0)

        def distribute(n: int) -> int:
            return contracts.distribute(n, subtreaps, 0)

        cost = _each(spread, sizes.capacity, spreads, cells + rebuilt) * bool(parts)
        if respread:
            cost += _each(contracts.compose, sizes.capacity, spreads, cells + moved * 2)
        cost += new * (contracts.rebuild(0, 0, 1) - contracts.rebuild(0, 0, 0))
        cost += splits * contracts.split(2 * sub.capacity - sizes.load, subtreaps, 1)
        cost += opens * contracts.rebuild(0, subtreaps, 1) + shrinks * contracts.shrink(subtreaps)
        if reach.times(place, Event.DISTRIBUTE):
            cost += _each(distribute, sizes.capacity, sends, cells)
            cost += visits * (contracts.distribute(0, subtreaps, 1) - distribute(0))
        starts = self.often.seen(place, Event.PULL, born + refills)
        cost += (lifts / plan.buffer.fill + starts) * reach.size(place, "full pull")
        cost += starts * (reach.size(place, "doublings") * reach.size(place, "short pull"))
        self.prices[place] = cost.rounded_up()

        # A treap's first Flush-Up lifts elements that no kill has paid for yet.
        lifts += self.often.seen(place, Event.PULL, born) * reach.size(place, "pulled")
        if parts:
            price = self._buffer if sub.sub else self._base_case
            price((*place, 0), Traffic(new, visits, cells, rebuilt, lifts, shrinks))
        self._buffer(next_to(place, 1), traffic._replace(batches=overflows * 2 + refills))

    def _base_case(self, place: Place, traffic: Traffic) -> None:
        contracts, reach, plan = self.contracts, self.reach, plan_at(self.geometry, place)
        born, visits, cells, again, lifts, shrinks = traffic
        fill, held, passing = plan.buffer.fill, max(1, reach.size(place, "held")), cells + again
        filtering = contracts.append(
            0, reach.size(place, "front"), bool(reach.size(place, "kills"))
        )

        def flush_up(n: int) -> int:
            return contracts.resolve(n) + contracts.flush_base(n, fill)

        def drain(n: int) -> int:
            return contracts.drain_base(n) + contracts.visit()

        cost = _each(lambda n: contracts.start(n, fill), held, born, passing)
        if visits == cells:
            cost += cells * contracts.append(1, 0, False) + KILL * filtering
        else:
            cost += _each(lambda n: contracts.append(n, 0, False), held, visits, cells)
            cost += visits * filtering
        if reach.times(place, Event.FRONT_OVERFLOW):
            cost += cells * (contracts.trim_base(2 * fill + 1, fill) / (fill + 1))
        if reach.times(place[:-1], Event.SHRINK):
            cost += shrinks * contracts.resolve(held)
            cost += _each(
                contracts.resolve, held, shrinks * reach.size(place[:-1], "subtreaps"), cells * 3
            )
        if flush_ups := reach.times(place, Event.FLUSH_UP):
            cost += (lifts / fill).at_most(flush_ups) * flush_up(held)
            cost += _each(flush_up, held, born.at_most(flush_ups), passing)
        if reach.times(place, Event.DRAIN):
            cost += _each(drain, held, born, passing)
        self.prices[place] = cost.rounded_up()


def _each(contract: Callable[[int], int], most: int, steps: Count, cells: Count) -> Count:
    """The cost of that many steps, which share that many cells and have at most `most` each."""
    top, half = contract(most), most - most // 2
    rise = top - contract(most // 2)
    fixed, each = max(contract(0), (top * half - rise * most) / half), rise / half
    return steps * fixed + cells * each
