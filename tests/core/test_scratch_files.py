import errno
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import xtreap
from xtreap import PriorityQueue
from xtreap.kernels import runs
from xtreap.memory import mapping
from xtreap.memory.native import NativeMemory

SMALL = {"lam": 2**12, "alpha": 0.5}
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs holes in files and /proc")


def disk_bytes(queue):
    return 512 * os.fstat(queue._queue.memory._mapping._file.fileno()).st_blocks


def shuffled(count):
    return np.random.default_rng(0).permutation(count)


def test_two_queues_share_a_directory_and_leave_nothing(tmp_path):
    keys = shuffled(50000)
    with (
        PriorityQueue(directory=tmp_path, **SMALL) as up,
        PriorityQueue(int, str(tmp_path)) as down,
    ):
        up.update_many(keys, keys)
        down.update_many(keys, -keys)
        assert disk_bytes(up) >= 16 * len(keys)
        assert np.array_equal(up.extract_many(10**6)[0], down.extract_many(10**6)[0][::-1])
        assert not list(tmp_path.iterdir())


@linux_only
def test_one_file_and_one_mapping_are_used_and_given_back(tmp_path):
    def held():
        links = [path.resolve() for path in Path("/proc/self/fd").iterdir()]
        maps = Path("/proc/self/maps").read_text().count(str(tmp_path))
        return len({link for link in links if link.parent == tmp_path}), maps

    with pytest.raises(ZeroDivisionError), PriorityQueue(directory=tmp_path, **SMALL) as queue:
        queue.update_many(shuffled(10**5), shuffled(10**5))
        assert held() == (1, 1)
        raise ZeroDivisionError
    assert held() == (0, 0)


def test_a_small_queue_takes_little_disk(tmp_path):
    with PriorityQueue(directory=tmp_path) as queue:
        queue.update_many(shuffled(10000), shuffled(10000))
        queue.extract_min()
        assert disk_bytes(queue) <= 2**22


@linux_only
def test_free_disk_space_is_given_back(tmp_path):
    with PriorityQueue(directory=tmp_path, lam=2**16, reinsert=True) as queue:
        keys = shuffled(2 * 10**6)
        queue.update_many(keys, keys)
        full = disk_bytes(queue)
        assert len(queue.extract_many(10**7)[0]) == len(keys)
        assert disk_bytes(queue) < full / 3


@linux_only
def test_a_write_takes_no_disk_that_was_not_reserved(tmp_path):
    memory = NativeMemory(tmp_path)
    descriptor = memory._mapping._file.fileno()
    held = [memory.allocate(2**20, 600_000) for _ in range(10)]
    reserved = os.fstat(descriptor).st_blocks
    for run in held:
        memory.call(runs.fill, run.start, run.start + run.backed, (1, 1))
    os.fsync(descriptor)
    assert os.fstat(descriptor).st_blocks <= reserved + 64  # The file system's own records.


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_nothing_stays_behind_a_signal(tmp_path, ending):
    program = (
        "import itertools, signal, sys, xtreap\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "queue = xtreap.PriorityQueue(directory=sys.argv[1])\n"
        "for key in range(10**8):\n"
        "    queue.update(key, key)\n"
        "    if key == 50000: print(flush=True)\n"
    )
    command = [sys.executable, "-c", program, tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout.readline() == b"\n"
        process.send_signal(ending)
    assert process.returncode == -ending
    assert not list(tmp_path.iterdir())


def test_a_missing_directory_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"scratch space.*absent"):
        PriorityQueue(directory=tmp_path / "absent")


def test_a_full_disk_raises_and_loses_nothing(tmp_path, monkeypatch):
    queue = PriorityQueue(directory=tmp_path, **SMALL)
    reserve = mapping._reserve

    def rationed(descriptor, start, end):
        if disk_bytes(queue) + end - start > 2**23:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        reserve(descriptor, start, end)

    accepted = []
    with monkeypatch.context() as patch, pytest.raises(OSError, match="scratch space") as caught:
        patch.setattr(mapping, "_reserve", rationed)
        for batch in np.split(shuffled(10**6), 200):
            queue.update_many(batch, batch)
            accepted += batch.tolist()
    assert caught.value.errno == errno.ENOSPC
    assert len(accepted) > 20000
    assert queue.extract_many(10**6)[0].tolist() == sorted(accepted)


@pytest.mark.parametrize("on_disk", [False, True])
def test_the_mapping_grows_while_a_view_of_it_is_held(tmp_path, on_disk):
    memory = NativeMemory(tmp_path if on_disk else None)
    run = memory.allocate(10)
    memory.write(run.start + 9, (-1, 2))
    held = memory._array
    big = memory.allocate(10**5)
    memory.write(big.start + 10**5 - 1, (3, 4))
    assert memory.read(run.start + 9) == (-1, 2) == tuple(held[run.start + 9])
    assert (memory.used, memory.peak) == (10**5 + 10, 10**5 + 10)


def test_space_is_reserved_by_writing_where_the_system_cannot_allocate(tmp_path, monkeypatch):
    monkeypatch.delattr(os, "posix_fallocate", raising=False)
    with PriorityQueue(directory=tmp_path, **SMALL) as queue:
        queue.update_many(shuffled(30000), shuffled(30000))
        assert queue.extract_many(10**6)[0].tolist() == list(range(30000))


def test_an_install_without_any_writable_cache_works(tmp_path):
    # Files stand where the folders would go, as permissions do not stop root.
    package = shutil.copytree(
        Path(xtreap.__file__).parent,
        tmp_path / "xtreap",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    for folder in [package, *filter(Path.is_dir, package.iterdir())]:
        (folder / "__pycache__").touch()
    blocked = str(package / "__pycache__")
    environment = {**os.environ, "HOME": blocked, "XDG_CACHE_HOME": blocked, "NUMBA_CACHE_DIR": ""}
    program = (
        "import xtreap; queue = xtreap.PriorityQueue(); queue.update(1, 2)\n"
        "print(queue.peek_min(), xtreap.__file__)"
    )
    output = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment)
    assert output.decode().strip() == f"(1, 2) {package / '__init__.py'}"
    assert not list(tmp_path.rglob("*.nbi"))
