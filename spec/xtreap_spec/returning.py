"""With `reinsert=True` keys may return: it is the same queue, with `forget` after each operation.

So its state is a `rep` alone, which is a dictionary from keys to priorities.
"""

from xtreap_spec.queue import Queue, delete, update
from xtreap_spec.rep import Priority

NEEDS_REINSERT = "set_priority needs a queue whose keys may return"


def forget(queue: Queue) -> Queue:
    return Queue(queue.rep, retired=())


def set_priority(queue: Queue, key: int, priority: Priority) -> Queue:
    """Insert a key, lower its priority or raise it."""
    return update(forget(delete(queue, key)), key, priority)
