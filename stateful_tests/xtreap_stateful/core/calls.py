"""The calls that more than one subject has, as values. The spec has the single operations."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from xtreap_spec.operations import Delete, ExtractMin, Update
from xtreap_stateful.core.batches import Batch


@dataclass(frozen=True)
class UpdateMany(Batch):
    """On a lone treap, Batched-Insert."""

    updates: tuple[Update, ...]
    name = "update_many"
    part = Update

    def parts(self) -> Sequence[Update]:
        return self.updates

    @classmethod
    def of(cls, parts: Sequence[Update]) -> Self:
        return cls(tuple(parts))


@dataclass(frozen=True)
class DeleteMany(Batch):
    keys: tuple[int, ...]
    name = "delete_many"
    part = Delete

    def parts(self) -> Sequence[Delete]:
        return list(map(Delete, self.keys))

    @classmethod
    def of(cls, parts: Sequence[Delete]) -> Self:
        return cls(tuple(part.key for part in parts))


@dataclass(frozen=True)
class ExtractMany(Batch):
    """On a lone treap, Batched-ExtractMin."""

    count: int
    name = "extract_many"
    part = ExtractMin

    def parts(self) -> Sequence[ExtractMin]:
        return [ExtractMin()] * self.count

    @classmethod
    def of(cls, parts: Sequence[ExtractMin]) -> Self:
        return cls(len(parts))


@dataclass(frozen=True)
class PeekMin:
    pass


@dataclass(frozen=True)
class Ration:
    """From now on the memory grants this many requests for space, refuses some, and recovers."""

    granted: int
    refused: int
