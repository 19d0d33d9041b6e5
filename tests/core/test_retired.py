"""The record of retired keys: its answers, and how little it reads and writes."""

import numpy as np
import pytest

from xtreap.kernels import screen, table
from xtreap.memory.native import NativeMemory
from xtreap.memory.plain import PlainMemory
from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap.structure.retired import RetiredKeys
from xtreap.structure.workspace import Workspace


def survivors(retired, keys):
    run = retired.space.allocate(len(keys))
    retired.memory.put(run.start, keys, keys)
    run.length = len(keys)
    retired.drop_ghosts(run)
    kept = retired.memory.get(run.start, run.end)[1].tolist()
    retired.space.free(run)
    return kept


@pytest.mark.parametrize("kind", ["plain", "paged"])
def test_the_record_is_a_set(kind, tmp_path):
    plain = kind == "plain"
    memory = PlainMemory() if plain else NativeMemory(tmp_path, ram_limit=2**23)
    retired, due = RetiredKeys(Workspace(memory), 8), set()
    chance = np.random.default_rng(0)
    for size in [1, 1, 5, 40, 2, 200, 17, 90] + [70_000] * (not plain):
        keys, asked = chance.integers(-700, 700, size=(2, size)) << 53
        retired.add_keys(keys[:600])
        due.update(keys[:600].tolist())
        retired.stale = True
        assert survivors(retired, asked) == [key for key in asked.tolist() if key not in due]
        assert all((key in retired) == (key in due) for key in asked[:200].tolist())
        assert retired.first_among(asked) == next((key for key in asked if key in due), None)
        assert set(np.concatenate(list(retired.batches())).tolist()) == due
    sizes = [older.bits for older in retired.index.older]
    assert sizes == sorted(set(sizes), reverse=True) and len(sizes) > 2
    assert memory.used == sum(run.backed for run in retired.runs())


def test_without_a_suspect_update_the_record_is_written_once_and_never_indexed():
    memory = SimulatedMemory(Cache(16, 2**9))
    retired = RetiredKeys(Workspace(memory), 2**8)
    for start in range(0, 2**15, 64):
        retired.note_updates(np.arange(start, start + 64))
        assert start not in retired
        retired.add_keys(np.arange(start, start + 64))
    assert not retired.index.tables() and memory.transfers().writes <= 2**15 / 16


def test_with_alternating_updates_the_writes_are_sequential():
    memory = SimulatedMemory(Cache(64, 2**13))
    retired = RetiredKeys(Workspace(memory), 2**10)
    for keys in np.split(np.random.default_rng(0).permutation(2**17), 2**10):
        retired.stale = True
        assert len(survivors(retired, keys)) == len(keys)
        retired.add_keys(keys)
    # One table that takes each key at once would write a block for nearly each.
    assert memory.transfers().writes < 2**17 / 3


@pytest.mark.parametrize("shift", [0, 10, 20, 32, 46])
def test_multiples_of_a_power_of_two_crowd_no_table_and_pass_no_screen(shift):
    memory = NativeMemory()
    retired = RetiredKeys(Workspace(memory), 2**15)
    retired.add_keys(np.arange(-11000, 11000) << shift)
    retired.stale = True
    assert 0 in retired
    (older,) = retired.index.older
    slots = memory.inspect(older.slots.start, older.slots.end)
    steps = [
        (slot - table.home(key, older.bits)) % len(slots)
        for slot, (state, key) in enumerate(slots)
        if state
    ]
    # Linear probing at a load of two thirds takes 1 extra step on average for random keys.
    assert len(steps) == 2**16 // 3 and np.mean(steps) < 1.25
    where = older.screen.start, older.screen_bits
    assert sum(memory.call(screen.passes, *where, key << shift) for key in range(11000, 41000)) < 40
