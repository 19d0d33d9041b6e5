"""Gives a baseline the x-treap's rule that a key which has left stays out."""

from xtreap.kernels.cells import INT_MAX, KEY, Cell
from xtreap.memory.base import Words
from xtreap.structure.retired import RetiredKeys
from xtreap.structure.workspace import Workspace
from xtreap_audit.compare.baselines.base import Baseline
from xtreap_audit.compare.baselines.merge_sort import MergeSort


class Retiring(Baseline):
    """Uses the x-treap's own record, in the same way: a ghost is dropped when it is the least."""

    def __init__(self, inner: Baseline, cached: int = INT_MAX) -> None:
        """The record takes so many cells to fit the cache."""
        super().__init__(inner.memory)
        self.inner = inner
        self.retired = RetiredKeys(Workspace(inner.memory), cached)

    def update(self, key: int, priority: int) -> None:
        self.retired.stale |= key <= self.retired.highest
        self.inner.update(key, priority)

    def update_many(self, keys: Words, priorities: Words) -> None:
        self.retired.note_updates(keys)
        self.inner.update_many(keys, priorities)

    def delete(self, key: int) -> None:
        self._retire(key)
        self.inner.delete(key)

    def peek_min(self) -> Cell | None:
        while (least := self.inner.peek_min()) is not None and least[KEY] in self.retired:
            self.inner.extract_min()
        return least

    def extract_min(self) -> Cell | None:
        least = self.peek_min()
        if least is not None:
            self._retire(least[KEY])
            self.inner.extract_min()
        return least

    def _retire(self, key: int) -> None:
        self.retired.make_room()
        self.retired.add(key)
        # Merge sort removes no other copy of a key, so those are ghosts from now on.
        self.retired.stale |= isinstance(self.inner, MergeSort)
