"""Two steps of proofs_notes/correctness.md that no invariant states, on queues full of ties."""

import random
from collections import Counter

import pytest

from xtreap.kernels.cells import HIGHEST, INT_MAX, INT_MIN, LOWEST
from xtreap.memory.plain import PlainMemory
from xtreap.structure import buffer
from xtreap.structure.geometry import Geometry
from xtreap.structure.level import Level
from xtreap.structure.queue import Queue


def check_limits(level, seen):
    index = level.memory.inspect(level.index.start, level.index.start + len(level.subtreaps))
    starts = [least for _, least in index] + [INT_MAX]
    for slot, subtreap in enumerate(level.subtreaps):
        if subtreap.limit not in (LOWEST, HIGHEST):
            assert starts[slot] <= subtreap.limit[1] < starts[slot + 1]
            seen["limits past the first slot"] += slot > 0


@pytest.mark.parametrize("geometry", [Geometry(4, 1), Geometry(4, 0.5).with_paper_fractions()])
def test_limits_lie_in_their_ranges_and_a_pull_after_a_refill_finds_something(
    geometry, monkeypatch
):
    pull, refill, refilled, seen = buffer.pull, Level.refill, {}, Counter()

    def noted_refill(level):
        refill(level)
        refilled[level] = level.count, level.floor

    def checked_pull(level, wanted, out):
        check_limits(level, seen)
        fresh = level.count > 0 and refilled.pop(level, None) == (level.count, level.floor)
        bound = pull(level, wanted, out)
        assert out.length or not fresh
        seen["pulls after a refill"] += fresh
        return bound

    monkeypatch.setattr(Level, "refill", noted_refill)
    monkeypatch.setattr(buffer, "pull", checked_pull)
    chance, queue = random.Random(1), Queue(PlainMemory(), geometry)
    for share_of_extractions in (0.1, 0.7) * 2:
        for _ in range(500):
            if chance.random() < share_of_extractions:
                queue.extract_min()
            else:
                queue.update(chance.randrange(3000), chance.choice([INT_MIN, 0, 1, INT_MAX]))
    assert min(seen["limits past the first slot"], seen["pulls after a refill"]) > 10
