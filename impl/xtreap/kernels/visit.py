"""The loop of a graph search, for as long as the queue's head can serve it.

A vertex is visited if it is in the table of *recent* vertices (see `table`), or if the repository
tree has it under the vertex that asks. No vertex asks twice, so the tree is only read.
"""

from xtreap.kernels.cascade import gather_hits, search_guides, search_stack
from xtreap.kernels.cells import KEY, Cell, Cells, kernel, load, store
from xtreap.kernels.offers import offer
from xtreap.kernels.order import sort
from xtreap.kernels.ready import enter, forget, least_live
from xtreap.kernels.table import is_retired, retire


@kernel
def look_up(
    cells: Cells, tree: tuple[int, int, int, int], key: int, scratch: tuple[int, int, int, int]
) -> int:
    """Write the cell (key, value) for each of the key's elements, in order. Return the end.

    `tree` is the inbox's end and length, the first guide entry and the tombstone. `scratch` is the
    start and end of room for hits, and of room for the output and half as much again.
    """
    inbox, length, entrance, tombstone = tree
    hits, _, out, _ = scratch
    end = gather_hits(cells, hits, search_stack(cells, inbox, length, key, tombstone, hits), out)
    end = gather_hits(cells, hits, search_guides(cells, entrance, key, tombstone, hits), end)
    sort(cells, out, end, end)
    return end


@kernel
def relax(
    cells: Cells,
    arcs: Cell,
    mask: int,
    older: Cell,
    recent: Cell,
    rule: int,
    element: Cell,
    number: int,
    out: int,
) -> int:
    """Write the cell (offer, arc's key) for each arc to an unvisited vertex. Return the end.

    `arcs` and `older` are (start, end) of runs whose targets and keys ascend. `recent` is (table,
    bits). `element` was extracted after `number` others, and the arcs are its key's.
    """
    visited, visited_end = older
    priority, vertex = element
    for at in range(arcs[0], arcs[1]):
        weight, key = load(cells, at)
        target = key & mask
        while visited < visited_end and load(cells, visited)[KEY] < target:
            visited += 1
        is_older = visited < visited_end and load(cells, visited)[KEY] == target
        if not is_older and not is_retired(cells, recent[0], recent[1], target):
            store(cells, out, (offer(rule, priority, number, vertex, weight), key))
            out += 1
    return out


@kernel
def expand(
    cells: Cells,
    arcs: Cell,
    mask: int,
    tree: tuple[int, int, int, int],
    scratch: tuple[int, int, int, int],
    recent: Cell,
    rule: int,
    element: Cell,
    number: int,
    out: int,
) -> tuple[int, int]:
    """Make the element's vertex recent, and `relax` its arcs.

    Return the end of the offers, and how many elements the tree has under the vertex.
    """
    older = scratch[2], look_up(cells, tree, element[KEY], scratch)
    retire(cells, recent[0], recent[1], element[KEY])
    return relax(cells, arcs, mask, older, recent, rule, element, number, out), older[1] - older[0]


@kernel
def submit(
    cells: Cells,
    start: int,
    end: int,
    mask: int,
    head: tuple[int, int, int, int],
    limit: Cell,
    length: int,
    room: int,
    size: int,
) -> tuple[int, int, int, int]:
    """Update the head with offers, for all of which its log has space. See `ready`.

    `head` is (log, table, bits, heap). An offer that the index shows to be no better is dropped,
    also from the run. Return the run's new end, the log's length, the room and the heap's size.
    """
    log, table, bits, heap = head
    out = start
    for at in range(start, end):
        priority, key = load(cells, at)
        element = priority, key & mask
        store(cells, log + length, element)
        is_indexed, before = room > 0 and element <= limit, size
        room, size = enter(cells, log, length, length + 1, limit, table, bits, room, heap, size)
        if size > before or not is_indexed:
            store(cells, out, (priority, key))
            out += 1
            length += 1
    return out, length, room, size


@kernel
def visit(
    cells: Cells,
    graph: tuple[int, int, int, int],
    rule: tuple[int, int, int, int],
    tree: tuple[int, int, int, int],
    scratch: tuple[int, int, int, int],
    recent: Cell,
    head: tuple[int, int, int, int],
    limit: Cell,
    sizes: tuple[int, int, int],
    state: tuple[int, int, int, int],
    settled: tuple[int, int, int],
    offers: Cell,
) -> tuple[int, tuple[int, int, int, int], Cell, int, int]:
    """Visit vertices in order, from a head that has caught up and has space for their kills.

    `graph` is (index, vertices, mask, target). `rule` is (rule, the lowest and the largest priority
    to extract, whether to keep offers). `sizes` is the head's (loaded, most elements, end of the
    kills), and `state` its (first, length, room, heap size). `settled` is (run, its length, the
    length at which to stop), and `offers` the start and end of room for them.

    The loop also stops after the target or a vertex whose offers do not fit the log, and before an
    element that is out of range or has more arcs than `offers` has room.

    Return the length of `settled`, the head's state, the (start, end) of the offers that did not
    fit, the number of all offers, and that of the elements found in the tree.
    """
    index, vertices, mask, target = graph
    kind, lowest, largest, keep = rule
    log, table, bits, heap = head
    loaded, most, kills = sizes
    first, length, room, size = state
    run, number, stop = settled
    start = end = offers[0]
    offered = found = 0
    while number < stop and room > 0 and start == end:
        first, size, element = least_live(cells, log, first, loaded, table, bits, heap, size)
        priority, vertex = element
        in_range = lowest <= priority <= largest and 0 <= vertex < vertices
        if (first == loaded and size == 0) or not in_range:
            break
        arcs = load(cells, index + vertex)
        if arcs[1] - arcs[0] > offers[1] - start:
            break
        first, room = forget(cells, log, first, loaded, table, bits, room, vertex)
        store(cells, kills, (-length, vertex))
        store(cells, run + number, element)
        kills += 1
        number += 1
        if vertex == target:
            break
        end, older = expand(
            cells, arcs, mask, tree, scratch, recent, kind, element, number - 1, start
        )
        offered += end - start
        found += older
        if end - start <= most - length:
            end, length, room, size = submit(
                cells, start, end, mask, head, limit, length, room, size
            )
            start = end = end if keep > 0 else start
    return number, (first, length, room, size), (start, end), offered, found
