"""The space that a mapping holds, against the runs that are alive."""

import errno
import os
import sys
from collections import Counter
from random import Random

import pytest

from xtreap.memory import mapping
from xtreap.memory.native import NativeMemory
from xtreap.memory.simulated import Cache, SimulatedMemory


def test_a_chunk_has_a_user_for_each_run_that_touches_it():
    memory, chance, live = NativeMemory(), Random(0), []
    pages, chunk = memory._mapping, memory._chunk
    sizes = [1, 2, chunk // 2, chunk - 1, chunk, chunk + 1, 3 * chunk, 40 * chunk]
    for _ in range(600):
        if len(live) < 12:
            live.append(memory.allocate(chance.choice(sizes), 0))
        run = chance.choice(live)
        if chance.random() < 0.3:
            memory.free(run)
            live.remove(run)
        else:
            memory.back(run, min(run.capacity, chance.choice([0, *sizes])))
        due = Counter(
            number
            for run in live
            if run.backed
            for number in range(run.start // chunk, (run.start + run.backed - 1) // chunk + 1)
        )
        assert Counter(dict(enumerate(pages._users))) == due
        assert pages._in_use == len(due) and due.keys().isdisjoint(pages._idle)
        assert len(pages.bytes) == pages.chunks * pages.chunk_bytes


@pytest.mark.parametrize(("held", "allowed"), [(0, 64), (800, 100)])
def test_idle_chunks_are_halved_when_they_pass_4_mib_and_an_eighth(held, allowed):
    pages = mapping.Mapping(None)
    pages.grow(1000)
    pages.claim(range(held + allowed + 1))
    pages.bytes[held * pages.chunk_bytes] = pages.bytes[(held + allowed) * pages.chunk_bytes] = 7
    pages.release(range(held, held + allowed))
    assert len(pages._idle) == allowed
    pages.release(range(held + allowed, held + allowed + 1))
    assert len(pages._idle) == allowed // 2
    assert pages.bytes[(held + allowed) * pages.chunk_bytes] == 7


def test_only_chunks_without_disk_are_reserved(tmp_path, monkeypatch):
    pages, reserved = mapping.Mapping(tmp_path), []
    monkeypatch.setattr(mapping, "_reserve", lambda _, *ends: reserved.append(ends))
    pages.grow(9)
    pages.claim(range(3, 5))
    pages.release(range(4, 5))
    pages.claim(range(1, 8))
    assert reserved == [(a * 2**21, b * 2**21) for a, b in ((3, 5), (1, 3), (5, 8))]


def refuse_to_allocate(monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "posix_fallocate", refuse, raising=False)


@pytest.mark.parametrize("code", [None, errno.EOPNOTSUPP, errno.EINVAL])
def test_a_reservation_covers_its_range_and_no_more(tmp_path, monkeypatch, code):
    if code is not None:
        refuse_to_allocate(monkeypatch, code)
    path, end = tmp_path / "file", mapping.FILE_CHUNK + 50
    path.write_bytes(b"kept")
    with path.open("r+b") as file:
        mapping._reserve(file.fileno(), 7, end)
    assert path.read_bytes() == b"kept" + bytes(end - 4)


def test_a_full_disk_is_not_taken_for_a_system_that_cannot_allocate(tmp_path, monkeypatch):
    refuse_to_allocate(monkeypatch, errno.ENOSPC)
    with pytest.raises(OSError, match="scratch space"):
        mapping.Mapping(tmp_path).claim(range(1))


def test_a_mapping_grows_by_an_eighth_or_to_what_is_needed():
    memory, seen = NativeMemory(), set()
    for cells in (16, *[1] * 10):
        memory.allocate(cells * memory._chunk)
        seen.add(memory._mapping.chunks)
    assert seen == {16, 18, 20, 22, 24, 27}


def test_the_simulator_has_an_entry_for_each_block_and_not_many_more():
    memory = SimulatedMemory(Cache(8, 64), Cache(3, 30))
    memory.allocate(2**15)
    assert 2**15 / 3 < len(memory._where) < 2**15


@pytest.mark.skipif(sys.platform != "linux", reason="other systems may keep the content")
def test_giving_chunks_back_clears_them_and_no_other():
    pages = mapping.Mapping(None)
    pages.grow(12)
    pages.bytes[:] = b"\1" * len(pages.bytes)
    pages._give_back([7, 3, 4])
    cleared = [number for number in range(12) if not pages.bytes[number * pages.chunk_bytes]]
    assert cleared == [3, 4, 7]
