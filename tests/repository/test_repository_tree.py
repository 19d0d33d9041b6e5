"""The public class, as a user meets it."""

import doctest
import errno
import os
import signal
import subprocess
import sys
import threading
from collections import Counter, defaultdict
from itertools import count

import numpy as np
import pytest

from xtreap import RepositoryTree, repository_tree
from xtreap.memory.native import NativeMemory
from xtreap.repository.geometry import BoxGeometry
from xtreap.repository.space import FIRST_TOMBSTONE
from xtreap.repository.tree import Tree

LOW, HIGH = -(2**63), 2**63 - 1


def by_key(keys, values):
    held = defaultdict(list)
    for key, value in zip(keys.tolist(), values.tolist(), strict=True):
        held[key].append(value)
    return {key: sorted(values) for key, values in held.items()}


def test_the_docstring_runs():
    result = doctest.testmod(repository_tree)
    assert result.attempted and not result.failed


@pytest.mark.parametrize("lam", [2, 16, 2**17])
def test_no_key_or_value_is_reserved(lam):
    words = [LOW, LOW + 1, -1, 0, 1, HIGH - 1, HIGH]
    with RepositoryTree(lam=lam) as tree:
        for value in reversed(words * 3):
            tree.insert_many(words, value)
        for key in words:
            assert tree.extract(key) == sorted(words * 3)
            assert tree.extract(key) == []
        assert not tree


def test_an_extracted_key_can_be_inserted_again():
    with RepositoryTree(lam=4) as tree:
        tree.insert_many(range(100), range(100))
        assert tree.extract(7) == [7]
        tree.insert_many([7] * 20, 1)
        assert (len(tree), tree.extract(7)) == (119, [1] * 20)


@pytest.mark.parametrize(
    ("keys", "values", "due"),
    [
        (np.array([1, 1], np.int8), np.array([5, 4], np.uint64), [4, 5]),
        ((1 for _ in range(2)), iter([2, 3]), [2, 3]),
        (np.ones(6, np.int64)[::3], np.int32(9), [9, 9]),
        ([1, 1], np.array(3), [3, 3]),
        ([], [], []),
        ([], 4, []),
    ],
)
def test_a_batch_may_take_many_forms(keys, values, due):
    with RepositoryTree() as tree:
        tree.insert_many(keys, values)
        answer = tree.extract(np.int16(1))
    assert answer == due and all(type(value) is int for value in answer)


@pytest.mark.parametrize(
    ("method", "arguments", "error", "words"),
    [
        ("insert", (HIGH + 1, 0), ValueError, "the key .* is outside"),
        ("insert", (0, LOW - 1), ValueError, "the value .* is outside"),
        ("insert", (1, 1.5), TypeError, "a value must be an integer"),
        ("extract", ("1",), TypeError, "a key must be an integer"),
        ("insert_many", ([1, 2], [3]), ValueError, "2 keys but 1 values"),
        ("insert_many", ([1, 2], [3, 2**63]), ValueError, "at position 1"),
        ("insert_many", ([1, None], 3), TypeError, "at position 1"),
        ("insert_many", ([1], 0.5), TypeError, "a value must be an integer"),
        ("insert_many", (np.ones((2, 2), int), 3), ValueError, "one dimension"),
    ],
)
def test_a_refused_call_changes_nothing(method, arguments, error, words):
    with RepositoryTree() as tree:
        tree.insert(1, 8)
        with pytest.raises(error, match=words):
            getattr(tree, method)(*arguments)
        assert (len(tree), tree.extract(1)) == (1, [8])


@pytest.mark.parametrize("options", [{"lam": 1}, {"lam": float("nan")}, {"alpha": 0}, {"alpha": 2}])
def test_bad_parameters_are_refused(options):
    with pytest.raises(ValueError, match="must be"):
        RepositoryTree(**options)


@pytest.mark.parametrize(
    ("lam", "alpha"),
    [(2**17, 0.5), (300, 1), (300, 0.5), (1000.5, 0.001), (2**40, 1), (2**40, 0.1)],
)
@pytest.mark.parametrize("on_disk", [False, True])
def test_parameters_change_no_answer(lam, alpha, on_disk, tmp_path):
    chance = np.random.default_rng(1)
    keys, values = chance.zipf(1.2, 150_000) % 300, chance.integers(LOW, HIGH, 150_000)
    with RepositoryTree(tmp_path if on_disk else None, lam=lam, alpha=alpha) as tree:
        for start in range(0, len(keys), 5000):
            tree.insert_many(keys[start : start + 5000], values[start : start + 5000])
        assert {key: tree.extract(key) for key in range(300)} == by_key(keys, values)


def test_a_closed_tree_raises():
    with RepositoryTree() as tree:
        tree.insert(1, 2)
    tree.close()
    calls = [
        ("insert", 1, 2),
        ("insert_many", [1], 2),
        ("extract", 1),
        ("__len__",),
        ("__enter__",),
    ]
    for method, *arguments in calls:
        with pytest.raises(ValueError, match="the repository tree is closed"):
            getattr(tree, method)(*arguments)


def test_the_tombstone_is_a_value_like_any_other():
    with RepositoryTree(lam=16) as tree:
        tree.insert_many(np.arange(300) % 30, range(300))
        for key in range(3):
            assert len(tree.extract(key)) == 10
            word = tree._tree.space.tombstone
            tree.insert(key, word) if key else tree.insert_many([key, 99], word)
            assert tree.extract(key) == [word]
        assert (len(tree), tree.extract(99)) == (271, [FIRST_TOMBSTONE])


def test_ctrl_c_at_any_allocation_takes_a_call_back_or_lets_it_finish(monkeypatch):
    """Each call is interrupted at its first request for space, then at its second, and so on."""
    real, left = NativeMemory._resize, [-1]

    def resize(memory, start, old, new):
        if new > old:
            left[0] -= 1
            if not left[0]:
                signal.raise_signal(signal.SIGINT)
        real(memory, start, old, new)

    def persist(call, *arguments):
        """The answer, or None if the call took effect though it was interrupted."""
        for granted in count(1):
            before, left[0] = len(tree), granted
            try:
                return call(*arguments)
            except KeyboardInterrupt:
                left[0] = -1
                interrupts[call.__name__] += 1
                if len(tree) != before:
                    assert call.__name__ == "insert_many" and len(tree) == before + 9
                    return None
            finally:
                left[0] = -1

    monkeypatch.setattr(NativeMemory, "_resize", resize)
    keys, interrupts = np.random.default_rng(2).zipf(1.5, 180) % 12, Counter()
    with RepositoryTree(lam=6, alpha=1) as tree:
        for start in range(0, 180, 9):
            persist(tree.insert_many, keys[start : start + 9], range(start, start + 9))
        answers = {key: persist(tree.extract, key) for key in sorted(set(keys.tolist()))}
        assert answers == by_key(keys, np.arange(180)) and not tree
    assert min(interrupts["insert_many"], interrupts["extract"]) > 20


def test_a_ram_limit_needs_a_directory_and_changes_no_answer(tmp_path):
    with pytest.raises(ValueError, match="directory"):
        RepositoryTree(ram_limit=2**24)
    keys = np.arange(10**6) % 1000
    with RepositoryTree(tmp_path, ram_limit=2**23) as tree:
        tree.insert_many(keys, range(10**6))
        assert tree.extract(7) == list(range(7, 10**6, 1000))


def test_an_answer_too_large_for_ram_stays_in_the_tree(monkeypatch):
    def refuse(*arguments):
        raise MemoryError

    with RepositoryTree(lam=4) as tree:
        tree.insert_many([1] * 50, range(50))
        with monkeypatch.context() as patch, pytest.raises(MemoryError):
            patch.setattr(NativeMemory, "get", refuse)
            tree.extract(1)
        assert tree.extract(1) == list(range(50))


def test_trees_share_a_directory_and_leave_nothing(tmp_path):
    with RepositoryTree(tmp_path, lam=64) as one, RepositoryTree(tmp_path, lam=64) as other:
        one.insert_many(range(2000), 1)
        other.insert_many(range(2000), 2)
        assert (one.extract(5), other.extract(5)) == ([1], [2])
        assert not os.listdir(tmp_path)


def test_a_missing_directory_is_named(tmp_path):
    with pytest.raises(OSError, match="absent"):
        RepositoryTree(tmp_path / "absent")


def test_a_full_disk_loses_nothing(tmp_path, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    keys, accepted = np.arange(5000) % 50, 0
    with RepositoryTree(tmp_path, lam=4096) as tree:
        tree.insert_many(keys, -1)
        with monkeypatch.context() as patch, pytest.raises(OSError, match="No space") as refusal:
            patch.setattr(os, "posix_fallocate", full, raising=False)
            while accepted < 100:
                tree.insert_many(keys, accepted)
                accepted += 1
        assert (refusal.value.errno, refusal.value.filename) == (errno.ENOSPC, str(tmp_path))
        tree.insert_many(keys, accepted)
        for key in range(50):
            assert tree.extract(key) == sorted(list(range(-1, accepted + 1)) * 100)


UNDER_A_SIZE_LIMIT = """
import resource, sys
import numpy as np
from xtreap import RepositoryTree

keys, accepted = np.arange(20_000) % 10, 1
with RepositoryTree(sys.argv[1], lam=4096) as tree:
    tree.insert_many(keys, 0)
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**24, before[1]))
    try:
        while accepted < 100:
            tree.insert_many(keys, accepted)
            accepted += 1
    except OSError as error:
        print(error)
    resource.setrlimit(resource.RLIMIT_FSIZE, before)
    tree.insert_many(keys, accepted)
    assert all(tree.extract(key) == sorted(list(range(accepted + 1)) * 2000) for key in range(10))
"""


def test_a_limit_of_the_system_loses_nothing(tmp_path):
    command = [sys.executable, "-c", UNDER_A_SIZE_LIMIT, str(tmp_path)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert "cannot reserve scratch space" in done.stdout


def test_threads_take_turns():
    with RepositoryTree(lam=16) as tree:

        def work(value):
            for key in range(300):
                tree.insert(key % 10, value)

        threads = [threading.Thread(target=work, args=(value,)) for value in range(4)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        assert all(tree.extract(key) == sorted([0, 1, 2, 3] * 30) for key in range(10))


def test_space_does_not_grow_while_elements_pass_through():
    memory = NativeMemory()
    tree = Tree(memory, BoxGeometry(1024, 0.5))
    for key in range(1500):
        tree.insert_many(np.full(200, key), key)
        assert len(tree.extract(key - 20)) == (200 if key >= 20 else 0)
        assert memory.used <= 4 * tree.held + 4 * 1024
    tree.release()
    assert memory.used == 0
