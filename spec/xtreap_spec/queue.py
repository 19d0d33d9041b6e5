"""The priority queue: a `rep` and the keys that are retired."""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from xtreap_spec.rep import Element, Priority, Rep, rep, without


class Queue(NamedTuple):
    rep: Rep = ()
    retired: tuple[int, ...] = ()


def update(queue: Queue, key: int, priority: Priority) -> Queue:
    """Insert a key or lower its priority. A retired key stays out."""
    return update_many(queue, [Element(priority, key)])


def update_many(queue: Queue, elements: Iterable[Element]) -> Queue:
    """The order of the updates does not matter."""
    return Queue(rep(queue.rep + without(elements, queue.retired)), queue.retired)


def delete(queue: Queue, key: int) -> Queue:
    """Retire a key, whether or not the queue holds it."""
    if key in queue.retired:
        return queue
    return Queue(without(queue.rep, [key]), (*queue.retired, key))


def delete_many(queue: Queue, keys: Iterable[int]) -> Queue:
    return reduce(delete, keys, queue)


def count(queue: Queue) -> int:
    return len(queue.rep)


def peek_min(queue: Queue) -> Element | None:
    return queue.rep[0] if queue.rep else None


def extract_min(queue: Queue) -> tuple[Queue, Element | None]:
    """Remove the least element and retire its key."""
    return extract_many(queue, 1)[0], peek_min(queue)


def extract_many(queue: Queue, count: int) -> tuple[Queue, Rep]:
    """Remove the `count` least elements, or all if there are fewer, and retire their keys."""
    taken = queue.rep[:count]
    return Queue(queue.rep[count:], queue.retired + tuple(key for _, key in taken)), taken
