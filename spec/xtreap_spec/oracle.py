"""The queue model again, mutable and fast enough for millions of operations.

`xtreap_spec.queue` is the definition; the tests hold this one against it.
"""

import heapq

from xtreap_spec.queue import Queue
from xtreap_spec.rep import Element, Priority, rep
from xtreap_spec.returning import NEEDS_REINSERT


class Oracle:
    def __init__(self, reinsert: bool = False) -> None:
        self.reinsert = reinsert
        self.priorities: dict[int, Priority] = {}
        self.retired: set[int] = set()
        self._heap: list[tuple[Priority, int]] = []

    def update(self, key: int, priority: Priority) -> None:
        if key in self.retired or (key in self.priorities and self.priorities[key] <= priority):
            return
        self.priorities[key] = priority
        heapq.heappush(self._heap, (priority, key))

    def set_priority(self, key: int, priority: Priority) -> None:
        if not self.reinsert:
            raise ValueError(NEEDS_REINSERT)
        self.delete(key)
        self.update(key, priority)

    def delete(self, key: int) -> None:
        self.priorities.pop(key, None)
        if not self.reinsert:
            self.retired.add(key)

    def peek_min(self) -> Element | None:
        while self._heap and self.priorities.get(self._heap[0][1]) != self._heap[0][0]:
            heapq.heappop(self._heap)
        return Element(*self._heap[0]) if self._heap else None

    def extract_min(self) -> Element | None:
        least = self.peek_min()
        if least is not None:
            self.delete(least.key)
        return least

    def state(self) -> Queue:
        """The same queue in the model's terms, with the retired keys in ascending order."""
        elements = (Element(priority, key) for key, priority in self.priorities.items())
        return Queue(rep(elements), tuple(sorted(self.retired)))
