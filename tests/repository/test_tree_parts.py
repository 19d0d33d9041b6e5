"""The tree's sizes, its cuts, and when it is rebuilt."""

import numpy as np
import pytest

from xtreap.memory.plain import PlainMemory
from xtreap.repository import chain
from xtreap.repository.batch import Span, size_of
from xtreap.repository.buffer import lookahead_to, make_buffer
from xtreap.repository.geometry import BoxGeometry
from xtreap.repository.space import Space
from xtreap.repository.split import cut
from xtreap.repository.tree import Tree


def test_the_shapes_of_an_x_box():
    geometry = BoxGeometry(4096, 1, 16)
    assert geometry.base == (64, 4096, 32, 256, (256, 1024), 128, (), None, 15)
    assert geometry.chain(0) == (4096, 2**24, 2048, 2**20, (), 0, (2**16, 2**23), geometry.base, 33)


def test_an_x_box_holds_at_least_twice_its_x():
    assert BoxGeometry(2, 0.01).shape(50).capacity == 100


def test_a_sub_box_recurses_from_four_times_the_base_cases_x():
    assert [BoxGeometry(256, 1).shape(x).sub.x for x in (63**2, 63**2 + 1)] == [16, 64]


def test_a_split_cuts_equal_pieces_from_several_spans():
    memory = PlainMemory()
    start = memory.allocate(30).start
    memory.put(start, np.zeros(30, np.int64), np.r_[0:30:3, 1:30:3, 2:30:3])
    spans = [Span(at, at + 10) for at in range(start, start + 30, 10)]
    pieces = [(size_of(piece.batch), piece.last_key) for piece in cut(memory, spans, 0, 99, 12)]
    assert pieces == [(10, 9), (10, 19), (10, 99)]


def test_a_rebuild_leaves_nothing_behind():
    tree = Tree(PlainMemory(), BoxGeometry(16, 1))
    tree.insert_many(np.zeros(50, np.int64), np.arange(50))
    assert len(tree.extract(0)) == 50
    assert (tree.extracted, tree.excused, tree.memory.used) == (0, 0, 0)


def test_a_rebuild_without_room_waits_until_as_many_are_extracted_again(monkeypatch):
    tried, tree = [], Tree(PlainMemory(), BoxGeometry(16, 1))
    tree.insert_many(np.arange(200), np.arange(200))

    def refuse(*_):
        tried.append(tree.extracted)
        raise MemoryError

    monkeypatch.setattr(chain, "chain_of", refuse)
    for key in range(200):
        assert tree.extract(key).tolist() == [key]
    due = [0]
    for extracted in range(201):
        if extracted - due[-1] > 2 * (200 - extracted) + 16:
            due.append(extracted)
    assert tried == due[1:] and len(tried) == 2


@pytest.mark.parametrize("batch", [1, 7, 100])
def test_dead_elements_that_a_spill_drops_leave_no_empty_boxes_behind(batch):
    tree = Tree(PlainMemory(), BoxGeometry(64, 1))
    for key in range(2000 // batch):
        tree.insert_many(np.full(batch, key), key)
        assert len(tree.extract(key)) == batch
        assert tree.memory.used <= 4 * 64


@pytest.mark.parametrize(("room", "runs"), [(0, 2), (8, 2), (9, 1), (10, 1)])
def test_a_guide_follows_its_elements_exactly_when_it_fits(room, runs):
    """Every second of 7 elements, and the lookahead, is an entry of 2 cells. One more ends them."""
    space = Space(PlainMemory(), BoxGeometry(16, 1, 2), None)
    run = space.allocate(7, room)
    space.memory.put(run.start, np.arange(7), np.arange(7))
    run.length = 7
    assert len(make_buffer(space, run, lookahead_to(space, [])).runs) == runs
