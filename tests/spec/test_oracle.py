from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xtreap_spec import queue
from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update, step
from xtreap_spec.oracle import Oracle

keys = st.integers(-6, 12)
updates = st.builds(Update, keys, st.integers(-3, 3) | st.sampled_from((-inf, 0.5, inf)))
operations = st.one_of(updates, updates, updates, st.builds(Delete, keys), st.just(ExtractMin()))
raises = updates.map(lambda update: SetPriority(update.key, update.priority))


@pytest.mark.parametrize("reinsert", [False, True])
@given(st.lists(updates, min_size=5), st.data())
def test_the_oracle_equals_the_spec_after_every_operation(reinsert, filling, data):
    steps = st.tuples(operations | raises if reinsert else operations, st.booleans())
    oracle, state = Oracle(reinsert), queue.Queue()
    for operation, peek in [(u, False) for u in filling] + data.draw(st.lists(steps, min_size=20)):
        state, least = step(state, operation, reinsert)
        match operation:
            case Update(key, priority):
                oracle.update(key, priority)
            case SetPriority(key, priority):
                oracle.set_priority(key, priority)
            case Delete(key):
                oracle.delete(key)
            case ExtractMin():
                assert oracle.extract_min() == least
        if peek:  # It tidies the oracle's heap, so it must not run every time.
            assert oracle.peek_min() == queue.peek_min(state)
        assert oracle.state() == (state.rep, tuple(sorted(state.retired)))


def test_set_priority_needs_reinsert():
    with pytest.raises(ValueError, match="keys may return"):
        Oracle().set_priority(1, 1)
