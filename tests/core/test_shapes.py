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
    # Capacity, spread, least, load and share.
    assert [level[:5] for level in shape.levels] == [
        (341, 3, 36, 170, 128),
        (5461, 33, 36, 170, 128),
    ]
    assert [level.most_subtreaps(340 + extra) for extra, level in enumerate(shape.levels)] == [4, 6]


def test_the_default_sizes():
    geometry = Geometry(4096, 1)
    assert (geometry.head, geometry.chain(0).buffers) == (3072, ((64, 128, 256, 4096),))
    top, upper = geometry.storey(0)
    assert (top, upper[:5]) == ((4096, 1365, 2730, 512), (235929, 77, 585, 3072, 64))
    assert Geometry(64, 1).chain(0).buffers[0].fill == 64 // 4


def test_each_treap_of_the_spine_starts_with_the_bottom_buffer_of_the_one_before():
    assert [Geometry(4, 1).storey(n)[0].size for n in range(6)] == [4, 8, 16, 64, 256, 4096]
    assert [Geometry(4, 1).storey(n)[1].capacity for n in range(4)] == [7, 14, 57, 230]


def test_no_size_is_below_1_and_no_level_below_2():
    geometry = Geometry(2, 1, *[1e-9] * 7)
    buffer, level = geometry.storey(0)
    assert (buffer, level[:4], geometry.head) == ((4, 1, 2, 1), (2, 2, 1, 1), 2)


def test_a_treap_holds_at_least_twice_its_x():
    assert paper(2, 0.01).shape(50).capacity == 100


def test_a_subtreap_recurses_from_twice_the_base_cases_x():
    assert [paper(256, 1).shape(x).sub.x for x in (961, 962, 1024, 1025)] == [16, 32, 32, 33]


@pytest.mark.parametrize(
    "wrong",
    [
        {name: 0}
        for name in ("fill", "base_fill", "rear", "level", "load", "least", "log", "garbage")
    ]
    + [{"load": 1}, {"load": 1.5}, {"fill": -1}],
)
def test_an_impossible_share_is_refused(wrong):
    with pytest.raises(InputError, match="shares must be positive"):
        Geometry(**wrong)


def test_the_defaults_and_the_largest_sizes():
    assert (Geometry().lam, Geometry().alpha) == (2**20, 0.5)
    assert Geometry(2**40, 0.1).head == 2**20
    with pytest.raises(InputError, match="from 2 to 2"):
        Geometry(2**40 + 1)


def test_a_simulated_cache_has_at_most_2_to_the_24_whole_blocks():
    assert Cache(2, 2**25 + 1).block == 2
    with pytest.raises(InputError, match="blocks"):
        Cache(2, 2**25 + 2)
