from itertools import pairwise
from random import Random

import pytest

from xtreap.memory.addresses import ALIGNMENT, Addresses, span_for
from xtreap.memory.plain import PlainMemory


def test_a_large_span_wastes_at_most_an_eighth():
    assert [span_for(cells) for cells in (1, 2, 3, 4097, 2**16)] == [1, 2, 4, 8192, 2**16]
    for cells in (2**16 + 1, 10**5, 2**20, 2**20 + 1, 10**9):
        assert cells <= span_for(cells) <= cells * 9 // 8
        assert span_for(cells) % ALIGNMENT == 0


def test_the_range_given_back_last_is_taken_first():
    memory = PlainMemory()
    runs = [memory.allocate(100) for _ in range(4)]
    starts = [run.start for run in runs]
    for position in (2, 0, 3):
        memory.free(runs[position])
    assert [memory.allocate(90).start for _ in range(3)] == [starts[3], starts[0], starts[2]]


@pytest.mark.parametrize("seed", range(3))
def test_runs_never_overlap_and_the_top_follows_their_sum(seed):
    memory, chance, live, most = PlainMemory(), Random(seed), [], 0
    for step in range(3000):
        # The sizes drift, so that ranges of old sizes are of no use unless they are joined.
        live.append(memory.allocate(1 + int(chance.random() ** 3 * 2 ** (10 + step / 200)), 0))
        most = max(most, sum(run.capacity for run in live))
        if len(live) > 60:
            memory.free(live.pop(chance.randrange(len(live))))
        ordered = sorted((run.start, run.start + run.capacity) for run in live)
        assert all(end <= start for (_, end), (start, _) in pairwise(ordered))
        assert ordered[-1][1] <= memory.addresses.top
        assert all(run.start % min(span_for(run.capacity), ALIGNMENT) == 0 for run in live)
    assert memory.addresses.top < 1.5 * most


def test_what_is_vacant_is_joined_after_a_refusal():
    def extend(top):
        if top > 64:
            raise MemoryError

    addresses = Addresses()
    starts = [addresses.take(8, extend) for _ in range(8)]
    for start in starts[3:]:
        addresses.give_back(start, 8)
    with pytest.raises(MemoryError):
        addresses.take(32, extend)
    assert addresses.take(32, extend) == 32
    with pytest.raises(MemoryError):
        addresses.take(16, extend)
    assert (addresses.take(8, extend), addresses.top) == (24, 64)
