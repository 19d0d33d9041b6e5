"""The Python queues that are timed. Each runner takes a whole workload through one of them."""

import heapq
import json
import re
import sqlite3
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
from heapdict import heapdict
from pqdict import pqdict
from workloads import BATCH, KEY_BITS, KEY_MASK, Score, batches

from xtreap import PriorityQueue
from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap.structure.drainable import DrainableQueue

# The simulator's block, in cells: one page.
PAGE = 256


class LazyHeap:
    """heapq with lazy deletion. It pushes only what lowers a priority."""

    def __init__(self):
        self.heap, self.best = [], {}

    def update(self, key, priority):
        if priority < self.best.get(key, priority + 1):
            self.best[key] = priority
            heapq.heappush(self.heap, (priority, key))

    def extract_min(self):
        while True:
            priority, key = heapq.heappop(self.heap)
            if self.best.get(key) == priority:
                del self.best[key]
                return key, priority


class Keyed:
    """pqdict or heapdict."""

    def __init__(self, mapping):
        self.mapping = mapping
        self.extract_min = mapping.popitem

    def update(self, key, priority):
        if key not in self.mapping or priority < self.mapping[key]:
            self.mapping[key] = priority


SINGLE = {
    "xtreap": PriorityQueue,
    "pqdict": lambda: Keyed(pqdict()),
    "heapdict": lambda: Keyed(heapdict()),
    "heapq": LazyHeap,
}


def depth(queue):
    """How deeply the x-treaps that hold elements nest; 0 is a base case alone."""
    if isinstance(queue, PriorityQueue):
        return queue._queue.spine.depth()
    return None


def _pairs(workload, n):
    for keys, priorities in batches(workload, n):
        yield list(zip(keys.tolist(), priorities.tolist(), strict=True))


def single(score, workload, n, folder, name="xtreap", **options):
    queue = SINGLE[name](**options)
    update, extract = queue.update, queue.extract_min
    for pairs in _pairs(workload, n):
        with score:
            for key, priority in pairs:
                update(key, priority)
    reached = depth(queue)
    while True:
        pairs = []
        with score, suppress(LookupError):
            for _ in range(BATCH):
                pairs.append(extract())
        score.add_pairs(pairs)
        if len(pairs) < BATCH:
            return {"depth": reached}


def hold(score, workload, n, folder, name="xtreap", **options):
    """N/4 events wait. N times, the first is extracted and a later one takes its place."""
    queue, key, now = SINGLE[name](**options), 0, 0
    update, extract = queue.update, queue.extract_min
    for _, priorities in batches(workload, n + n // 4):
        delays, times = (priorities >> KEY_BITS + 3).tolist(), []
        with score:
            for delay in delays:
                if key >= n // 4:
                    now = extract()[1] >> KEY_BITS
                    times.append(now)
                update(key, (now + delay) << KEY_BITS | key)
                key += 1
        score.add(times, times)
    return {"depth": depth(queue)}


def bulk(score, workload, n, folder, on_disk=False, **options):
    with PriorityQueue(directory=folder if on_disk else None, **options) as queue:
        return _in_batches(score, workload, n, queue)


def simulated(score, workload, n, folder, ram_limit, **options):
    """The same calls under an LRU cache of `ram_limit` bytes."""
    queue, memory = PriorityQueue(**options), SimulatedMemory(Cache(PAGE, ram_limit // 16))
    queue._attach(DrainableQueue(memory, queue._queue.geometry, None, queue._queue.reinsert))
    figures = _in_batches(score, workload, n, queue)
    return {**figures, "predicted": [16 * PAGE * count / 2**20 for count in memory.transfers()[:2]]}


def _in_batches(score, workload, n, queue):
    """The workload `alternating` extracts half a batch after each batch of distinct keys."""
    alternating = workload == "alternating"
    for keys, priorities in batches("distinct" if alternating else workload, n):
        with score:
            queue.update_many(keys, priorities)
            extracted = queue.extract_many(BATCH // 2) if alternating else ([], [])
        score.add(*extracted)
    reached = depth(queue)
    while True:
        with score:
            keys, priorities = queue.extract_many(BATCH)
        score.add(keys, priorities)
        if len(keys) < BATCH:
            return {"depth": reached}


def sqlite(score, workload, n, folder):
    """One transaction, batched statements, and an index on the priority."""
    database = sqlite3.connect(Path(folder) / "queue.sqlite")
    database.executescript(
        """
        PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
        CREATE TABLE queue (key INTEGER PRIMARY KEY, priority INTEGER NOT NULL);
        CREATE INDEX by_priority ON queue (priority);
        """
    )
    upsert = (
        "INSERT INTO queue VALUES (?, ?) ON CONFLICT (key) "
        "DO UPDATE SET priority = excluded.priority WHERE excluded.priority < priority"
    )
    for pairs in _pairs(workload, n):
        with score:
            database.executemany(upsert, pairs)
    while True:
        with score:
            rows = database.execute(f"SELECT * FROM queue ORDER BY 2 LIMIT {BATCH}").fetchall()
            if not rows:
                return {}
            database.execute("DELETE FROM queue WHERE priority <= ?", rows[-1][1:])
        score.add_pairs(rows)


def numpy_sort(score, workload, n, folder):
    """No queue: it sees all updates first, and finds a key in its priority. It is the limit."""
    priorities = np.concatenate([priorities for _, priorities in batches(workload, n)])
    with score:
        priorities.sort()
        keys = priorities & KEY_MASK
        least = np.full(keys.max() + 1, np.iinfo(np.int64).max)
        np.minimum.at(least, keys, priorities)
        priorities = priorities[least[keys] == priorities]
    score.add(priorities & KEY_MASK, priorities)
    return {}


def _resident():
    """The peak in MiB, on Linux. getrusage would count the parent's too."""
    with suppress(OSError):
        return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024
    return 0


def main(runner, workload, n, folder, options):
    run, score = globals()[runner], Score()
    if run in (single, hold, bulk) and "name" not in options:
        # Loading the compiled kernels is start-up, which has a case of its own.
        for warm, size in ((bulk, 200_000), (run, 20_000)):
            mode = {"reinsert": options.get("reinsert", False), "lam": 2**13, "alpha": 1}
            warm(Score(), workload, size, folder, **mode)
    figures = run(score, workload, n, folder, **options)
    figures.update(seconds=score.seconds, digest=score.digest, resident=_resident())
    print(json.dumps(figures))


if __name__ == "__main__":
    main(*json.loads(sys.argv[1]))
