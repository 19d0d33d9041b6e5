"""A forked child and a copy must never share cells with the original."""

import copy
import os
import threading

import numpy as np
import pytest

from xtreap import PriorityQueue, RepositoryTree, XTreap
from xtreap.guard import Guard
from xtreap.memory.native import NativeMemory

KEYS = np.random.default_rng(0).permutation(20000)


def in_child(act):
    """What `act` returns or raises in a forked child, as text."""
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            os.write(writer, repr(act()).encode())
        except Exception as error:
            os.write(writer, repr(error).encode())
        finally:
            os._exit(0)
    os.close(writer)
    os.waitpid(child, 0)
    with open(reader) as pipe:
        return pipe.read()


@pytest.mark.parametrize("ram_limit", [None, 2**23])
def test_a_child_cannot_use_a_queue_on_disk(tmp_path, ram_limit):
    with PriorityQueue(directory=tmp_path, lam=2**12, ram_limit=ram_limit) as queue:
        queue.update_many(KEYS, KEYS)
        for act in (lambda: queue.extract_many(10**6), lambda: queue.update(1, -1)):
            assert "file belongs to the parent" in in_child(act)
        assert in_child(queue.close) == "None"
        assert queue.extract_many(10**6)[0].tolist() == sorted(KEYS)


def test_a_child_cannot_use_a_tree_on_disk(tmp_path):
    with RepositoryTree(tmp_path) as tree:
        tree.insert(1, 2)
        assert "file belongs to the parent" in in_child(lambda: tree.extract(1))
        assert tree.extract(1) == [2]


def test_a_child_has_its_own_copy_of_a_queue_in_ram():
    with PriorityQueue(lam=2**12) as queue:
        queue.update_many(KEYS, KEYS)
        assert in_child(lambda: len(queue.extract_many(10**6)[0])) == "20000"
        assert queue.extract_many(10**6)[0].tolist() == sorted(KEYS)


@pytest.mark.filterwarnings("ignore:.*multi-threaded")
def test_a_fork_during_another_threads_call_gives_an_error_and_no_hang():
    guard, inside, done = Guard(NativeMemory(), "queue", ()), threading.Event(), threading.Event()
    thread = threading.Thread(target=guard.run, args=(lambda: (inside.set(), done.wait()),))
    thread.start()
    inside.wait()
    answer = in_child(lambda: guard.run(int))
    done.set()
    thread.join()
    assert "another thread was using it" in answer


def test_a_child_may_read_a_file_that_never_changes(tmp_path):
    memory = NativeMemory(tmp_path)
    guard = Guard(memory, "graph", ())
    memory.write(memory.allocate(1).start, (1, 2))
    guard.allow_forks()
    assert in_child(lambda: guard.read(memory.read, 0)) == "(1, 2)"


@pytest.mark.parametrize("structure", [RepositoryTree, lambda: XTreap(4)])
@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_what_cannot_be_copied_says_so(structure, duplicate):
    with pytest.raises(TypeError, match="cannot be copied"):
        duplicate(structure())


def test_windows_is_named_as_unsupported(monkeypatch):
    monkeypatch.delattr("mmap.MAP_PRIVATE")
    with pytest.raises(OSError, match="unsupported on Windows"):
        PriorityQueue()
