"""Single passes over runs. A run is the cells from `start` up to, but not including, `end`."""

from xtreap.kernels.cells import KEY, PRIORITY, Cell, Cells, kernel, load, store


@kernel
def copy(cells: Cells, start: int, end: int, out: int) -> int:
    """Copy a run to `out`, which must not lie inside it past its start. Return the copy's end."""
    for at in range(start, end):
        store(cells, out, load(cells, at))
        out += 1
    return out


@kernel
def fill(cells: Cells, start: int, end: int, cell: Cell) -> None:
    for at in range(start, end):
        store(cells, at, cell)


@kernel
def merge(cells: Cells, left: int, left_end: int, right: int, right_end: int, out: int) -> int:
    """Merge two runs of ascending keys, keeping the lower priority of a key that is in both.

    Return the end of the output, which must overlap neither run.
    """
    while left < left_end and right < right_end:
        first, second = load(cells, left), load(cells, right)
        if first[KEY] == second[KEY]:
            store(cells, out, (min(first[PRIORITY], second[PRIORITY]), first[KEY]))
            left += 1
            right += 1
        else:
            # Stepping by a comparison's value compiles without a branch to mispredict.
            step = 1 if first[KEY] < second[KEY] else 0
            store(cells, out, first if step else second)
            left += step
            right += 1 - step
        out += 1
    return copy(cells, right, right_end, copy(cells, left, left_end, out))


@kernel
def partition(
    cells: Cells, start: int, end: int, limit: Cell, low: int, high: int
) -> tuple[int, int]:
    """Send the elements up to `limit` to `low` and the others to `high`, each side in order.

    Return the ends of both sides. One of them may start at `start`.
    """
    for at in range(start, end):
        element = load(cells, at)
        if element <= limit:
            if low != at:
                store(cells, low, element)
            low += 1
        else:
            if high != at:
                store(cells, high, element)
            high += 1
    return low, high


@kernel
def drop_duplicates(cells: Cells, start: int, end: int) -> int:
    """In a run sorted by key, keep the least element of each key. Return the new end."""
    if start == end:
        return end
    out = start
    kept = load(cells, start)
    for at in range(start + 1, end):
        element = load(cells, at)
        if element[KEY] != kept[KEY]:
            out += 1
        elif element[PRIORITY] >= kept[PRIORITY]:
            continue
        kept = element
        if out != at:
            store(cells, out, kept)
    return out + 1


@kernel
def seek(cells: Cells, start: int, end: int, key: int) -> int:
    """The first address in a run sorted by key whose key is at least `key`, or `end`.

    It doubles its step and then halves it, so it reads no further than twice the way that it goes.
    """
    step = 1
    while start + step <= end and load(cells, start + step - 1)[KEY] < key:
        start += step
        step *= 2
    end = min(end, start + step - 1)
    while start < end:
        middle = start + (end - start) // 2
        if load(cells, middle)[KEY] < key:
            start = middle + 1
        else:
            end = middle
    return start


@kernel
def swap_words(cells: Cells, start: int, end: int) -> None:
    for at in range(start, end):
        first, second = load(cells, at)
        store(cells, at, (second, first))


@kernel
def insert_at(cells: Cells, at: int, end: int, cell: Cell) -> None:
    """Put a cell at `at`, and move those from there to `end` one place on."""
    for source in range(end - 1, at - 1, -1):
        store(cells, source + 1, load(cells, source))
    store(cells, at, cell)
