"""The spec on answers worked out by hand. Elements are written (priority, key)."""

from math import inf

import pytest

from xtreap_spec import queue, treap
from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update, step
from xtreap_spec.rep import Element, rep, without


def elements(*pairs):
    return tuple(Element(*pair) for pair in pairs)


def answers(*operations, reinsert=False):
    state, results = queue.Queue(), []
    for operation in operations:
        state, result = step(state, operation, reinsert)
        if isinstance(operation, ExtractMin):
            results.append(result)
        else:
            assert result is None
    return results


EXTRACT = ExtractMin()
FIVE = queue.Queue(elements((1, 50), (2, 10), (3, 40), (4, 20), (5, 30)), (7,))


def test_rep_keeps_the_least_priority_of_each_key_in_order_of_extraction():
    stored = elements((9, 1), (4, 3), (2, 1), (4, 2), (4, 3), (5, 2))
    assert rep(stored) == ((2, 1), (4, 2), (4, 3))


def test_without_removes_every_copy_of_a_key():
    assert without(elements((9, 1), (1, 3), (2, 1)), [1, 8]) == ((1, 3),)


def test_a_lowered_key_rises():
    assert answers(Update(1, 1), Update(2, 2), Update(2, 0), EXTRACT) == [(0, 2)]


def test_a_higher_priority_changes_nothing():
    assert answers(Update(1, 1), Update(1, 5), *[EXTRACT] * 2) == [(1, 1), None]


def test_ties_go_to_the_smaller_key():
    updates = Update(2, 0), Update(-1, 0), Update(1, 0)
    assert answers(*updates, *[EXTRACT] * 3) == [(0, -1), (0, 1), (0, 2)]


def test_infinities_are_ordinary_priorities():
    updates = Update(1, inf), Update(2, 0.5), Update(3, -inf)
    assert answers(*updates, *[EXTRACT] * 3) == [(-inf, 3), (0.5, 2), (inf, 1)]


def test_an_extracted_key_stays_out():
    assert answers(Update(1, 5), EXTRACT, Update(1, 0), EXTRACT) == [(5, 1), None]


def test_a_deleted_key_stays_out_even_if_it_was_unknown():
    assert answers(Update(1, 5), Delete(1), Delete(2), Update(2, 0), EXTRACT) == [None]


def test_with_reinsert_a_key_returns_at_any_priority():
    script = Update(1, 5), EXTRACT, Update(1, 9), EXTRACT, Delete(2), Update(2, 0), EXTRACT
    assert answers(*script, reinsert=True) == [(5, 1), (9, 1), (0, 2)]


def test_set_priority_inserts_lowers_and_raises():
    script = Update(1, 1), Update(2, 5), SetPriority(1, 9), SetPriority(2, 4), SetPriority(3, 6)
    assert answers(*script, *[EXTRACT] * 4, reinsert=True) == [(4, 2), (6, 3), (9, 1), None]
    with pytest.raises(ValueError, match="keys may return"):
        answers(*script)


def test_a_batch_of_deletes_retires_each_key():
    after = queue.delete_many(FIVE, [50, 8, 50])
    assert after == (FIVE.rep[1:], (7, 50, 8)) and queue.count(after) == 4


def test_a_key_is_retired_once():
    assert queue.delete(FIVE, 7) == FIVE


def test_peek_is_the_least_element():
    assert (queue.peek_min(FIVE), queue.peek_min(queue.Queue())) == ((1, 50), None)


def test_a_batch_lowers_inserts_and_skips_retired_keys():
    after = treap.batched_insert(FIVE, elements((0, 7), (0, 30), (9, 10), (8, 60), (6, 60)))
    assert after == (((0, 30), (1, 50), (2, 10), (3, 40), (4, 20), (6, 60)), (7,))


def test_a_batched_extraction_retires_what_it_takes():
    assert treap.batched_extract_min(FIVE, 2) == ((FIVE.rep[2:], (7, 50, 10)), ((1, 50), (2, 10)))
    assert treap.batched_extract_min(FIVE, 9)[1] == FIVE.rep
    assert treap.batched_extract_min(FIVE, 0) == (FIVE, ())


def test_split_moves_out_the_smaller_half_with_the_largest_keys():
    assert treap.split(FIVE) == ((((2, 10), (4, 20), (5, 30)), (7,)), ((1, 50), (3, 40)))
    assert treap.split(queue.Queue()) == (queue.Queue(), ())


def test_flush_down_moves_out_the_largest_priorities():
    assert treap.flush_down(FIVE, 3) == ((FIVE.rep[:3], (7,)), ((4, 20), (5, 30)))


def test_an_operation_prints_as_its_trace_line():
    lines = map(str, (Update(-3, 0.5), Delete(4), EXTRACT, SetPriority(2, 7)))
    assert list(lines) == ["update -3 0.5", "delete 4", "extract_min", "set_priority 2 7"]
