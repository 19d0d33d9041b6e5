import gc
import mmap
import os
import sys
import threading
import time
from unittest import mock

import numpy as np
import pytest

from xtreap.kernels.runs import fill
from xtreap.memory import pager, read_ahead
from xtreap.memory.native import NativeMemory
from xtreap.memory.traffic import disk_traffic

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="ram_limit needs Linux")
LIMIT = 2**24
CELLS = LIMIT // 16


@pytest.fixture
def disk(tmp_path):
    before = disk_traffic()
    with (tmp_path / "probe").open("wb", buffering=0) as file:
        file.write(bytes(2**16))
        os.fsync(file.fileno())
    if (disk_traffic() - before).written < 2**16:
        pytest.skip("the temporary directory is not on a disk")
    return tmp_path


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("system_call", [pager._CACHESTAT, -1], ids=["cachestat", "mincore"])
def test_pages_beyond_the_limit_go_to_the_disk_and_come_back(disk, monkeypatch, system_call):
    monkeypatch.setattr(pager, "_CACHESTAT", system_call)
    memory, before = NativeMemory(disk, ram_limit=LIMIT), disk_traffic()
    watcher, words = memory._mapping._pager, np.arange(CELLS)
    runs = [memory.allocate(CELLS) for _ in range(6)]
    for number, run in enumerate(runs):
        memory.put(run.start, words, words + number)
    eventually(lambda: 0 < watcher.cached(0, len(watcher.mapped)) <= LIMIT)
    for number, run in enumerate(runs):
        assert np.array_equal(memory.get(run.start, run.start + CELLS), (words, words + number))
    memory.close()
    assert min(disk_traffic() - before) >= 5 * LIMIT


@pytest.mark.parametrize("closed", [True, False])
def test_the_thread_ends_with_its_memory(tmp_path, closed):
    before = set(threading.enumerate())
    memory = NativeMemory(tmp_path, ram_limit=LIMIT)
    (thread,) = set(threading.enumerate()) - before
    if closed:
        memory.close()
    else:
        del memory
        gc.collect()
    eventually(lambda: not thread.is_alive())


def test_a_limit_that_cannot_be_kept_is_refused(tmp_path):
    with pytest.raises(ValueError, match="needs a directory"):
        NativeMemory(ram_limit=LIMIT)
    with pytest.raises(ValueError, match="at least 8388608 bytes"):
        NativeMemory(tmp_path, ram_limit=256)
    with pytest.raises(TypeError, match="integer of bytes, not str"):
        NativeMemory(tmp_path, ram_limit="1G")


def test_short_ranges_are_fetched_exactly_and_long_ones_streamed():
    ahead, mapped, long = read_ahead.ReadAhead(9), mock.Mock(), read_ahead.STREAM_BYTES
    with mock.patch("os.posix_fadvise") as fetch:
        for ranges in ([(16, 48), (5, 5)], [(0, long - 1)], [(16, 16 + long)], [(0, long)], []):
            ahead.announce(mapped, ranges)
        for end in (16 + 2 * mmap.PAGESIZE, 2**16, 2**30):
            ahead.prepare(16, end)
    fetched = [(16, 32), (0, long - 1), (16, 2**16 - 16), (16, long // 2)]
    assert fetch.mock_calls == [mock.call(9, *each, os.POSIX_FADV_WILLNEED) for each in fetched]
    exact = [mmap.MADV_RANDOM, mmap.MADV_NOHUGEPAGE]
    advice = [*exact, mmap.MADV_NORMAL, mmap.MADV_HUGEPAGE, *exact]
    assert mapped.madvise.mock_calls == list(map(mock.call, advice))


@pytest.mark.parametrize("limit", [None, LIMIT])
def test_only_a_memory_with_a_limit_says_what_it_will_touch(tmp_path, limit):
    memory = NativeMemory(tmp_path, ram_limit=limit)
    with mock.patch("os.posix_fadvise") as fetch:
        run = memory.allocate(1000)
        memory.call(fill, run.start + 10, run.start + 20, (0, 0))
    memory.close()
    expected = [(16 * run.start, 16_000), (16 * run.start + 160, 160)] if limit else []
    assert [call.args[1:3] for call in fetch.mock_calls] == expected
