"""Whatever is wrong with Numba's cache costs a compilation, and nothing else."""

import errno

import pytest
from numba import config, njit
from numba.core.caching import IndexDataCacheFile

from xtreap.kernels import runs
from xtreap.memory import kernel_cache
from xtreap.memory.compiled import COMPILED
from xtreap.memory.native import NativeMemory


def successor(number):
    return number + 1


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path))


def came_from_the_cache():
    dispatcher = njit(successor)
    kernel_cache.attach(dispatcher)
    assert dispatcher(41) == 42
    return bool(dispatcher.stats.cache_hits)


def flipped(data):
    at = data.index(b"\x7fELF") + 100 if b"\x7fELF" in data else len(data) // 2
    return data[:at] + bytes([data[at] ^ 255]) + data[at + 1 :]


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("*.nbi", lambda data: b""),
        ("*.nbi", lambda data: data[:-20]),
        ("*.nbc", lambda data: bytes(len(data))),
        ("*.nbc", flipped),
    ],
)
def test_a_damaged_file_is_compiled_again_and_replaced(tmp_path, pattern, damage):
    assert not came_from_the_cache()
    (path,) = tmp_path.rglob(pattern)
    path.write_bytes(damage(path.read_bytes()))
    assert not came_from_the_cache()
    assert came_from_the_cache()


def test_a_cache_on_a_full_disk_is_done_without(monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert not came_from_the_cache()
    assert not came_from_the_cache()


def test_numba_still_has_the_private_parts_that_are_used():
    memory = NativeMemory()
    memory.call(runs.fill, memory.allocate(1).start, 1, (1, 2))
    assert COMPILED[runs.fill].targetoptions["_nrt"] is False
    with pytest.raises(KeyError, match="Unrecognized options"):
        njit(_renamed=False)(successor)(1)
    with pytest.raises(ImportError, match="version of Numba"):
        kernel_cache.attach(successor)
