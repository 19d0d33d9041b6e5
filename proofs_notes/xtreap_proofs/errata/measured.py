"""Counts taken from the shipped code, for the entries about costs."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Concatenate

from xtreap.kernels.cells import Cell, Cells
from xtreap.memory.base import Arguments, Result
from xtreap.memory.plain import PlainMemory
from xtreap.repository.geometry import BoxGeometry
from xtreap.repository.tree import Tree
from xtreap.structure.events import Event, Part
from xtreap.structure.geometry import Geometry
from xtreap.structure.parts import Treap
from xtreap.structure.treap import new_treap
from xtreap.structure.workspace import Workspace
from xtreap_proofs.errata.loading import GEOMETRY, column, give, load
from xtreap_proofs.errata.picture import Picture, each
from xtreap_proofs.errata.printed.extraction import full_middle


class CountingMemory(PlainMemory):
    """Counts the cells that are read. It stands between a kernel and the guarded cells."""

    reads = 0

    def __getitem__(self, address: int) -> Cell:
        self.reads += 1
        return self.cells[address]

    def __setitem__(self, address: int, cell: Cell) -> None:
        self.cells[address] = cell

    def read(self, address: int) -> Cell:
        return self[address]

    def call(
        self,
        kernel: Callable[Concatenate[Cells, Arguments], Result],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        return kernel(self, *args, **kwargs)


def level_flushes(x: int) -> int:
    """The upper level's overflows while a middle buffer's worth of keys ascends."""
    treap = new_treap(Workspace(PlainMemory()), replace(GEOMETRY, lam=x).shape(x))
    events = _watch(column(treap)[1][0], treap.space)
    _insert_ascending(treap, x, Picture(x).sizes[1])
    return events[Event.LEVEL_OVERFLOW]


def middle_scans(x: int) -> int:
    """The steps that scan the middle front while half of a full one is extracted."""
    picture = full_middle(x)
    lone = load(picture)
    events = _watch(column(lone.treap)[0][1], lone.space)
    for _ in range(len(picture.middle.front) // 2 // (x // 4)):
        lone.batched_extract_min(x // 4)
    return events[Event.BATCHED_INSERT] + events[Event.TAKE] + events[Event.DRAIN]


def blocks_when_full(x: int, lam: int, block: int) -> int:
    memory = PlainMemory()
    _insert_ascending(new_treap(Workspace(memory), Geometry(lam, 1).shape(x)), x, x**2)
    return len({address // block for address in memory.cells.slots})


def base_case_x(x: int, lam: int) -> int:
    shape = Geometry(lam, 1).shape(x)
    while shape.sub is not None:
        shape = shape.sub
    return shape.x


def base_case_takes(lam: int, count: int) -> int:
    """How many elements of one batch a base case holds afterwards."""
    treap = new_treap(Workspace(PlainMemory()), Geometry(lam, 1).chain(0))
    give(treap, each(*range(count)))
    return treap.counts()[1]


def cells_per_extract(lam: int) -> int:
    """Insert λ keys one by one in a repository tree. Return the cells that one Extract reads."""
    memory = CountingMemory()
    tree = Tree(memory, BoxGeometry(lam, 1))
    for key in range(lam):
        tree.insert(key, key)
    memory.reads = 0
    if tree.extract(1).tolist() != [1]:
        raise AssertionError("Extract gave a wrong answer")
    return memory.reads


def _insert_ascending(treap: Treap, x: int, count: int) -> None:
    for first in range(0, count, x // 4):
        give(treap, each(*range(first, first + x // 4)))


def _watch(part: Part, space: Workspace) -> Counter[Event]:
    """A live count of the events on one buffer or level."""
    events: Counter[Event] = Counter()

    def observe(event: Event, source: Part | None, _: int) -> None:
        events[event] += source is part

    space.observer = observe
    return events
