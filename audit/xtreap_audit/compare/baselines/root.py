"""The top of a bucket heap or a tournament tree, where single operations become signals."""

from collections.abc import Callable
from typing import Final

from xtreap.kernels import runs
from xtreap.kernels.cells import KEY, Cell, Cells, kernel, load, store
from xtreap.memory.base import Memory, Run, Words
from xtreap.structure.workspace import Workspace, view
from xtreap_audit.compare.baselines.base import Baseline
from xtreap_audit.compare.baselines.node import Branch, Node, Plan
from xtreap_audit.compare.baselines.signals import Span

# The root's bucket, and its logs of the deletes and the updates that must go on.
Top = tuple[Span, Span, Span]

# A single operation may scan the root. That moves no block but takes time, so a longer root gets
# shorter levels in front of it.
LONGEST_SCAN: Final = 2048
FRONT_GROWTH: Final = 8


class SignalQueue(Baseline):
    """Operations act on the root's bucket at once; the rest is logged for its children.

    As in the originals, an update brings back a key that was extracted or deleted.
    """

    def __init__(self, memory: Memory, plan: Plan, branch: Branch) -> None:
        super().__init__(memory)
        while max(2 * plan.size, plan.signals) > LONGEST_SCAN:
            plan, branch = _front(plan, branch)
        self.space = Workspace(memory)
        self.root = Node(self.space, plan, branch)
        self._room = (2 * plan.size + 1, plan.signals)
        self._home, self._deletes, self._updates = (
            memory.allocate(cells) for cells in (*self._room, plan.signals + plan.size + 1)
        )
        bucket, deletes, updates = self._home.start, self._deletes.start, self._updates.start
        self._top: Top = ((bucket, bucket), (deletes, deletes), (updates, updates))

    def update(self, key: int, priority: int) -> None:
        self._check(key, key)
        self._top = self.memory.call(update, self._top, self.root.limit, key, priority)
        self._make_room()

    def update_many(self, keys: Words, priorities: Words) -> None:
        if len(keys):
            self._check(int(keys.min()), int(keys.max()))
        done = 0
        while done < len(keys):
            self._top, done = self.memory.call(
                update_until_full, self._top, self.root.limit, self._room, keys, priorities, done
            )
            self._make_room()

    def delete(self, key: int) -> None:
        self._check(key, key)
        self._top = self.memory.call(delete, self._top, key)
        self._make_room()

    def peek_min(self) -> Cell | None:
        while (bucket := self._top[0])[0] == bucket[1]:
            if not self.root.children:
                return None
            self._reorganize(self.root.fill)
        return self.memory.call(least, *bucket)

    def extract_min(self) -> Cell | None:
        element = self.peek_min()
        if element is not None:
            self.delete(element[KEY])
        return element

    def _check(self, low: int, high: int) -> None:
        first, last = self.root.plan[:2]
        if low < first or high > last:
            raise ValueError(f"this queue takes only keys from {first} to {last}")

    def _make_room(self) -> None:
        if self._top[0][1] - self._top[0][0] == self._room[0]:
            self._push_down()
        _, deletes, updates = self._top
        if deletes[1] - deletes[0] + updates[1] - updates[0] >= self._room[1]:
            self._send_logs()

    def _push_down(self) -> None:
        """Log the larger half of the bucket: a pass of its own would cost too much for so few."""
        if not self.root.children:
            self._reorganize(self.root.empty)
            return
        (start, end), deletes, updates = self._top
        limit = self.root.limit = self.space.select(view(start, end), self.root.plan.size)
        end, log_end = self.memory.call(runs.partition, start, end, limit, start, updates[1])
        self._top = ((start, end), deletes, (updates[0], log_end))

    def _send_logs(self) -> None:
        bucket, deleted, updated = self._top
        self._top = (bucket, (deleted[0], deleted[0]), (updated[0], updated[0]))
        deletes, updates = view(*deleted), view(*updated)
        if self.root.children and (deletes.length or updates.length):
            self.space.sort(deletes)
            self.space.sort(updates)
            incoming = ((deletes.start, deletes.end), (0, 0), (updates.start, updates.end))
            self.space.free(self.root.send(incoming, Run(), lowest=False))
            self.root.cascade()

    def _reorganize(self, step: Callable[[], None]) -> None:
        """Lend the bucket to the root node for one step, and copy the result back."""
        self._send_logs()
        self.root.bucket = view(*self._top[0])
        step()
        bucket, home = self.root.bucket, self._home.start
        end = self.memory.call(runs.copy, bucket.start, bucket.end, home)
        self.space.free(bucket)
        self._top = ((home, end), *self._top[1:])


def _front(plan: Plan, branch: Branch) -> tuple[Plan, Branch]:
    size, signals = (max(1, cells // FRONT_GROWTH) for cells in (plan.size, plan.signals))
    front = plan._replace(size=size, signals=signals)
    return front, lambda parent: [plan] if parent is front else branch(parent)


@kernel
def update(cells: Cells, top: Top, limit: Cell, key: int, priority: int) -> Top:
    bucket, deletes, updates = top
    at, held = search(cells, bucket, key)
    if held:
        if (priority, key) < load(cells, at):
            store(cells, at, (priority, key))
        return top
    if (priority, key) > limit:
        store(cells, updates[1], (priority, key))
        return bucket, deletes, (updates[0], updates[1] + 1)
    runs.insert_at(cells, at, bucket[1], (priority, key))
    return log_delete(cells, ((bucket[0], bucket[1] + 1), deletes, updates), key)


@kernel
def update_until_full(
    cells: Cells, top: Top, limit: Cell, room: Span, keys: Words, priorities: Words, done: int
) -> tuple[Top, int]:
    while done < len(keys):
        top = update(cells, top, limit, int(keys[done]), int(priorities[done]))
        done += 1
        bucket, deletes, updates = top
        logged = deletes[1] - deletes[0] + updates[1] - updates[0]
        if bucket[1] - bucket[0] == room[0] or logged == room[1]:
            break
    return top, done


@kernel
def delete(cells: Cells, top: Top, key: int) -> Top:
    bucket, deletes, updates = top
    at, held = search(cells, bucket, key)
    if not held:
        return log_delete(cells, top, key)
    return (bucket[0], runs.copy(cells, at + 1, bucket[1], at)), deletes, updates


@kernel
def log_delete(cells: Cells, top: Top, key: int) -> Top:
    """Deletes are applied before updates, so the key's earlier updates must leave the log."""
    bucket, deletes, (start, end) = top
    for at in range(end - 1, start - 1, -1):
        if load(cells, at)[KEY] == key:
            end -= 1
            store(cells, at, load(cells, end))
    store(cells, deletes[1], (0, key))
    return bucket, (deletes[0], deletes[1] + 1), (start, end)


@kernel
def search(cells: Cells, run: Span, key: int) -> tuple[int, bool]:
    """Where a key belongs in a sorted run, and whether it is there."""
    low, high = run
    while low < high:
        middle = (low + high) // 2
        if load(cells, middle)[KEY] < key:
            low = middle + 1
        else:
            high = middle
    return low, low < run[1] and load(cells, low)[KEY] == key


@kernel
def least(cells: Cells, start: int, end: int) -> Cell:
    best = load(cells, start)
    for at in range(start + 1, end):
        element = load(cells, at)
        if element < best:
            best = element
    return best
