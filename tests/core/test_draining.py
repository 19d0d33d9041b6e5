"""A queue that ran out of room can be drained, and works again when there is room."""

import errno
import subprocess
import sys
from random import Random

import numpy as np
import pytest

from xtreap import PriorityQueue
from xtreap.memory import mapping
from xtreap.memory.native import NativeMemory
from xtreap.memory.plain import PlainMemory
from xtreap.structure.drainable import DrainableQueue
from xtreap.structure.geometry import Geometry


def refusing(kind):
    class Refusing(kind):
        """After `granted` more requests it refuses all, however much has been freed."""

        granted = 10**9

        def back(self, run, cells):
            if cells > run.backed:
                self.granted -= 1
                if self.granted < 0:
                    raise OSError(errno.ENOSPC, "full")
            super().back(run, cells)

    return Refusing()


class Model:
    def __init__(self, reinsert):
        self.reinsert, self.live, self.retired = reinsert, {}, set()

    def update(self, keys, priorities):
        for key, priority in zip(keys, priorities, strict=True):
            if key not in self.retired:
                self.live[key] = min(priority, self.live.get(key, priority))

    def delete(self, keys):
        for key in keys:
            self.live.pop(key, None)
        self.retired.update(() if self.reinsert else keys)

    def extract(self, count):
        least = sorted(self.live.items(), key=lambda item: item[::-1])[:count]
        self.delete([key for key, _ in least])
        return least


def pairs(arrays):
    return list(zip(*(array.tolist() for array in arrays), strict=True))


def play(seed, reinsert, kind, lam, keys):
    """Only an update or a delete may be refused. Return the queue, drained without any room."""
    chance, memory, model = Random(seed), refusing(kind), Model(reinsert)
    engine, queue = DrainableQueue(memory, Geometry(lam, 1), None, reinsert), PriorityQueue()
    queue._attach(engine)
    queue.update_many([0], [0])
    model.update([0], [0])
    for _ in range(150):
        roll, size = chance.random(), chance.choice([1, 1, 3, keys // 10])
        batch = [[chance.randrange(top) for _ in range(size)] for top in (keys, 1000)]
        try:
            if roll < 0.12:
                memory.granted = chance.choice([0, chance.randrange(60), 10**9, 10**9])
            elif roll < 0.55:
                queue.update_many(*batch) if size > 1 else queue.update(batch[0][0], batch[1][0])
                model.update(*batch)
            elif roll < 0.65:
                queue.delete_many(batch[0][: 1 + size // 3])
                model.delete(batch[0][: 1 + size // 3])
        except OSError:
            pass
        if 0.65 <= roll < 0.7:
            queue._put_back(queue.extract_many(size))
        elif 0.7 <= roll < 0.8 and queue:
            assert [queue.peek_min()] == [queue.extract_min()] == model.extract(1)
        elif roll >= 0.8:
            assert pairs(queue.extract_many(1 + size // 2)) == model.extract(1 + size // 2)
    memory.granted = 0
    assert pairs(queue.extract_many(10**9)) == model.extract(10**9)
    memory.granted = 10**9
    queue.update_many(range(keys), range(keys))
    assert queue.extract_many(10**9)[0].tolist() == sorted(set(range(keys)) - model.retired)
    assert memory.used == sum(run.backed for run in (*engine.runs(), *engine.retired.runs()))
    return engine


@pytest.mark.parametrize("reinsert", [False, True])
@pytest.mark.parametrize(
    ("kind", "lam", "keys"),
    [(PlainMemory, 4, 300), (NativeMemory, 24, 1000), (NativeMemory, 256, 8000)],
)
def test_no_extraction_is_refused(reinsert, kind, lam, keys):
    assert min(play(seed, reinsert, kind, lam, keys).passes for seed in range(2)) > 10


def fill(queue):
    chance, batches = np.random.default_rng(0), []
    with pytest.raises(OSError, match="scratch space"):
        while True:
            keys = chance.integers(2**40, size=20_000)
            queue.update_many(keys, -keys)
            batches.append(keys)
    return np.unique(np.concatenate(batches))[::-1]


@pytest.mark.parametrize("reinsert", [False, True])
def test_a_disk_that_others_keep_full(tmp_path, monkeypatch, reinsert):
    reserve, left = mapping._reserve, [2**24]

    def rationed(descriptor, start, end):
        left[0] -= end - start
        if left[0] < 0:
            raise OSError(errno.ENOSPC, "full")
        reserve(descriptor, start, end)

    monkeypatch.setattr(mapping, "_reserve", rationed)
    queue = PriorityQueue(directory=tmp_path, lam=2**16, reinsert=reinsert)
    due = fill(queue)
    queue.save(tmp_path / "rescue.xtq")
    assert np.array_equal(PriorityQueue.load(tmp_path / "rescue.xtq").extract_many(10**9)[0], due)
    assert queue.extract_min()[0] == due[0]
    assert np.array_equal(queue.extract_many(10**9)[0], due[1:]) and len(due) > 10**5
    left[0] = 2**30
    queue.update_many(due, due)
    assert queue.count() == reinsert * len(due)


UNDER_A_LIMIT = """
import re, resource, sys, numpy as np, xtreap
queue = xtreap.PriorityQueue(lam=2**18, reinsert=sys.argv[1] == "True")
queue.update(0, 0); queue.peek_min()
size = 1024 * int(re.search(r"VmSize:\\s*(\\d+)", open("/proc/self/status").read())[1])
resource.setrlimit(resource.RLIMIT_AS, (size + 2**27, size + 2**27))
held = 1
try:
    while True:
        keys = np.arange(held, held + 50_000)
        queue.update_many(keys * 0x2545F49 % 2**30, keys)
        held += len(keys)
except (OSError, MemoryError):
    pass
for start in range(0, held, 50_000):
    due = np.arange(start, min(held, start + 50_000))
    assert np.array_equal(queue.extract_many(50_000)[1], due)
assert not queue
print(16 * held)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on addresses, and /proc")
@pytest.mark.parametrize("reinsert", [False, True])
def test_a_limit_on_addresses_is_met_late_and_the_queue_drained(reinsert):
    data = subprocess.check_output([sys.executable, "-c", UNDER_A_LIMIT, str(reinsert)])
    assert int(data) > 2**27 / 8
