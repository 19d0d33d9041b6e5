"""Performs one of the spec's operations on a queue of words, with no check."""

from typing import Protocol

from xtreap_spec.operations import Delete, Operation, SetPriority, Update
from xtreap_spec.rep import Element
from xtreap_stateful.queue.structures import Engine


class ReturningEngine(Engine, Protocol):
    def set_priority(self, key: int, priority: int, /) -> object: ...


def perform(queue: ReturningEngine, operation: Operation) -> Element | None:
    if isinstance(operation, Update):
        queue.update(operation.key, int(operation.priority))
    elif isinstance(operation, SetPriority):
        queue.set_priority(operation.key, int(operation.priority))
    elif isinstance(operation, Delete):
        queue.delete(operation.key)
    elif (least := queue.extract_min()) is not None:
        return Element(*least)
    return None
