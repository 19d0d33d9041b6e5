"""The spec's queue, widened to every behaviour that a contract allows.

With ties by key and keys that stay retired it is `xtreap_spec.queue`, as the tests show.
"""

import heapq
from collections.abc import Sequence

from xtreap_spec.rep import Priority
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.core.subject import WrongAnswer

Pair = tuple[int, Priority]
# Priority (negated if the greatest comes first), place among its ties, key.
_Entry = tuple[Priority, int, int]


class Spec:
    """A queue that is right under the contract, and can say whether another's answer is.

    `priorities` maps each key in the queue to its priority. `retired` has each key that was ever
    extracted, deleted or cleared away. Both are only to be read.
    """

    def __init__(self, contract: Contract | None = None) -> None:
        self.contract = contract or Contract()
        self.priorities: dict[int, Priority] = {}
        self.retired: set[int] = set()
        self._sign = -1 if self.contract.max_first else 1
        self._clock = 0
        self._heap: list[_Entry] = []
        self._entries: dict[int, _Entry] = {}

    def __len__(self) -> int:
        return len(self.priorities)

    def __contains__(self, key: int) -> bool:
        return key in self.priorities

    def precedes(self, first: Priority, second: Priority) -> bool:
        return self._sign * first < self._sign * second

    def update(self, key: int, priority: Priority) -> None:
        """Insert the key, or move it towards the front."""
        if key not in self or self.precedes(priority, self.priorities[key]):
            self.set_priority(key, priority)

    def set_priority(self, key: int, priority: Priority) -> None:
        """Insert the key, or move it either way."""
        ties, old = self.contract.ties, self._entries.get(key)
        if self.contract.retired == "stay" and key in self.retired:
            return
        self._clock += 1
        place = key if ties in ("any", "key") else self._clock
        if old is not None and ties == "fifo-insert":
            place = old[1]
        self.priorities[key] = priority
        self._entries[key] = entry = self._sign * priority, place, key
        heapq.heappush(self._heap, entry)

    def delete(self, key: int) -> None:
        self.retired.add(key)
        self.priorities.pop(key, None)
        self._entries.pop(key, None)

    def clear(self) -> None:
        for key in list(self.priorities):
            self.delete(key)

    def first(self, count: int) -> list[Pair]:
        """The next `count` to come out, as (key, priority), or all if there are fewer."""
        found: list[_Entry] = []
        while self._heap and len(found) < count:
            entry = heapq.heappop(self._heap)
            if self._entries.get(entry[2]) is entry:
                found.append(entry)
        for entry in found:
            heapq.heappush(self._heap, entry)
        return [(key, self.priorities[key]) for _, _, key in found]

    def peek_min(self) -> Pair | None:
        return next(iter(self.first(1)), None)

    def extract_min(self) -> Pair | None:
        if pair := self.peek_min():
            self.delete(pair[0])
        return pair

    def extracted(self, answer: Pair | None) -> None:
        """Follow another queue's extraction, whichever tie it took. Raises AssertionError."""
        if objection := self.objection([] if answer is None else [answer], 1):
            raise WrongAnswer(f"the answer {answer} is wrong: {objection}")
        if answer is not None:
            self.delete(answer[0])

    def objection(self, answer: Sequence[Pair], count: int) -> str | None:
        """Why these cannot be the next `count` to come out, or None if they can."""
        due, seen = self.first(count), set()
        for place, (key, priority) in enumerate(answer):
            if key in seen:
                return f"the key {key} comes out twice"
            if key not in self:
                gone = "was extracted or deleted" if key in self.retired else "was never put in"
                return f"the key {key} {gone}"
            if self.priorities[key] != priority:
                return f"the key {key} has the priority {self.priorities[key]}"
            if place == len(due):
                return f"only {count:,} were asked for"
            if priority != due[place][1]:
                better = next(other for other, _ in due if other not in seen)
                return (
                    f"the key {better} has a {'greater' if self._sign < 0 else 'smaller'} priority"
                )
            if self.contract.ties != "any" and key != due[place][0]:
                return f"with ties by {self.contract.ties}, the key {due[place][0]} comes first"
            seen.add(key)
        if len(answer) < len(due):
            return f"the queue is not empty: its size is {len(self) - len(answer):,}"
        return None
