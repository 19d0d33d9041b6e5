"""What the baselines have in common with `xtreap.structure.queue.Queue`."""

from abc import ABC, abstractmethod
from itertools import islice

import numpy as np

from xtreap.kernels.cells import KEY, PRIORITY, Cell
from xtreap.memory.base import Memory, Words


class Baseline(ABC):
    """Elements are (priority, key). A batch costs exactly what its single operations would."""

    def __init__(self, memory: Memory) -> None:
        self.memory = memory

    @abstractmethod
    def update(self, key: int, priority: int) -> None: ...

    @abstractmethod
    def delete(self, key: int) -> None: ...

    @abstractmethod
    def peek_min(self) -> Cell | None: ...

    @abstractmethod
    def extract_min(self) -> Cell | None: ...

    def update_many(self, keys: Words, priorities: Words) -> None:
        for key, priority in zip(keys.tolist(), priorities.tolist(), strict=True):
            self.update(key, priority)

    def extract_many(self, count: int) -> tuple[Words, Words]:
        """The keys and priorities of the `count` least elements, or of all if there are fewer."""
        taken = list(islice(iter(self.extract_min, None), count))
        words = np.array(taken, dtype=np.int64).reshape(-1, 2)
        return words[:, KEY], words[:, PRIORITY]
