"""The model against a second, logical statement of what each operation means."""

from collections.abc import Iterable
from itertools import pairwise

from xtreap.kernels.cells import KEY
from xtreap_proofs.symbolic.contract import Given, contract, ensure, up_to
from xtreap_proofs.symbolic.inputs import OrderedCell
from xtreap_proofs.symbolic.logic import (
    Elements,
    all_of,
    among,
    any_of,
    count,
    covered,
    is_selection,
    keys_differ,
    less,
    negate,
    same_bag,
    same_list,
    stands_for,
)
from xtreap_proofs.symbolic.structures import cells
from xtreap_spec import operations, queue, returning, treap
from xtreap_spec import rep as reps
from xtreap_spec.oracle import Oracle
from xtreap_spec.queue import Queue
from xtreap_spec.rep import Element

STATES = [(0, 0), (1, 1), (3, 1), (4, 0), (2, 2)]
DEEP_STATES = [(5, 2), (7, 0)]


class OrderedElement(Element, OrderedCell):  # type: ignore[misc]  # Both are the same pair.
    """An element that compares in one decision."""


def any_elements(given: Given, count: int) -> list[Element]:
    kind = Element if given.concrete else OrderedElement
    return [kind(given.integer(), given.key()) for _ in range(count)]


def is_in(key: int, keys: Iterable[int]) -> bool:
    return any_of(key == other for other in keys)


def is_rep(elements: Elements) -> bool:
    return keys_differ(elements) & all_of(less(*pair) for pair in pairwise(elements))


def is_valid(state: Queue) -> bool:
    """A `rep` in the order of extraction, without retired keys."""
    retired = any_of(is_in(key, state.retired) for _, key in state.rep)
    return is_rep(cells(state.rep)) & negate(retired)


def any_queue(given: Given, held: int, retired: int) -> Queue:
    state = Queue(tuple(any_elements(given, held)), tuple(given.key() for _ in range(retired)))
    given.assume(is_valid(state))
    return state


def ensure_retired(given: Given, new: Queue, old: Queue, added: Iterable[int] = ()) -> None:
    key = given.key()
    ensure(is_valid(new), "the state is valid")
    ensure(is_in(key, new.retired) == is_in(key, [*old.retired, *added]), "the retired keys")


def ensure_updated(given: Given, new: Queue, old: Queue, batch: list[Element]) -> None:
    ensure_retired(given, new, old)
    offered, after = cells([*old.rep, *batch]), cells(new.rep)
    ensure(all_of(among(each, offered) for each in after), "nothing is invented")
    kept = (covered(each, after) | is_in(each[KEY], old.retired) for each in offered)
    ensure(all_of(kept), "each live key has its least priority")


@contract(reps.rep, sizes=up_to(4), deep=up_to(5))
def rep(given: Given, length: int) -> None:
    """`rep` has each key once, at its least priority, in the order of extraction."""
    elements = any_elements(given, length)
    result = cells(reps.rep(elements))
    ensure(is_rep(result) & stands_for(result, cells(elements)), "it is the rep")


@contract(reps.without, sizes=up_to(3, 2), deep=[(5, 3)])
def without(given: Given, length: int, keys: int) -> None:
    """Exactly the elements with other keys stay, in their order."""
    elements, gone = any_elements(given, length), [given.key() for _ in range(keys)]
    stays = [negate(is_in(key, gone)) for _, key in elements]
    ensure(is_selection(cells(reps.without(elements, gone)), cells(elements), stays), "selected")


@contract(queue.update, operations.step, sizes=[(0, 0), (1, 1), (3, 1), (2, 2)], deep=[(4, 1)])
def update(given: Given, held: int, retired: int) -> None:
    """Update inserts a live key or lowers its priority, and changes nothing else."""
    old, (element,) = any_queue(given, held, retired), any_elements(given, 1)
    new, answer = operations.step(old, operations.Update(element.key, element.priority))
    ensure(answer is None, "there is no answer")
    ensure_updated(given, new, old, [element])


@contract(
    queue.update_many,
    treap.batched_insert,
    sizes=[(2, 1, 0), (1, 1, 2), (2, 0, 2)],
    deep=[(2, 1, 2), (2, 0, 3)],
)
def update_many(given: Given, held: int, retired: int, length: int) -> None:
    """After a batch, each live key has the least priority that it was ever given."""
    old, batch = any_queue(given, held, retired), any_elements(given, length)
    ensure_updated(given, queue.update_many(old, batch), old, batch)


@contract(queue.delete, operations.step, sizes=STATES, deep=DEEP_STATES)
def delete(given: Given, held: int, retired: int) -> None:
    """Delete retires the key, held or not, and removes only its element."""
    old, key = any_queue(given, held, retired), given.key()
    new, answer = operations.step(old, operations.Delete(key))
    stays = [other != key for _, other in old.rep]
    ensure(answer is None and is_selection(cells(new.rep), cells(old.rep), stays), "others stay")
    ensure_retired(given, new, old, [key])


@contract(queue.delete_many, queue.count, sizes=[(0, 0, 1), (2, 1, 2)], deep=[(3, 1, 3)])
def delete_many(given: Given, held: int, retired: int, length: int) -> None:
    """Exactly the given keys leave and are retired, and the others are counted."""
    old, keys = any_queue(given, held, retired), [given.key() for _ in range(length)]
    new = queue.delete_many(old, keys)
    staying = [negate(is_in(each.key, keys)) for each in old.rep]
    ensure(is_valid(new) & is_selection(cells(new.rep), cells(old.rep), staying), "the others stay")
    ensure(queue.count(new) == count(staying), "they are counted")
    ensure_retired(given, new, old, keys)


@contract(returning.set_priority, returning.forget, sizes=[(0,), (1,), (3,)], deep=[(4,)])
def set_priority(given: Given, held: int) -> None:
    """The key gets exactly that priority, all others keep theirs, and no key is retired."""
    old, (new,) = any_queue(given, held, 0), any_elements(given, 1)
    state = returning.set_priority(old, new.key, new.priority)
    before, after, (cell,) = cells(old.rep), cells(state.rep), cells([new])
    ensure(is_valid(state) & among(cell, after) and not state.retired, "the key is set")
    ensure(all_of(among(each, [cell, *before]) for each in after), "nothing is invented")
    ensure(all_of((each[KEY] == new.key) | among(each, after) for each in before), "none is lost")


@contract(queue.extract_min, queue.peek_min, operations.step, sizes=STATES, deep=DEEP_STATES)
def extract_min(given: Given, held: int, retired: int) -> None:
    """Peek and Extract-Min give the least element; the latter removes it and retires its key."""
    old = any_queue(given, held, retired)
    new, least = operations.step(old, operations.ExtractMin())
    ensure(queue.peek_min(old) is least, "peeking gives the same")
    ensure_extracted(given, new, old, () if least is None else (least,), 1)


@contract(queue.extract_many, treap.batched_extract_min, sizes=STATES, deep=DEEP_STATES)
def extract_many(given: Given, held: int, retired: int) -> None:
    """The least elements come out in order, as many as asked or held, and are retired."""
    old, count = any_queue(given, held, retired), given.choice(held + 2)
    new, taken = queue.extract_many(old, count)
    ensure_extracted(given, new, old, taken, count)


def ensure_extracted(given: Given, new: Queue, old: Queue, taken: reps.Rep, count: int) -> None:
    ensure(len(taken) == min(count, len(old.rep)), "as many as asked, or as there are")
    both = cells(taken + new.rep)
    ensure(is_rep(both) & same_bag(both, cells(old.rep)), "the least come out, the others stay")
    ensure_retired(given, new, old, [key for _, key in taken])


@contract(treap.split, sizes=[(0, 0), (1, 1), (2, 1), (3, 1), (4, 0)], deep=[(5, 0)])
def split(given: Given, held: int, retired: int) -> None:
    """Split moves out the half with the largest keys, and retires none."""
    old = any_queue(given, held, retired)
    new, moved = treap.split(old)
    ensure(len(moved) == held // 2 and is_rep(cells(moved)), "half is moved, as a rep")
    ensure(same_bag(cells(new.rep + moved), cells(old.rep)), "nothing is lost")
    ensure(all_of(low.key < high.key for low in new.rep for high in moved), "cut at one key")
    ensure_retired(given, new, old)


@contract(treap.flush_down, sizes=STATES, deep=DEEP_STATES)
def flush_down(given: Given, held: int, retired: int) -> None:
    """Flush-Down moves out all but the least elements, and retires none."""
    old, keep = any_queue(given, held, retired), given.choice(held + 2)
    new, moved = treap.flush_down(old, keep)
    both = cells(new.rep + moved)
    ensure(len(new.rep) == min(keep, held), "as many stay as asked, or as there are")
    ensure(is_rep(both) & same_bag(both, cells(old.rep)), "the least stay, the others move")
    ensure_retired(given, new, old)


@contract(
    Oracle.update, Oracle.delete, Oracle.extract_min, Oracle.state, sizes=up_to(3), deep=[(4,)]
)
def oracle(given: Given, steps: int) -> None:
    """After any sequence of operations, the oracle has the model's answers and state."""
    fast, slow = Oracle(), Queue()
    for _ in range(steps):
        kind, (priority, key) = given.choice(3), any_elements(given, 1)[0]
        if kind == 0:
            fast.update(key, priority)
            slow = queue.update(slow, key, priority)
        elif kind == 1:
            fast.delete(key)
            slow = queue.delete(slow, key)
        else:
            slow, least = queue.extract_min(slow)
            ensure(fast.extract_min() == least, "the answers agree")
    ensure(same_list(cells(fast.state().rep), cells(slow.rep)), "the reps agree")
    ensure_retired(given, fast.state(), slow)
