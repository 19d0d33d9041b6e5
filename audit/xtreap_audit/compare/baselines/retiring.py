"""Gives a baseline the x-treap's rule that a key which has left stays out."""

from xtreap.kernels.cells import KEY, Cell
from xtreap.memory.base import Words
from xtreap.structure.retired import RetiredKeys
from xtreap.structure.workspace import Workspace
from xtreap_audit.compare.baselines.base import Baseline


class Retiring(Baseline):
    """Uses the x-treap's own table, in the same way: a ghost is dropped when it is the least."""

    def __init__(self, inner: Baseline) -> None:
        super().__init__(inner.memory)
        self.inner = inner
        self.retired = RetiredKeys(Workspace(inner.memory))

    def update(self, key: int, priority: int) -> None:
        self.inner.update(key, priority)

    def update_many(self, keys: Words, priorities: Words) -> None:
        self.inner.update_many(keys, priorities)

    def delete(self, key: int) -> None:
        self.retired.add(key)
        self.inner.delete(key)

    def peek_min(self) -> Cell | None:
        while (least := self.inner.peek_min()) is not None and least[KEY] in self.retired:
            self.inner.extract_min()
        return least

    def extract_min(self) -> Cell | None:
        least = self.peek_min()
        if least is not None:
            self.retired.add(least[KEY])
            self.inner.extract_min()
        return least
