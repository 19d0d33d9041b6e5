import math
import subprocess
import sys
import threading
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xtreap import PriorityQueue, XTreap, values
from xtreap.structure.spine import Spine

LEAST, MOST = -(2**63), 2**63 - 1


def pairs(arrays):
    return list(zip(*(array.tolist() for array in arrays), strict=True))


def drained(queue):
    return pairs(queue.extract_many(MOST))


def test_updates_lower_and_retired_keys_stay_out():
    queue = PriorityQueue()
    for key, priority in [(1, 1), (2, 2), (2, 0), (2, 9), (4, 1), (3, 1)]:
        queue.update(key, priority)
    queue.delete(4)
    queue.delete(5)
    assert queue.peek_min() == queue.extract_min() == (2, 0)
    queue.update_many([2, 4, 5], [-1, -1, -1])
    assert drained(queue) == [(1, 1), (3, 1)]
    assert not queue
    for call in (queue.peek_min, queue.extract_min):
        with pytest.raises(IndexError, match="empty"):
            call()


def test_ties_survive_spills():
    queue = PriorityQueue(lam=2, alpha=1)
    keys = np.random.default_rng(0).permutation(600)
    queue.update_many(keys, keys % 2)
    assert [key for key, _ in drained(queue)] == [*range(0, 600, 2), *range(1, 600, 2)]


@pytest.mark.parametrize(
    ("kind", "priorities"),
    [(int, [LEAST, -1, 0, MOST]), (float, [-math.inf, -5e-324, 0.0, 2.0**63, math.inf])],
)
def test_no_value_is_reserved(kind, priorities):
    keys = [LEAST, 0, -1, MOST, 1][: len(priorities)]
    queue = PriorityQueue(kind, lam=2, alpha=1)
    for key, priority in zip(keys[::-1], priorities[::-1], strict=True):
        queue.update(key, priority)
    answers = [queue.extract_min() for _ in keys]
    assert answers == list(zip(keys, priorities, strict=True))
    assert {type(priority) for _, priority in answers} == {kind}


REFUSED = [
    (int, 2**63, 0, ValueError, "64-bit"),
    (int, LEAST - 1, 0, ValueError, "64-bit"),
    (int, 1.0, 0, TypeError, "key must be an integer"),
    (int, "1", 0, TypeError, "key must be an integer"),
    (int, np.uint64(2**63), 0, ValueError, "64-bit"),
    (int, 1, 2**63, ValueError, "64-bit"),
    (int, 1, np.uint64(2**63), ValueError, "64-bit"),
    (int, 1, 2.0**63, ValueError, "64-bit"),
    (int, 1, math.inf, ValueError, "64-bit"),
    (int, 1, 2.5, ValueError, "not an integer"),
    (int, 1, math.nan, ValueError, "NaN"),
    (int, 1, None, TypeError, "number"),
    (float, 1, math.nan, ValueError, "NaN"),
    (float, 1, np.float32("nan"), ValueError, "NaN"),
    (float, 1, Decimal("nan"), ValueError, "NaN"),
    (float, 1, 2**53 + 1, ValueError, "exactly"),
    (float, 1, np.int64(2**53 + 1), ValueError, "exactly"),
    (float, 1, Fraction(1, 3), ValueError, "exactly"),
    (float, 1, Decimal("0.1"), ValueError, "exactly"),
    (float, 1, "1.5", TypeError, "number"),
    (float, 1, 1j, TypeError, "number"),
    pytest.param(float, 1, 10**5000, ValueError, "exactly", id="huge"),
]


@pytest.mark.parametrize(("kind", "key", "priority", "error", "words"), REFUSED)
def test_a_bad_value_is_refused_and_changes_nothing(kind, key, priority, error, words):
    queue = PriorityQueue(kind)
    queue.update(7, 7)
    with pytest.raises(error, match=words):
        queue.update(key, priority)
    with pytest.raises(error, match=f"position 1: .*{words}"):
        queue.update_many([8, key], [0.0, priority])
    with pytest.raises(error, match=words):
        queue.update_many(np.array([key]), np.array([priority]))
    assert drained(queue) == [(7, 7)]


@pytest.mark.parametrize("kind", [int, float])
def test_exact_values_of_other_types_are_taken(kind):
    queue = PriorityQueue(kind)
    priorities = [np.float32(0), True, Fraction(2), Decimal(3), np.uint8(4), 5.0, 2**62]
    for key, priority in enumerate(priorities):
        queue.update(np.int16(key), priority)
    queue.update_many(iter(range(10, 17)), priorities)
    queue.update_many(np.array([20], dtype=">u8"), np.array([6], dtype=np.float16))
    queue.update_many(np.array([21, 0], dtype=np.int8)[::2], np.array([2**62]))
    queue.update_many([], [])
    assert [priority for _, priority in drained(queue)] == [
        *sorted([*range(6)] * 2),
        6,
        *[2**62] * 3,
    ]


@pytest.mark.parametrize(
    ("keys", "priorities", "words"),
    [
        ([1, 2], [1], "2 keys but 1 priorities"),
        (np.zeros((2, 2), dtype=int), [1, 2], "one dimension"),
        ([1, 2], np.ma.array([1, 2], mask=[0, 1]), "masked"),
    ],
)
def test_a_misshapen_batch_is_refused(keys, priorities, words):
    with pytest.raises(ValueError, match=words):
        PriorityQueue().update_many(keys, priorities)


@given(st.lists(st.floats(allow_nan=False), min_size=2, max_size=2))
def test_float_words_keep_order_and_value(floats):
    words = [values.float_priority_word(value) for value in floats]
    assert (words[0] < words[1]) == (floats[0] < floats[1])
    assert (words[0] == words[1]) == (floats[0] == floats[1])
    assert [values.word_float(word) for word in words] == floats
    assert values.float_priority_words(floats).tolist() == words
    assert values.words_floats(np.array(words)).tolist() == floats


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"lam": 1}, ValueError),
        ({"lam": math.nan}, ValueError),
        ({"lam": 2**40 + 1}, ValueError),
        ({"lam": "8"}, TypeError),
        ({"alpha": 0}, ValueError),
        ({"alpha": 1.01}, ValueError),
        ({"priority_type": str}, ValueError),
        ({"strict": True, "reinsert": True}, ValueError),
        ({"ram_limit": 2**30}, ValueError),
    ],
)
def test_impossible_parameters_are_refused(options, error):
    with pytest.raises(error):
        PriorityQueue(**options)


@pytest.mark.parametrize(("lam", "alpha"), [(2, 1e-9), (2.5, 1), (2**40, 1), (2**40, 1e-9)])
def test_extreme_parameters_work(lam, alpha):
    with PriorityQueue(lam=lam, alpha=alpha) as queue:
        queue.update_many(range(100), range(0, -100, -1))
        assert drained(queue) == [(key, -key) for key in range(99, -1, -1)]


def test_a_strict_queue_refuses_retired_keys_and_whole_batches_with_one():
    queue = PriorityQueue(strict=True)
    queue.update_many([1, 2], [1, 2])
    queue.extract_min()
    with pytest.raises(ValueError, match="key 1 is retired"):
        queue.update(1, 0)
    with pytest.raises(ValueError, match="key 1 is retired"):
        queue.update_many([3, 1], [0, 0])
    assert drained(queue) == [(2, 2)]


def test_extract_many_takes_zero_and_refuses_a_negative_count():
    queue = PriorityQueue(float)
    queue.update(1, 1)
    keys, priorities = queue.extract_many(0)
    assert (len(keys), keys.dtype, priorities.dtype) == (0, np.int64, np.float64)
    with pytest.raises(ValueError, match="negative"):
        queue.extract_many(-1)


def test_a_closed_queue_refuses_every_call_and_results_outlive_it():
    with PriorityQueue() as queue:
        queue.update_many([1, 2], [3, 4])
        first = queue.extract_many(1)
    queue.close()
    for call, arguments in [
        (queue.update, (1, 1)),
        (queue.update_many, ([], [])),
        (queue.delete, (1,)),
        (queue.delete_many, ([],)),
        (queue.count, ()),
        (queue.peek_min, ()),
        (queue.extract_min, ()),
        (queue.extract_many, (1,)),
        (queue.__enter__, ()),
        (bool, (queue,)),
    ]:
        with pytest.raises(ValueError, match="closed"):
            call(*arguments)
    assert pairs(first) == [(1, 3)]


def test_an_exception_that_no_step_expects_closes_the_queue(monkeypatch):
    def interrupt(*arguments):
        raise ZeroDivisionError

    queue = PriorityQueue(lam=4)
    monkeypatch.setattr(Spine, "insert", interrupt)
    with pytest.raises(ZeroDivisionError):
        queue.update_many(range(50), range(50))
    with pytest.raises(ValueError, match="ZeroDivisionError"):
        queue.extract_min()


def test_threads_may_share_a_queue():
    queue, taken = PriorityQueue(lam=64, alpha=1), []

    def work(first):
        for key in range(first, 4000, 4):
            queue.update(key, key % 97)
            if key % 3 == 0:
                taken.append(queue.extract_min())

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    threads = [threading.Thread(target=work, args=(first,)) for first in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    sys.setswitchinterval(interval)
    assert sorted(taken + drained(queue)) == [(key, key % 97) for key in range(4000)]


def test_with_reinsert_the_queue_is_a_dictionary():
    queue = PriorityQueue(reinsert=True)
    queue.update(7, 40)
    assert queue.extract_min() == (7, 40)
    queue.delete(8)
    queue.update_many([7, 8, 9, 10], [50, 60, 70, 80])
    queue.set_priority(7, 90)
    queue.set_priority(10, 1)
    queue.set_priority(11, 2)
    queue.delete_many([9, 12, 9])
    assert queue.count() == 4
    assert drained(queue) == [(10, 1), (11, 2), (8, 60), (7, 90)]
    assert queue.count() == 0


def test_without_reinsert_deleted_keys_stay_out_and_are_not_counted():
    queue = PriorityQueue(lam=4)
    queue.update_many(range(50), range(50))
    queue.delete_many(np.arange(10, 60))
    queue.update_many(range(70), range(70))
    with pytest.raises(TypeError, match="position 1"):
        queue.delete_many([0, "1"])
    with pytest.raises(ValueError, match="reinsert=True"):
        queue.set_priority(1, 1)
    assert queue.count() == 20
    assert [key for key, _ in drained(queue)] == [*range(10), *range(60, 70)]


def test_the_lone_treap_splits_flushes_and_refuses_what_does_not_fit():
    with XTreap(4, float, lam=2, alpha=1) as treap:
        assert treap.capacity == 16
        treap.batched_insert(range(16), [-key / 2 for key in range(16)])
        with pytest.raises(ValueError, match="at most 16"):
            treap.batched_insert([0, 16], [-99, 0])
        assert pairs(treap.batched_extract_min(1)) == [(15, -7.5)]
        assert treap.split()[0].tolist() == list(range(8, 15))
        assert treap.flush_down(2)[0].tolist() == list(range(6))
        assert pairs(treap.batched_extract_min(9)) == [(7, -3.5), (6, -3.0)]
    with pytest.raises(ValueError, match="at least 1"):
        XTreap(0)


def test_importing_the_library_loads_no_checking_tool():
    program = "import sys, xtreap; xtreap.XTreap(4).batched_insert([1], [1]); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "numba" in loaded
    assert not loaded & {"hypothesis", "crosshair", "z3", "matplotlib", "xtreap_spec"}


def test_a_strict_queue_refuses_the_greatest_retired_key():
    with PriorityQueue(strict=True) as queue:
        queue.update(5, 1)
        assert queue.extract_min() == (5, 1)
        with pytest.raises(ValueError, match="the key 5 is retired"):
            queue.update(5, 0)
