"""The parts of the structure, where they are too large or too plain for the state machines."""

import importlib
import pkgutil
from collections import Counter
from random import Random

import pytest

from xtreap import kernels
from xtreap.kernels import cells
from xtreap.kernels.table import home
from xtreap.memory.plain import PlainMemory
from xtreap.structure.batch import Batch
from xtreap.structure.geometry import Geometry
from xtreap.structure.in_place import InPlace
from xtreap.structure.queue import Queue
from xtreap.structure.sorting import RADIX_FROM
from xtreap.structure.workspace import Workspace


@pytest.mark.parametrize("shift", [0, 16, 32, 48])
def test_multiples_of_a_power_of_two_spread_over_the_table(shift):
    assert len({home(key << shift, 12) for key in range(512)}) > 450


def filled(cells, space=None):
    space = space or Workspace(PlainMemory())
    run = space.allocate(len(cells))
    for at, cell in enumerate(cells, run.start):
        space.memory.write(at, cell)
    run.length = len(cells)
    return space, run


def keys_in(space, batch):
    return [[key for _, key in space.memory.inspect(run.start, run.end)] for run in batch]


def test_a_batch_is_cut_evenly_and_never_between_a_kill_and_its_element():
    space, kills = filled([(0, key) for key in (1, 4, 9)])
    batch = Batch(kills, filled([(0, key) for key in range(2, 9)], space)[1])
    pieces = [keys_in(space, piece) for piece in batch.pieces(space.memory, 3)]
    assert pieces == [[[1, 4], [2, 3, 4]], [[], [5, 6, 7]], [[9], [8]]]
    assert len(list(batch.pieces(space.memory, 99))) == 9
    assert keys_in(space, batch.before_key(space.memory, 4)) == [[1], [2, 3]]
    assert (batch.least_key(space.memory), batch.greatest_key(space.memory)) == (1, 9)


@pytest.mark.parametrize(("headroom", "most_moves"), [(0, 11), (2**20, 1)])
def test_a_log_that_grows_moves_a_logarithmic_number_of_times(headroom, most_moves):
    space, run = filled([])
    space.memory.headroom, capacities = headroom, set()
    for length in range(1, 1001):
        space.grow(run, 1, most=1000)
        space.memory.write(run.end, (0, length))
        run.length += 1
        capacities.add(run.capacity)
        assert space.memory.used == length and run.capacity <= max(2 * length, min(headroom, 1000))
    assert len(capacities) <= most_moves
    assert keys_in(space, [run]) == [list(range(1, 1001))]


KEYS = {
    "wide": lambda chance, at: chance.randint(-(2**63), 2**63 - 1),
    "narrow": lambda chance, at: chance.randrange(-500, 500),
    "ascending": lambda chance, at: at // 2,
    "crowded": lambda chance, at: chance.randrange(10**4) if at else 2**62,
    "unaligned": lambda chance, at: (
        2**20 - 1 + chance.choice([0, 2**30 - 1, chance.randrange(2**30)])
    ),
}


@pytest.mark.parametrize("keys", KEYS)
@pytest.mark.parametrize("length", [RADIX_FROM - 1, RADIX_FROM, 2 * RADIX_FROM + 1])
def test_the_sorter_is_stable_and_stays_within_its_spare_cells(keys, length):
    chance, memory = Random(0), Counting()
    cells = [(-at, KEYS[keys](chance, at)) for at in range(length)]
    space, run = filled(cells, Workspace(memory, cached=4 * RADIX_FROM))
    spare = space.allocate(space.sorter.spare(length))
    assert spare.capacity <= length + 2**11
    space.sorter.sort(run.start, run.end, spare.start)
    assert memory.inspect(run.start, run.end) == sorted(cells, key=lambda cell: cell[1])
    if length >= RADIX_FROM and keys != "crowded":
        assert memory.calls["sort"] == 0
        assert memory.calls["survey"] == 1 + (length > 2 * RADIX_FROM)


class Counting(PlainMemory):
    def __init__(self):
        super().__init__()
        self.calls = Counter()

    def call(self, kernel, *arguments):
        self.calls[kernel.__name__] += 1
        return super().call(kernel, *arguments)


def test_every_function_among_the_kernels_is_listed_as_one():
    for found in pkgutil.iter_modules(kernels.__path__):
        module = importlib.import_module(f"{kernels.__name__}.{found.name}")
        own = [f for f in vars(module).values() if getattr(f, "__module__", "") == module.__name__]
        assert module is cells or set(own) <= set(cells.KERNELS)


@pytest.mark.parametrize("keys", [3, 100, 10**6])
def test_a_run_far_longer_than_the_spare_cells_is_sorted_in_place(keys):
    queue, random = Queue(PlainMemory(), Geometry(4, 1)), Random(keys)
    queue.head.spill(queue.spine)
    length = 9 * queue.head.table.capacity
    cells = [(random.randrange(50), random.randrange(keys)) for _ in range(length)]
    _, run = filled(cells, queue.space)
    InPlace(queue.head).sort(run)
    least = {key: priority for priority, key in sorted(cells, reverse=True)}
    assert queue.memory.inspect(run.start, run.end) == [(least[key], key) for key in sorted(least)]
