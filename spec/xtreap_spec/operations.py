"""Queue operations as values, and the line that stands for each in a trace."""

from dataclasses import dataclass

from xtreap_spec import queue as model
from xtreap_spec import returning
from xtreap_spec.rep import Element, Priority


@dataclass(frozen=True, slots=True)
class Update:
    key: int
    priority: Priority

    def __str__(self) -> str:
        return f"update {self.key} {self.priority}"


@dataclass(frozen=True, slots=True)
class SetPriority:
    key: int
    priority: Priority

    def __str__(self) -> str:
        return f"set_priority {self.key} {self.priority}"


@dataclass(frozen=True, slots=True)
class Delete:
    key: int

    def __str__(self) -> str:
        return f"delete {self.key}"


@dataclass(frozen=True, slots=True)
class ExtractMin:
    def __str__(self) -> str:
        return "extract_min"


Operation = Update | SetPriority | Delete | ExtractMin


def step(
    queue: model.Queue, operation: Operation, reinsert: bool = False
) -> tuple[model.Queue, Element | None]:
    """The next state, and the element extracted if there is one."""
    least = None
    if isinstance(operation, Update):
        queue = model.update(queue, operation.key, operation.priority)
    elif isinstance(operation, Delete):
        queue = model.delete(queue, operation.key)
    elif isinstance(operation, ExtractMin):
        queue, least = model.extract_min(queue)
    elif reinsert:
        queue = returning.set_priority(queue, operation.key, operation.priority)
    else:
        raise ValueError(returning.NEEDS_REINSERT)
    return returning.forget(queue) if reinsert else queue, least
