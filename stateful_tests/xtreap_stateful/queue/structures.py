"""The structures under test behind one interface: make a call, and check the state."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Final, Protocol

from xtreap import PriorityQueue, XTreap
from xtreap.facade import Priorities
from xtreap.memory.base import Words
from xtreap.priority_queue import RetiredKeyError
from xtreap.structure.events import Event, Observer, Stage
from xtreap.structure.geometry import Geometry
from xtreap.structure.lone import LoneTreap, TreapFullError
from xtreap.structure.queue import Queue
from xtreap.structure.treap import Treap
from xtreap.values import word_float
from xtreap_invariants.abstraction import check_represents
from xtreap_invariants.capture import capture_lone, capture_queue
from xtreap_invariants.check import check_queue, check_treap
from xtreap_invariants.space import check_space
from xtreap_spec import queue as model
from xtreap_spec import snapshot
from xtreap_spec.operations import Delete, ExtractMin, Update
from xtreap_spec.rep import Element, Rep
from xtreap_stateful.core.calls import ExtractMany, PeekMin, Ration, UpdateMany
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.rationed import MEMORIES
from xtreap_stateful.queue import calls
from xtreap_stateful.queue.calls import Answer, Call, Refusal
from xtreap_stateful.queue.census import observe

# A call is taken to hang after this many events for each operation so far. Counting events instead
# of seconds keeps the verdict the same on every machine.
EVENTS_PER_OPERATION: Final = 1000
_MOST_PASSED: Final = 4096


class Structure(ABC):
    strict = False
    capacity: int | None = None
    priority_type: type[int] | type[float] = int

    @abstractmethod
    def perform(self, call: Call) -> Answer: ...

    @abstractmethod
    def check(self, state: model.Queue) -> None:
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

    def check(self, state: model.Queue) -> None:
        """There is no snapshot of it."""

    def close(self) -> None:
        """Its memory belongs to whoever made it."""


@dataclass(frozen=True)
class Setup:
    """One of our own structures: a lone treap of size `x` or, without `x`, the queue."""

    geometry: Geometry = field(default_factory=Geometry)
    x: int | None = None
    floats: bool = False
    strict: bool = False
    memory: str = "plain"

    def open(self, census: Census, observer: Observer | None = None) -> "OurQueue | OurTreap":
        return (OurQueue if self.x is None else OurTreap)(self, census, observer)


class _Ours(Structure):
    """Calls go through the public class. Checks read the engine under it."""

    engine: Queue | LoneTreap

    def __init__(self, setup: Setup, census: Census, observer: Observer | None) -> None:
        self.strict = setup.strict
        self.priority_type = float if setup.floats else int
        self.memory = MEMORIES[setup.memory]()
        self._census = census
        self._observer = observer
        self._passed: set[snapshot.Treap] = set()
        self._operations = self._events = 0

    def perform(self, call: Call) -> Answer:
        self._operations += calls.operations_in(call)
        self._events = 0
        refusals = self.memory.refusals
        try:
            return self._call(call)
        except RetiredKeyError:
            return Refusal.RETIRED
        except TreapFullError:
            return Refusal.FULL
        except (OSError, MemoryError):
            if self.memory.refusals == refusals:
                raise
            return Refusal.NO_ROOM

    def capture(self) -> snapshot.Queue | snapshot.LoneTreap:
        engine = self.engine
        return capture_queue(engine) if isinstance(engine, Queue) else capture_lone(engine)

    def check(self, state: model.Queue) -> None:
        picture, counts = self.capture(), self._census.checks
        if len(self._passed) > _MOST_PASSED:
            self._passed.clear()
        if isinstance(picture, snapshot.Queue):
            check_queue(picture, counts, self._passed)
        else:
            check_treap(picture, counts, self._passed)
        check_represents(
            picture, state, counts, word_float if self.priority_type is float else None
        )
        check_space(self.engine, counts)

    def close(self) -> None:
        self.memory.close()

    @abstractmethod
    def _call(self, call: Call) -> Rep: ...

    def _observe(self, event: Event, treap: Treap | None, stage: Stage, amount: int) -> None:
        self._events += 1
        if self._events > EVENTS_PER_OPERATION * (self._operations + 1):
            raise AssertionError("the call does not seem to end")
        observe(self._census, event, treap, stage, amount)
        if self._observer is not None:
            self._observer(event, treap, stage, amount)


class OurQueue(_Ours):
    engine: Queue

    def __init__(self, setup: Setup, census: Census, observer: Observer | None = None) -> None:
        super().__init__(setup, census, observer)
        self.engine = Queue(self.memory, setup.geometry, self._observe)
        self.public: PriorityQueue[float] = PriorityQueue(self.priority_type, strict=setup.strict)
        self.public.close()
        self.public._attach(self.engine)

    def _call(self, call: Call) -> Rep:
        match call:
            case Update(key, priority):
                self.public.update(key, priority)
            case Delete(key):
                self.public.delete(key)
            case UpdateMany():
                self.public.update_many(*_columns(call))
            case ExtractMany(count):
                return _elements(*self.public.extract_many(count))
            case ExtractMin() | PeekMin():
                return self._least(call)
            case Ration(granted, refused):
                self.memory.ration(granted, refused)
            case _:
                raise TypeError(f"a queue cannot do {call}")
        return ()

    def _least(self, call: ExtractMin | PeekMin) -> Rep:
        extracts = isinstance(call, ExtractMin)
        try:
            key, priority = self.public.extract_min() if extracts else self.public.peek_min()
        except IndexError as error:
            # A plain memory raises IndexError too, at a stray access. That closes the queue.
            if "empty" not in str(error) or self.public:
                raise
            return ()
        return (Element(priority, key),)


class OurTreap(_Ours):
    engine: LoneTreap

    def __init__(self, setup: Setup, census: Census, observer: Observer | None = None) -> None:
        super().__init__(setup, census, observer)
        assert setup.x is not None
        self.engine = LoneTreap(self.memory, setup.geometry.shape(setup.x), self._observe)
        self.public = XTreap(setup.x, self.priority_type)
        self.public.close()
        self.public._attach(self.engine)
        self.capacity = self.public.capacity

    def _call(self, call: Call) -> Rep:
        match call:
            case Update() | UpdateMany():
                self.public.batched_insert(*_columns(call))
                return ()
            case ExtractMin() | ExtractMany():
                return _elements(*self.public.batched_extract_min(calls.operations_in(call)))
            case calls.Split():
                return _elements(*self.public.split())
            case calls.FlushDown(keep):
                return _elements(*self.public.flush_down(keep))
        raise TypeError(f"a lone treap cannot do {call}")


def _columns(call: Call) -> tuple[list[int], list[float]]:
    updates = calls.updates_of(call)
    return [update.key for update in updates], [update.priority for update in updates]


def _elements(keys: Words, priorities: Priorities) -> Rep:
    return tuple(map(Element, priorities.tolist(), keys.tolist()))
