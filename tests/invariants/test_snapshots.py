"""Snapshots and the space check, on live structures."""

from collections import Counter
from math import ceil, floor
from random import Random

import pytest

from xtreap.memory.plain import PlainMemory
from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap.structure.geometry import Geometry
from xtreap.structure.intake import Waiting
from xtreap.structure.queue import Queue
from xtreap.structure.workspace import view
from xtreap_invariants.capture import capture_queue, parts
from xtreap_invariants.check import check_queue
from xtreap_invariants.space import check_space
from xtreap_invariants.violation import Violation

GEOMETRY = Geometry(4, 1, fill=1 / 3)


def filled(memory, between=lambda queue: None):
    queue, chance = Queue(memory, GEOMETRY), Random(0)
    for step in range(120):
        queue.update(chance.randrange(500), chance.randrange(500))
        if step % 7 == 0:
            queue.extract_min()
            between(queue)
    return queue


def look(queue):
    check_queue(capture_queue(queue))
    check_space(queue)


def test_a_snapshot_costs_no_simulated_transfer_now_or_later():
    watched, alone = SimulatedMemory(Cache(2, 16)), SimulatedMemory(Cache(2, 16))
    queue = filled(watched, look)
    filled(alone)
    assert watched.transfers() == alone.transfers()
    assert alone.transfers().total > 1000
    look(queue)
    assert watched.transfers() == alone.transfers()


def test_a_snapshot_does_not_change_with_the_queue():
    queue = filled(PlainMemory())
    picture = capture_queue(queue)
    queue.extract_many(30)
    assert picture == capture_queue(filled(PlainMemory())) != capture_queue(queue)


def test_a_snapshot_has_the_sizes_of_the_geometry():
    queue = filled(PlainMemory())
    spine = capture_queue(queue).spine
    buffers, levels = parts(queue.spine.top)
    assert len(spine.levels) == len(levels) >= 3 and spine.capacity is None
    for number, (picture, level) in enumerate(zip(spine.levels, levels, strict=True)):
        above, sizes = GEOMETRY.storey(number)
        buffer = spine.buffers[number]
        assert (buffer.size, buffer.rear_capacity) == (above.size, above.rear)
        assert buffer.front_capacity == above.fill + max(above.fill, buffers[number].brought)
        assert picture.capacity == level.capacity >= sizes.capacity
        loads = level.capacity / sizes.load
        assert picture.max_subtreaps == 2 * ceil(loads) + floor(loads)
        assert {each.capacity for each in picture.subtreaps} == {sizes.sub.capacity}
    base = spine.levels[0].subtreaps[0].buffers[0]
    assert (base.size, base.front_capacity, base.rear_capacity + len(base.front)) == (2, 2, 4)


def test_a_front_is_bounded_whatever_the_buffer_says_it_brought():
    queue = filled(PlainMemory())
    for buffer in queue.spine.buffers:
        buffer.brought = 10**6
    # Each has four times its `fill` and a subtreap's front, which in a base case is 2.
    capacities = [each.front_capacity for each in capture_queue(queue).spine.buffers]
    assert capacities[:3] == [4 * 1 + 2, 4 * 2 + 2, 4 * 5 + 4 * 1 + 2]
    assert capacities[-1] == queue.spine.buffers[-1].sizes.front


def longest_run(queue):
    return max(queue.spine.top.runs(), key=lambda run: run.length)


def leak_a_run(queue):
    queue.space.allocate(1, 0)


def leak_outside_the_workspace(queue):
    queue.memory.allocate(1)


def hold_idle_space(queue):
    longest_run(queue).length -= 1


def share_a_run(queue):
    queue.backlog.append(Waiting(longest_run(queue), False))


def overrun_the_log(queue):
    queue.head.elements.length = queue.head.elements.capacity + 1


def starve_the_log(queue):
    queue.memory.back(queue.head.kills, queue.head.kills.capacity - 1)


def keep_a_borrowed_run(queue):
    queue.backlog.append(Waiting(view(0, 1), False))


def undercount_the_memory(queue):
    queue.memory.used -= 1


@pytest.mark.parametrize(
    "corrupt",
    [
        leak_a_run,
        leak_outside_the_workspace,
        hold_idle_space,
        share_a_run,
        overrun_the_log,
        starve_the_log,
        keep_a_borrowed_run,
        undercount_the_memory,
    ],
)
def test_the_space_check_fails_on(corrupt):
    queue, counts = filled(PlainMemory()), Counter()
    check_space(queue, counts)
    corrupt(queue)
    with pytest.raises(Violation, match=r"^no_space_leaks fails in memory: \w+ (run|cell)"):
        check_space(queue, counts)
    assert counts == {"no_space_leaks": 2}
