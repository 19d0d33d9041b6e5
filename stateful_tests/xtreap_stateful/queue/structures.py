"""The structures under test behind one interface: make a call, and check the state."""

from abc import ABC, abstractmethod
from typing import Protocol

from xtreap_spec import queue as model
from xtreap_spec.operations import Delete, ExtractMin, Update
from xtreap_spec.oracle import Oracle
from xtreap_spec.rep import Element
from xtreap_stateful.queue.calls import Answer, Call, Mode


class Structure(ABC):
    mode = Mode()
    priority_type: type[int] | type[float] = int

    @abstractmethod
    def perform(self, call: Call) -> Answer: ...

    @abstractmethod
    def check(self, state: model.Queue | Oracle) -> None:
        """Raise unless the structure is sound and represents the spec's state."""

    @abstractmethod
    def close(self) -> None: ...


class Engine(Protocol):
    """Any queue on 64-bit words. It extracts (priority, key), or None when it is empty."""

    def update(self, key: int, priority: int, /) -> object: ...
    def delete(self, key: int, /) -> object: ...
    def extract_min(self) -> tuple[int, int] | None: ...


class BareEngine(Structure):
    """Only its answers are checked."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine

    def perform(self, call: Call) -> Answer:
        match call:
            case Update(key, priority):
                self.engine.update(key, int(priority))
            case Delete(key):
                self.engine.delete(key)
            case ExtractMin():
                least = self.engine.extract_min()
                return () if least is None else (Element(*least),)
            case _:
                raise TypeError(f"an engine cannot do {call}")
        return ()

    def check(self, state: model.Queue | Oracle) -> None:
        """There is no snapshot of it."""

    def close(self) -> None:
        """Its memory belongs to whoever made it."""
