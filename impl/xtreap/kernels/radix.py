"""The passes of a radix sort by key. It is several times as fast as merging, inside a cache."""

from xtreap.kernels.cells import KEY, Cells, kernel, load, store


@kernel
def survey(cells: Cells, start: int, end: int) -> tuple[int, int, int]:
    """A run's least and greatest key, and how often a key is less than the one before it.

    The run is not empty.
    """
    least = greatest = before = load(cells, start)[KEY]
    descents = 0
    for at in range(start + 1, end):
        key = load(cells, at)[KEY]
        least, greatest = min(least, key), max(greatest, key)
        descents += 1 if key < before else 0
        before = key
    return least, greatest, descents


@kernel
def scatter(
    cells: Cells,
    start: int,
    end: int,
    shift: int,
    base: int,
    skip: int,
    digits: int,
    counters: int,
    out: int,
) -> None:
    """Copy a run to `out`, sorted stably by the digit ((key >> shift) − base >> skip) mod `digits`.

    No key's difference is negative or overflows. `digits` is a power of two, and `counters` has a
    cell for each. The three ranges lie apart.
    """
    for digit in range(digits):
        store(cells, counters + digit, (0, 0))
    for at in range(start, end):
        counter = counters + ((load(cells, at)[KEY] >> shift) - base >> skip & digits - 1)
        store(cells, counter, (load(cells, counter)[0] + 1, 0))
    for digit in range(digits):
        count = load(cells, counters + digit)[0]
        store(cells, counters + digit, (out, 0))
        out += count
    for at in range(start, end):
        element = load(cells, at)
        counter = counters + ((element[KEY] >> shift) - base >> skip & digits - 1)
        place = load(cells, counter)[0]
        store(cells, place, element)
        store(cells, counter, (place + 1, 0))


@kernel
def nudge(cells: Cells, start: int, end: int, moves: int) -> bool:
    """Sort a run by key, stably, by insertion. Give up after about `moves` moves.

    Return whether it is sorted. Either way equal keys keep their order.
    """
    for at in range(start + 1, end):
        element = load(cells, at)
        hole = at
        while hole > start and load(cells, hole - 1)[KEY] > element[KEY]:
            store(cells, hole, load(cells, hole - 1))
            hole -= 1
        if hole < at:
            store(cells, hole, element)
            moves -= at - hole
            if moves < 0:
                return False
    return True
