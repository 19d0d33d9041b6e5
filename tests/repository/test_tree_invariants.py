"""Each invariant holds on a real tree, and fails when the tree's snapshot is corrupted."""

from collections import Counter

import numpy as np
import pytest

from xtreap.memory.plain import PlainMemory
from xtreap.repository.geometry import BoxGeometry
from xtreap.repository.space import FIRST_TOMBSTONE
from xtreap.repository.tree import Tree
from xtreap_invariants.repository.capture import capture_tree
from xtreap_invariants.repository.check import ALL_INVARIANTS, check_tree
from xtreap_invariants.violation import Violation
from xtreap_spec import repository
from xtreap_spec.rep import Element
from xtreap_spec.repository_snapshot import Layer, Pointer, abstraction

HIGH = 2**63 - 1
KEYS = (np.arange(1500) * 7919 % 500).tolist()
OUTPUT = ("boxes", 0, "output")
LOWER = ("boxes", 0, "levels", 1)
SUB = (*LOWER, "boxes", 1)
RUN = (*SUB, "layers", 0, "buffers", 0)


@pytest.fixture(scope="module")
def sound():
    tree = Tree(PlainMemory(), BoxGeometry(40, 1, 2))
    for value, key in enumerate(KEYS):
        tree.insert(key, value)
    tree.extract(KEYS[0])
    tree.insert_many(np.arange(9), 0)
    return capture_tree(tree), tree.memory.used


def changed(value, path, change):
    if not path:
        return change(value)
    step, *rest = path
    if isinstance(step, str):
        return value._replace(**{step: changed(getattr(value, step), rest, change)})
    return (*value[:step], changed(value[step], rest, change), *value[step + 1 :])


def shifted(amount):
    return lambda pointer: Pointer(pointer.key, pointer.target + amount)


def with_a_batch(box):
    upper, level = box.levels
    kept = tuple(Element(0, -1) for _ in range(level.boxes[0].sizes.batch))
    buffer = level.buffer._replace(elements=kept)
    return box._replace(levels=(upper, level._replace(buffer=buffer, load=800)), load=1600)


def with_empty_boxes(level):
    empty = level.boxes[0]
    first = empty.layers[0].buffers[0]
    buffer = first._replace(
        elements=(), positions=first.positions[:1], lookahead=first.lookahead[:1]
    )
    empty = empty._replace(layers=(Layer(0, (buffer,)),), load=0)
    keys = (*range(-1000, -600), *level.last_keys)
    return level._replace(boxes=(empty,) * 400 + level.boxes, last_keys=keys)


CORRUPTIONS = [
    ("runs_are_sorted", (*OUTPUT, "elements"), lambda run: run[::-1]),
    ("ranges_cover_the_box", (*LOWER, "last_keys"), lambda keys: (*keys[:-1], 2**62)),
    ("keys_stay_in_range", (*RUN, "elements", 0), lambda _: Element(0, -5)),
    ("tombstones_lead_their_key", (*OUTPUT, "elements", 1), lambda _: Element(FIRST_TOMBSTONE, 0)),
    ("loads_are_within_capacity", (*SUB, "load"), lambda _: 41),
    ("loads_are_within_capacity", (*LOWER, "load"), lambda _: 0),
    ("buffers_keep_only_small_ranges", ("boxes", 0), with_a_batch),
    ("sub_boxes_are_few", LOWER, with_empty_boxes),
    ("base_runs_are_few", (*SUB, "sizes", "path"), lambda _: 0),
    ("guides_ascend", (*SUB, "exits"), lambda exits: (*exits, exits[-1])),
    ("guides_are_closed", (*RUN, "is_closed"), lambda _: False),
    ("base_runs_are_few", (*SUB, "layers", 0, "load"), lambda load: load + 1),
    ("entrances_are_short", (*SUB, "sizes", "entrance"), lambda _: 0),
    ("exits_lead_to_the_next_buffer", (*RUN, "lookahead", 0), shifted(-2)),
    ("inbox_is_in_order", ("inbox", -1), lambda run: run[::-1]),
    ("inbox_is_in_order", ("inbox_room",), lambda _: 1),
    ("chain_grows", ("entrance",), lambda entry: entry + 1),
    ("guides_lead_into_their_buffer", (*OUTPUT, "positions", 9), shifted(2)),
    ("guides_lead_into_their_buffer", (*OUTPUT, "positions", 9), shifted(-2)),
    ("lookaheads_lead_into_the_level", (*LOWER, "buffer", "lookahead", 0), shifted(1)),
    ("exits_lead_to_the_next_buffer", (*SUB, "exits", 1), shifted(1)),
    ("exits_lead_to_the_next_buffer", (*SUB, "exits", 1), shifted(-1)),
    ("exits_lead_to_the_next_buffer", (*OUTPUT, "lookahead", 3), shifted(1)),
    ("exits_are_few", (*SUB, "sizes", "exits"), lambda _: 1),
    ("chain_grows", ("boxes", 0, "sizes", "x"), lambda x: x + 1),
    ("held_is_counted", ("held",), lambda held: held + 1),
    ("held_is_counted", ("dead",), lambda dead: dead + 1),
    ("dead_are_few", ("excused",), lambda _: -4000),
    ("space_is_accounted_for", (*OUTPUT, "positions"), lambda guide: (*guide, Pointer(HIGH, 0))),
]


def test_a_real_tree_meets_every_invariant(sound):
    counts = Counter()
    check_tree(*sound, counts)
    assert set(counts) == {invariant.__name__ for invariant in ALL_INVARIANTS}
    due = repository.insert_many(repository.EMPTY, [(key, at) for at, key in enumerate(KEYS)])
    due = repository.insert_many(repository.extract(due, KEYS[0])[0], [(k, 0) for k in range(9)])
    assert abstraction(sound[0]) == due


@pytest.mark.parametrize(("name", "path", "change"), CORRUPTIONS)
def test_a_corruption_is_named(sound, name, path, change):
    snapshot, used = sound
    with pytest.raises(Violation) as failure:
        check_tree(changed(snapshot, path, change), used)
    assert failure.value.invariant == name


def test_every_invariant_is_seen_to_fail():
    assert {name for name, *_ in CORRUPTIONS} == {each.__name__ for each in ALL_INVARIANTS}


def test_the_spec_is_a_multiset():
    held = repository.insert(
        repository.insert_many(repository.EMPTY, [(1, 9), (2, 0), (1, 3)]), 1, 9
    )
    assert repository.extract(held, 1) == (((2, 0),), [3, 9, 9])
    assert repository.extract(held, 5) == (held, [])
