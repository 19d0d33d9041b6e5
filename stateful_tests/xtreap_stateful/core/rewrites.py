"""The changes that the shrinker tries on a list of steps.

A step is any value. If it is a dataclass with a `key` or a `priority`, those may be changed.
"""

import dataclasses
from collections.abc import Iterator, Mapping
from itertools import combinations
from random import Random
from typing import Any, Final, TypeVar, cast

from xtreap_spec.operations import Update
from xtreap_spec.rep import Priority

Step = TypeVar("Step")

# The first numbers that do not fit a table, a narrower integer or a float.
_BEYOND: Final = (2**8, 1000, 2**15, 2**16, 10**6, 2**24 + 1, 2**31, 2**32, 2**53 + 1)
_LANDMARKS: Final = (-1, *(sign * number for number in _BEYOND for sign in (1, -1)))


def key_of(step: object) -> int | None:
    return getattr(step, "key", None)


def priority_of(step: object) -> Priority | None:
    return getattr(step, "priority", None)


def _with(step: Any, **numbers: Priority) -> Any:  # Any: a dataclass that has these fields.
    return dataclasses.replace(step, **numbers)


def keys_of(steps: list[Step]) -> list[int]:
    return sorted({key for key in map(key_of, steps) if key is not None})


def priorities_of(steps: list[Step]) -> list[Priority]:
    return sorted({number for number in map(priority_of, steps) if number is not None})


def replaced(
    steps: list[Step], keys: Mapping[int, int], priorities: Mapping[Priority, Priority]
) -> list[Step]:
    def replace(step: Step) -> Step:
        key, priority = key_of(step), priority_of(step)
        if key is not None and key in keys:
            step = _with(step, key=keys[key])
        if priority is not None and priority in priorities:
            step = _with(step, priority=priorities[priority])
        return step

    return list(map(replace, steps))


def _folded(steps: list[Step], key: int) -> list[Step]:
    """Give the first update of a key its least priority, and drop the others."""
    updates = {i: s for i, s in enumerate(steps) if isinstance(s, Update) and s.key == key}
    result: list[object] = [step for i, step in enumerate(steps) if i not in updates]
    if updates:
        result.insert(min(updates), Update(key, min(step.priority for step in updates.values())))
    return cast(list[Step], result)


def with_an_update_folded(steps: list[Step]) -> Iterator[list[Step]]:
    return (_folded(steps, key) for key in keys_of(steps))


def without_a_key(steps: list[Step]) -> Iterator[list[Step]]:
    return ([step for step in steps if key_of(step) != key] for key in keys_of(steps))


def without_a_pair(steps: list[Step]) -> Iterator[list[Step]]:
    for first, second in combinations(range(len(steps)), 2):
        yield steps[:first] + steps[first + 1 : second] + steps[second + 1 :]


def with_a_smaller_number(steps: list[Step]) -> Iterator[list[Step]]:
    """Change one number, so that those which matter stand out."""
    keys, priorities = keys_of(steps), priorities_of(steps)
    key = min(set(range(len(keys) + 1)).difference(keys))
    level = min(set(range(len(priorities) + 1)).difference(priorities))
    yield from (replaced(steps, {old: key}, {}) for old in keys if abs(old) > key)
    for old in priorities:
        if abs(old) > level:
            yield replaced(steps, {}, {old: type(old)(level)})


def with_a_rounder_number(steps: list[Step]) -> Iterator[list[Step]]:
    """Put a nearer landmark for an integer that has to be large or negative."""
    for old in keys_of(steps):
        yield from (replaced(steps, {old: new}, {}) for new in _landmarks(old, len(steps)))
    for level in priorities_of(steps):
        yield from (replaced(steps, {}, {level: new}) for new in _landmarks(level, len(steps)))


def _landmarks(old: Priority, small: int) -> list[int]:
    if not isinstance(old, int) or 0 <= old <= small:
        return []
    return [new for new in _LANDMARKS if (abs(new), -new) < (abs(old), -old)]


def rearranged(steps: list[Step], random: Random) -> list[Step]:
    """Move a step, or give it another's key or a priority near another's, once or twice."""
    result = list(steps)
    for _ in range(random.randint(1, 2)):
        position = random.randrange(len(result))
        step, other = result[position], random.choice(result)
        key, priority = key_of(other), priority_of(other)
        if key is None or priority is None or random.random() < 0.3:
            result.insert(random.randrange(len(result)), result.pop(position))
        elif priority_of(step) is not None:
            result[position] = _with(step, priority=priority + random.randint(-1, 1))
        elif key_of(step) is not None:
            result[position] = _with(step, key=key)
    return result
