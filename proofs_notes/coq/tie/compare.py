"""One sequence of calls, on the code and on the model."""

from tie.model import Broken, Model
from tie.sequences import Sequence, Single
from tie.state import first_difference, state_of, with_retired_set
from xtreap.kernels.cells import Cell
from xtreap.memory.plain import PlainMemory
from xtreap.structure.drainable import DrainableQueue
from xtreap.structure.queue import Queue
from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update


def compare(model: Model, sequence: Sequence) -> int:
    """Raise `Broken` at the first state that differs. Return how deep the subtreaps nested."""
    geometry, reinsert, calls = sequence
    memory = PlainMemory(preconditions=False)
    queue, depth = DrainableQueue(memory, geometry, None, reinsert), 0
    model.start(geometry, reinsert)
    for number, call in enumerate(calls, 1):
        ours = state_of(queue, _perform(queue, call))
        model.need(len(queue.spine.buffers) + 2)
        its = with_retired_set(model.perform(call))
        if ours != its:
            where = f"{geometry}, reinsert={reinsert}, after call {number} ({call})"
            raise Broken(f"{where}: {first_difference(ours, its)}")
        depth = max(depth, queue.spine.depth())
    return depth


def _perform(queue: Queue, call: Single) -> Cell | None:
    match call:
        case Update(key, priority):
            queue.update(key, int(priority))
        case SetPriority(key, priority):
            queue.set_priority(key, int(priority))
        case Delete(key):
            queue.delete(key)
        case ExtractMin():
            return queue.extract_min()
        case _:
            return queue.peek_min()
    return None
