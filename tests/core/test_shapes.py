"""Sizes worked out by hand. The invariants hold for any sizes, so they cannot see a wrong one."""

import pytest

from xtreap.errors import InputError
from xtreap.memory.simulated import Cache
from xtreap.structure.geometry import Geometry


def paper(lam, alpha):
    return Geometry(lam, alpha).with_paper_fractions()


def test_a_base_case_holds_lam_or_twice_its_x():
    assert paper(256, 1).chain(0) == (16, 256, ((16, 4, 8, 256),), (), None)
    assert paper(2, 1).chain(0) == (2, 4, ((2, 1, 2, 4),), (), None)


def test_a_treap_with_the_papers_fractions():
    shape = paper(256, 1).chain(1)
    assert (shape.x, shape.capacity, shape.sub) == (256, 65536, paper(256, 1).chain(0))
    assert shape.buffers == (
        (256, 64, 128, 128),
        (4096, 1024, 2048, 2048),
        (65536, 16384, 32768, 65536),
    )
    assert shape.levels == ((341, 3, 6), (5461, 33, 66))


def test_a_treap_holds_at_least_twice_its_x():
    assert paper(2, 0.01).shape(50).capacity == 100


def test_a_subtreap_recurses_from_twice_the_base_cases_x():
    assert [paper(256, 1).shape(x).sub.x for x in (961, 962, 1024, 1025)] == [16, 32, 32, 33]


def test_flush_down_keeps_at_most_half():
    assert Geometry(keep=0.5).keep == 0.5
    with pytest.raises(InputError, match="keep"):
        Geometry(keep=0.51)


def test_the_defaults_and_the_largest_sizes():
    assert (Geometry().lam, Geometry().alpha) == (2**20, 0.5)
    assert Geometry(2**40, 0.1).head == 2**20
    with pytest.raises(InputError, match="from 2 to 2"):
        Geometry(2**40 + 1)


def test_a_simulated_cache_has_at_most_2_to_the_24_whole_blocks():
    assert Cache(2, 2**25 + 1).block == 2
    with pytest.raises(InputError, match="blocks"):
        Cache(2, 2**25 + 2)
