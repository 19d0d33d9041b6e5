"""An exception from a signal's handler, at any moment, costs no element."""

import asyncio
import signal
import threading
from contextlib import contextmanager
from random import Random

import numpy as np
import pytest

from xtreap import PriorityQueue, RepositoryTree, XTreap
from xtreap.guard import Guard
from xtreap.memory.native import NativeMemory
from xtreap.memory.plain import PlainMemory

KEYS = np.random.default_rng(0).permutation(5000)


@contextmanager
def handling(number, handler):
    before = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(number, before)


def time_out(*_):
    raise TimeoutError


def signal_at(monkeypatch, request, number=signal.SIGINT):
    """Send a signal from within the allocation of that number. Return the list of allocations."""
    seen, resize = [], NativeMemory._resize

    def counted(memory, start, old, new):
        if new > old:
            seen.append(new)
            if len(seen) == request:
                signal.raise_signal(number)
        resize(memory, start, old, new)

    monkeypatch.setattr(NativeMemory, "_resize", counted)
    return seen


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    with handling(signal.SIGINT, signal.default_int_handler):
        yield


@pytest.mark.parametrize("request_number", [1, 2, 7, 30, 200])
@pytest.mark.parametrize("reinsert", [False, True])
def test_ctrl_c_ends_a_long_call_at_its_next_allocation(monkeypatch, request_number, reinsert):
    queue = PriorityQueue(lam=64, alpha=1, reinsert=reinsert)
    queue.update_many(KEYS[:2500], KEYS[:2500])
    for call in (lambda: queue.update_many(KEYS, KEYS), lambda: queue.extract_many(10**6)):
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            seen = signal_at(patch, request_number)
            call()
        assert len(seen) == request_number
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert queue.extract_many(10**6)[0].tolist() == list(range(5000))


@pytest.mark.parametrize("strict", [False, True])
def test_a_result_that_ctrl_c_keeps_from_the_caller_is_put_back(monkeypatch, strict):
    queue = PriorityQueue(float, lam=64, strict=strict)
    queue.update_many(KEYS, KEYS)
    queue.extract_many(10)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(queue, "_codec", Late(queue._codec))
        queue.extract_many(100)
    queue.update(50, -1.0)
    assert queue.extract_many(10**6)[0].tolist() == [50, *range(10, 50), *range(51, 5000)]


class Late:
    """A codec that is interrupted when the elements have left the queue."""

    def __init__(self, codec):
        self.codec = codec

    def array(self, words):
        signal.raise_signal(signal.SIGINT)
        return self.codec.array(words)


def test_ctrl_c_is_heard_while_a_long_batch_is_copied(monkeypatch):
    monkeypatch.setattr("xtreap.memory.native.SLICE", 700)
    queue = PriorityQueue()
    queue.update_many([-1], [-1])
    many = np.arange(10**6)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        signal_at(patch, 1)
        queue.update_many(many, many)
    queue.update_many(KEYS, -KEYS - 2)
    assert queue.extract_many(10**7)[0].tolist() == [*range(4999, -1, -1), -1]


def test_ctrl_c_closes_a_lone_treap(monkeypatch):
    treap = XTreap(16, lam=4, alpha=1)
    with pytest.raises(KeyboardInterrupt):
        signal_at(monkeypatch, 1)
        treap.batched_insert([1], [1])
    with pytest.raises(ValueError, match="closed, because KeyboardInterrupt"):
        treap.split()


def test_ctrl_c_leaves_a_tree_whole(monkeypatch):
    tree = RepositoryTree(lam=64)
    tree.insert_many(KEYS % 10, KEYS)
    for call in (lambda: tree.insert_many(KEYS, KEYS), lambda: tree.extract(3)):
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            signal_at(patch, 1)
            call()
    assert tree.extract(3) == list(range(3, 5000, 10))


@pytest.mark.parametrize("reinsert", [False, True])
def test_a_timer_that_raises_at_random_moments_loses_nothing(reinsert):
    """Where the signals land differs from run to run; the outcome may not."""
    queue, chance = PriorityQueue(lam=256, alpha=1, reinsert=reinsert), Random(0)
    for first in (0, 10**6):  # The first round compiles the kernels, with the timer off.
        keys, got, sent, interrupted = (KEYS + first).tolist(), [], 0, 0
        with handling(signal.SIGALRM, time_out):
            while len(got) < len(keys):
                pair = None
                try:
                    try:
                        signal.setitimer(signal.ITIMER_REAL, first and chance.uniform(1e-6, 3e-5))
                        if sent < len(keys) and (sent - len(got) < 500 or chance.random() < 0.5):
                            queue.update(keys[sent], keys[sent])
                            pair = ()
                        else:
                            pair = queue.extract_min()
                    finally:
                        signal.setitimer(signal.ITIMER_REAL, 0)
                except TimeoutError:
                    interrupted += 1
                    # The same again, undisturbed: a long step would never beat the timer.
                    if pair is None and sent < len(keys):
                        queue.update(keys[sent], keys[sent])
                        pair = ()
                    elif pair is None:
                        queue.peek_min()
                sent += pair == ()
                got += [pair[0]] if pair else []
        assert sorted(got) == sorted(keys) and not queue
    assert interrupted > 100


def test_a_handler_that_does_not_raise_runs_at_once_and_disturbs_nothing(monkeypatch):
    queue, heard = PriorityQueue(lam=64), []
    with handling(signal.SIGINT, lambda *_: heard.append(len(seen))):
        seen = signal_at(monkeypatch, 5)
        queue.update_many(KEYS, KEYS)
    assert heard == [5] and len(seen) > 100


def test_a_handler_may_install_another_and_may_exit(monkeypatch):
    def leave(*_):
        signal.signal(signal.SIGTERM, time_out)
        raise SystemExit(3)

    queue = PriorityQueue(lam=64)
    with handling(signal.SIGTERM, leave):
        with pytest.raises(SystemExit, match="3"):
            signal_at(monkeypatch, 20, signal.SIGTERM)
            queue.update_many(KEYS, KEYS)
        assert signal.getsignal(signal.SIGTERM) is time_out
    assert queue.count() == len(KEYS)


def test_a_handler_that_calls_the_busy_queue_is_refused(monkeypatch):
    queue = PriorityQueue(lam=64)
    with handling(signal.SIGINT, lambda *_: queue.update(-1, -1)):
        signal_at(monkeypatch, 20)
        with pytest.raises(RuntimeError, match="within one of its own calls"):
            queue.update_many(KEYS, KEYS)
    assert queue.count() == len(KEYS)


def test_ctrl_c_refuses_no_allocation_of_another_thread():
    memory, runs = PlainMemory(), []

    def step():
        signal.raise_signal(signal.SIGINT)
        thread = threading.Thread(target=lambda: runs.append(memory.allocate(1)))
        thread.start()
        thread.join()

    with pytest.raises(KeyboardInterrupt):
        Guard(memory, "queue", ()).run(step)
    assert len(runs) == 1


def test_asyncio_still_takes_over_ctrl_c():
    async def handler():
        return signal.getsignal(signal.SIGINT)

    PriorityQueue().update_many(KEYS, KEYS)
    assert asyncio.run(handler()) is not signal.default_int_handler
