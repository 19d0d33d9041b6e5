"""The repository tree's kernels, its Split, and a small x-box."""

from collections.abc import Sequence
from itertools import pairwise

from xtreap.kernels import cascade, multiset, runs
from xtreap.kernels.cells import KEY, Cell
from xtreap.memory.plain import PlainMemory
from xtreap.repository import split, xbox
from xtreap.repository.batch import Batch, Span
from xtreap.repository.buffer import lookahead_to, merged
from xtreap.repository.geometry import BoxGeometry
from xtreap.repository.space import Space
from xtreap_proofs.symbolic.arena import Arena
from xtreap_proofs.symbolic.contract import Given, contract, ensure, up_to
from xtreap_proofs.symbolic.logic import (
    all_of,
    count,
    is_selection,
    keys_ascend,
    keys_never_descend,
    same,
    same_bag,
    same_list,
)


def _multiset_run(given: Given, length: int, words: bool = False) -> list[Cell]:
    run = given.elements(length, words=words)
    given.assume(keys_never_descend(run))
    return run


def _live_run(given: Given, length: int, tombstone: int, words: bool = False) -> list[Cell]:
    run = _multiset_run(given, length, words)
    given.assume(all_of(each[multiset.VALUE] != tombstone for each in run))
    return run


def _is_live(run: Sequence[Cell], tombstone: int) -> list[bool]:
    return [
        all_of((each[KEY] != key) | (each[multiset.VALUE] != tombstone) for each in run[: at + 1])
        for at, (_, key) in enumerate(run)
    ]


def _gathered(arena: Arena, hits: int, hits_end: int) -> list[Cell]:
    out = arena.room(cascade.count_hits(arena.cells, hits, hits_end))
    cells = arena.read(out, cascade.gather_hits(arena.cells, hits, hits_end, out))
    return [(value, key) for key, value in cells]


def _same_chosen(found: Sequence[Cell], source: Sequence[Cell], chosen: Sequence[bool]) -> bool:
    """As multisets, `found` is the chosen elements of `source`."""
    return (len(found) == count(chosen)) & all_of(
        count(same(cell, each) for each in found)
        == count(
            same(cell, each) & is_chosen for each, is_chosen in zip(source, chosen, strict=True)
        )
        for cell in found
    )


def _with_key(found: Sequence[Cell], source: Sequence[Cell], key: int) -> bool:
    return _same_chosen(found, source, [each[KEY] == key for each in source])


@contract(multiset.merge_live, sizes=[(1, 0, 0), (3, 0, 0), (2, 1, 0), (1, 1, 1)], deep=[(2, 2, 1)])
def merge_live(given: Given, *lengths: int) -> None:
    """The output has every live element of the runs, duplicates included, in key order."""
    tombstone, arena = given.integer(), Arena()
    parts = [_multiset_run(given, length) for length in lengths if length]
    cursors, out = arena.place([arena.place(run) for run in parts]), arena.room(sum(lengths))
    found = arena.read(out, multiset.merge_live(arena.cells, *cursors, tombstone, out))
    chosen = [each for run in parts for each in _is_live(run, tombstone)]
    ensure(_same_chosen(found, [each for run in parts for each in run], chosen), "the live stay")
    ensure(keys_never_descend(found), "the output is sorted")


@contract(multiset.bisect, multiset.skip_through, sizes=up_to(5), deep=up_to(12))
def find_a_key(given: Given, length: int) -> None:
    """`bisect` passes exactly the smaller keys, and `skip_through` those that are not larger."""
    run, key, arena = _multiset_run(given, length), given.integer(), Arena()
    start, end = arena.place(run)
    first = multiset.bisect(arena.cells, start, end, key) - start
    last = multiset.skip_through(arena.cells, start, end, key) - start
    ensure(first == count(each[KEY] < key for each in run), "bisect passes the smaller")
    ensure(last == count(each[KEY] <= key for each in run), "skip_through passes the equal too")


@contract(
    multiset.settle, cascade.search_stack, sizes=[(0, 2), (2, 3), (7, 8), (8, 9)], deep=[(7, 9)]
)
def stack(given: Given, old: int, new: int) -> None:
    """Settling puts new cells before old ones, and a search then hits exactly a key's."""
    tombstone, key, arena = given.integer(), given.integer(), Arena()
    older = [(at, at // 3) for at in range(old)]
    cells = [*given.elements(new - old), *older]
    given.assume(all_of(each[multiset.VALUE] != tombstone for each in cells))
    _, end = arena.place(cells)
    multiset.settle(arena.cells, end, old, new, arena.room(new))
    hits = arena.room(2)
    hits_end = cascade.search_stack(arena.cells, end, new, key, tombstone, hits)
    found = _gathered(arena, hits, hits_end)
    ensure(is_selection(found, cells, [each[KEY] == key for each in cells]), "the newest are first")


@contract(cascade.sample, sizes=[(n, s) for n in range(8) for s in (2, 3)], deep=[(40, 16)])
def sample(given: Given, entries: int, stride: int) -> None:
    """The lookahead is the fence, and then a pointer to every `stride`-th entry."""
    guide, fence, arena = given.elements(cascade.ENTRY * entries), given.integer(), Arena()
    (start, end), step = arena.place(guide), cascade.ENTRY * stride
    due = [(start + at, guide[at][KEY]) for at in range(step, len(guide), step)]
    out = arena.room(1 + len(due))
    out_end = cascade.sample(arena.cells, start, end, stride, fence, out)
    ensure(same_list(arena.read(out, out_end), [(start, fence), *due]), "it is every stride-th")


def _weave(arena: Arena, run: Sequence[Cell], ahead: tuple[int, int]) -> tuple[int, int]:
    guide = arena.room(cascade.ENTRY * (len(run) // 2 + ahead[1] - ahead[0]) + 1)
    return guide, cascade.weave(arena.cells, *arena.place(run), 2, *ahead, guide)


@contract(
    cascade.weave,
    cascade.search_guides,
    cascade.note_hit,
    cascade.count_hits,
    cascade.gather_hits,
    cascade.strike_hits,
    sizes=[(0, 1), (1, 1), (3, 0), (5, 0), (1, 5), (3, 1)],
    deep=[(3, 5), (7, 0)],
    note="a stride of 2",
)
def search_guides(given: Given, upper: int, lower: int) -> None:
    """Two buffers, one with pointers into the other, give up exactly a key's elements, once."""
    tombstone, key, arena = given.integer(), given.element(words=True)[KEY], Arena()
    first, second = _live_run(given, upper, tombstone), _live_run(given, lower, tombstone)
    below, ahead = _weave(arena, second, arena.place([(cascade.NOWHERE, 0)])), arena.room(lower + 1)
    guide = _weave(arena, first, (ahead, cascade.sample(arena.cells, *below, 2, 0, ahead)))
    ensure(keys_ascend(arena.read(*guide)[cascade.ENTRY :: cascade.ENTRY]), "the guide ascends")
    hits = arena.room(2)
    hits_end = cascade.search_guides(arena.cells, guide[0], key, tombstone, hits)
    ensure(_with_key(_gathered(arena, hits, hits_end), first + second, key), "all are hit")
    cascade.strike_hits(arena.cells, hits, hits_end, tombstone)
    hits_end = cascade.search_guides(arena.cells, guide[0], key, tombstone, hits)
    ensure(hits_end == hits, "a second search finds nothing")


@contract(split.key_at, sizes=[(1, 0), (3, 0), (2, 2)], deep=[(3, 3)])
def key_at(given: Given, left: int, right: int) -> None:
    """It is the key at that rank among the cells of all spans."""
    parts, arena = [_multiset_run(given, length, True) for length in (left, right)], Arena()
    rank, cells = given.choice(left + right), parts[0] + parts[1]
    key = split.key_at(arena.memory, [Span(*arena.place(run)) for run in parts], rank)
    ensure(count(each[KEY] < key for each in cells) <= rank, "it is not too large")
    ensure(count(each[KEY] <= key for each in cells) > rank, "it is not too small")


@contract(split.cut, sizes=[(3, 2), (4, 2), (5, 2), (5, 3)], deep=[(7, 2), (7, 4)])
def cut(given: Given, length: int, most: int) -> None:
    """A Split's pieces make up the run, lie in ranges that tile its own, and are not all small."""
    run, arena = _multiset_run(given, length, True), Arena()
    first_key, last_key = (given.element(words=True)[KEY] for _ in range(2))
    given.assume((first_key <= run[0][KEY]) & (run[-1][KEY] <= last_key))
    pieces = list(split.cut(arena.memory, [Span(*arena.place(run))], first_key, last_key, most))
    contents = [[each for span in piece.batch for each in arena.read(*span)] for piece in pieces]
    ensure(same_list([each for part in contents for each in part], run), "they make up the run")
    ensure(all(len(a) + len(b) > most // 2 for a, b in pairwise(contents)), "no two are small")
    for (_, last, is_pile), part in zip(pieces, contents, strict=True):
        ensure(first_key == last if is_pile else len(part) <= most, "it is a pile, or fits")
        inside = all_of((first_key <= each[KEY]) & (each[KEY] <= last) for each in part)
        ensure((first_key <= last) & inside, "its range is not empty, and holds it")
        first_key = last + 1
    ensure(first_key == last_key + 1, "the ranges reach the end")


def _batch(memory: PlainMemory, elements: Sequence[Cell]) -> Batch:
    start = memory.allocate(len(elements)).start
    for at, element in enumerate(elements, start):
        memory.call(runs.fill, at, at + 1, element)
    return [Span(start, start + len(elements))]


@contract(
    xbox.XBox.batched_insert,
    xbox.XBox.flush_into,
    sizes=[(2, 2), (0, 5)],
    deep=[(3, 2)],
    note="λ = 4, α = 1, x = 4 and a stride of 2",
)
def x_box(given: Given, initial: int, inserted: int) -> None:
    """After Initialize and Batched-Insert, Search hits a key's elements and Flush gives all."""
    key, geometry = given.element(words=True)[KEY], BoxGeometry(4, 1, 2)
    memory, shape = PlainMemory(preconditions=False), geometry.shape(4)
    space = Space(memory, geometry, None)
    first, second = (_live_run(given, n, space.tombstone, True) for n in (initial, inserted))
    run = merged(space, _batch(memory, first))
    box = xbox.initialize(space, shape, run, lookahead_to(space, []))
    box = box.batched_insert(_batch(memory, second))
    hits = memory.allocate(shape.path).start
    hits_end = memory.call(cascade.search_guides, box.guide.start, key, space.tombstone, hits)
    found = [each for hit in memory.inspect(hits, hits_end) for each in memory.inspect(*hit)]
    ensure(_with_key(found, second + first, key), "the key's elements are hit")
    run = box.flush([])
    flushed = memory.inspect(run.start, run.end)
    ensure(same_bag(flushed, first + second) & keys_never_descend(flushed), "all are flushed")
