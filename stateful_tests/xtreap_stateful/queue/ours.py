"""Our queue and our lone treap as structures under test."""

import io
from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Final

from xtreap import PriorityQueue, XTreap
from xtreap.facade import Priorities
from xtreap.memory.base import Words
from xtreap.priority_queue import RetiredKeyError
from xtreap.saving import records
from xtreap.saving.state import read_settings, read_state
from xtreap.structure.drainable import DrainableQueue
from xtreap.structure.events import Event, Observer, Part
from xtreap.structure.geometry import Geometry
from xtreap.structure.lone import LoneTreap, TreapFullError
from xtreap.structure.queue import Queue
from xtreap.values import word_float
from xtreap_invariants.abstraction import check_represents
from xtreap_invariants.capture import capture_lone, capture_queue
from xtreap_invariants.check import Passed, check_queue, check_treap
from xtreap_invariants.space import check_space
from xtreap_spec import queue as model
from xtreap_spec import snapshot
from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update
from xtreap_spec.oracle import Oracle
from xtreap_spec.rep import Element, Rep
from xtreap_stateful.core.calls import DeleteMany, ExtractMany, PeekMin, Ration, UpdateMany
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.rationed import MEMORIES, Rationed
from xtreap_stateful.core.subject import WrongAnswer
from xtreap_stateful.queue import calls
from xtreap_stateful.queue.calls import Answer, Call, Mode, Refusal
from xtreap_stateful.queue.census import Witness
from xtreap_stateful.queue.structures import Structure

# A call is taken to hang after this many events for each operation so far. Counting events instead
# of seconds keeps the verdict the same on every machine.
EVENTS_PER_OPERATION: Final = 1000
_MOST_PASSED: Final = 4096


@dataclass(frozen=True)
class Setup:
    """One of our own structures: a lone treap of size `x` or, without `x`, the queue.

    The queue that users get is `drainable`. A `tight` memory moves a run whenever it grows, and
    the head in it starts small, as a large one does in a file.
    """

    geometry: Geometry = field(default_factory=Geometry)
    x: int | None = None
    floats: bool = False
    strict: bool = False
    memory: str = "plain"
    reinsert: bool = False
    drainable: bool = True
    tight: bool = False

    def open(self, census: Census, observer: Observer | None = None) -> "OurQueue | OurTreap":
        return (OurQueue if self.x is None else OurTreap)(self, census, observer)

    def new_memory(self) -> Rationed:
        memory = MEMORIES[self.memory]()
        if self.tight:
            memory.headroom = 0
        return memory


class _Ours(Structure):
    """Calls go through the public class. Checks read the engine under it."""

    engine: Queue | LoneTreap

    def __init__(self, setup: Setup, census: Census, observer: Observer | None) -> None:
        self.setup = setup
        self.priority_type = float if setup.floats else int
        self.memory = setup.new_memory()
        self._census = census
        self._witness = Witness(census)
        self._observer = observer
        self._passed: Passed = set()
        self._operations = self._events = 0

    def perform(self, call: Call) -> Answer:
        self._operations += calls.operations_in(call)
        self._events = 0
        self._witness.forget(calls.keys_of(call))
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

    def check(self, state: model.Queue | Oracle) -> None:
        picture, counts = self.capture(), self._census.checks
        if len(self._passed) > _MOST_PASSED:
            self._passed.clear()
        if isinstance(picture, snapshot.Queue):
            check_queue(picture, counts, self._passed)
            if picture.reinsert:
                self._witness.look(picture)
        else:
            check_treap(picture, counts, self._passed)
        check_represents(picture, state, counts, word_float if self.setup.floats else None)
        check_space(self.engine, counts)

    def close(self) -> None:
        self.memory.close()

    @abstractmethod
    def _call(self, call: Call) -> Answer: ...

    def _observe(self, event: Event, part: Part | None, amount: int) -> None:
        self._events += 1
        if self._events > EVENTS_PER_OPERATION * (self._operations + 1):
            raise AssertionError("the call does not seem to end")
        self._witness.observe(event, part, amount)
        if self._observer is not None:
            self._observer(event, part, amount)


class OurQueue(_Ours):
    engine: Queue

    def __init__(self, setup: Setup, census: Census, observer: Observer | None = None) -> None:
        super().__init__(setup, census, observer)
        self.mode = Mode(setup.strict, setup.reinsert)
        self.public: PriorityQueue[float] = PriorityQueue(self.priority_type, strict=setup.strict)
        self.public.close()
        self._start()

    def perform(self, call: Call) -> Answer:
        engine, answer = self.engine, super().perform(call)
        if isinstance(answer, tuple):
            self._witness.forget(key for _, key in answer)
        if isinstance(engine, DrainableQueue) and isinstance(
            call, ExtractMin | ExtractMany | PeekMin
        ):
            if answer is Refusal.NO_ROOM and engine.head.size:
                raise WrongAnswer("a queue that has run out of space cannot be drained")
            if engine.resort is not None:
                self._census.states["extraction with no space at all"] += 1
        return answer

    def _start(self) -> None:
        kind = DrainableQueue if self.setup.drainable else Queue
        self.engine = kind(self.memory, self.setup.geometry, self._observe, self.setup.reinsert)
        if self.setup.tight:
            self.engine.head.capacity = 2
        self.public._attach(self.engine)

    def _call(self, call: Call) -> Answer:
        match call:
            case Update(key, priority):
                self.public.update(key, priority)
            case SetPriority(key, priority):
                self.public.set_priority(key, priority)
            case Delete(key):
                self.public.delete(key)
            case UpdateMany():
                self.public.update_many(*_columns(call))
            case DeleteMany(keys):
                self.public.delete_many(keys)
            case ExtractMany(count):
                return _elements(*self.public.extract_many(count))
            case ExtractMin() | PeekMin():
                return self._least(call)
            case calls.Count():
                return self.public.count()
            case calls.PutBack(count):
                self.engine.put_back(*self.engine.extract_many(count))
            case calls.Reload():
                self._reload()
            case Ration(granted, refused):
                self.memory.ration(granted, refused)
            case _:
                raise TypeError(f"a queue cannot do {call}")
        return ()

    def _reload(self) -> None:
        """As `save` and `load`, but the new queue has this one's fractions and kind of memory."""
        self.public._write(file := io.BytesIO())
        self.memory.close()
        self.memory = self.setup.new_memory()
        self._witness.stale.clear()
        self._start()
        saved = records.read(io.BytesIO(file.getvalue()))
        read_state(saved, self.engine, read_settings(saved))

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
        self.mode = Mode(capacity=self.public.capacity)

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
