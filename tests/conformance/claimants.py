"""Queues such as users would write, with claims that are right, wrong or unusable."""

import heapq
import math
import os
import sys
from decimal import Decimal
from fractions import Fraction


class Node:
    def __init__(self, key, priority):
        self.key, self.priority = key, priority
        self.left = self.right = self
        self.parent = self.child = None
        self.degree, self.mark = 0, False


def ring(first):
    nodes, node = [], first
    while node is not None and (not nodes or node is not first):
        nodes.append(node)
        node = node.right
    return nodes


def splice(node, beside):
    node.left, node.right = beside, beside.right
    beside.right.left = beside.right = node


def unlink(node):
    node.left.right, node.right.left = node.right, node.left
    node.left = node.right = node


class Uncounted:
    """A Fibonacci heap on circular lists. Its costs and bounds are not the example's."""

    cascade, slack, rate = "all", 1, 2

    def __init__(self):
        self.least, self.nodes, self.work = None, {}, 0
        self.trees = self.marks = 0

    def update(self, key, priority):
        self.work += 1
        if (node := self.nodes.get(key)) is None:
            node = self.nodes[key] = Node(key, priority)
            self._plant(node)
        elif priority < node.priority:
            node.priority = priority
            if node.parent and priority < node.parent.priority:
                self._cut(node)
        if node.parent is None and node.priority < self.least.priority:
            self.least = node

    def delete(self, key):
        self.update(key, -math.inf)
        self.extract_min()

    def extract_min(self):
        if (node := self.least) is None:
            return None
        roots = [*ring(node)[1:], *ring(node.child)]
        self.work += node.degree + len(roots)
        self._mark(node, False)
        table = {}
        for root in roots:
            root.parent, root.left, root.right = None, root, root
            while root.degree in table:
                other = table.pop(root.degree)
                root, other = (other, root) if other.priority <= root.priority else (root, other)
                self._link(other, root)
            table[root.degree] = root
        self.least, self.trees = None, 0
        for root in table.values():
            self._plant(root)
            self.least = root if root.priority < self.least.priority else self.least
        del self.nodes[node.key]
        return node.key, node.priority

    def potential(self):
        return self.rate * (self.trees + 2 * self.marks)

    def bound(self, operation, size):
        logarithm = math.log(size + 1, (1 + 5**0.5) / 2)
        return self.slack * (10 + 4 * logarithm * (operation != "update"))

    def _plant(self, node):
        self.trees += 1
        if self.least is None:
            self.least = node
        else:
            splice(node, self.least)

    def _link(self, child, parent):
        self.work += 1
        if parent.child is None:
            parent.child = child
        else:
            splice(child, parent.child)
        child.parent, parent.degree = parent, parent.degree + 1
        self._mark(child, False)

    def _mark(self, node, mark):
        self.marks += mark - node.mark
        node.mark = mark

    def _cut(self, node):
        self.work += 1
        parent, node.parent = node.parent, None
        parent.child = None if node.right is node else node.right
        parent.degree -= 1
        unlink(node)
        self._plant(node)
        self._mark(node, False)
        if parent.parent and self.cascade == "all" and parent.mark:
            self._cut(parent)
        elif parent.parent and self.cascade != "none":
            self._mark(parent, True)


class Linked(Uncounted):
    def cost(self):
        return self.work


class NeverCascades(Linked):
    cascade = "none"


class OnlyMarks(Linked):
    cascade = "marks"


class Generous(NeverCascades):
    slack = 1.5


class ComparesOnly(Uncounted):
    cascade = "none"


class Plain:
    """`heapq`, with no claim at all."""

    def __init__(self):
        self.heap = []

    def update(self, key, priority):
        heapq.heappush(self.heap, (priority, key))

    def extract_min(self):
        return heapq.heappop(self.heap)[::-1]


class Converts(Plain):
    def update(self, key, priority):
        super().update(key, int(priority))


class WantsExactInts(Plain):
    def update(self, key, priority):
        assert type(priority) is int
        super().update(key, priority)


class Scans:
    """An extraction looks at every key. All the methods of --also are here."""

    def __init__(self):
        self.held, self.work = {}, 0

    def update(self, key, priority):
        self.set_priority(key, min(priority, self.held.get(key, priority)))

    def set_priority(self, key, priority):
        self.work += 1
        self.held[key] = priority

    def delete(self, key):
        self.work += 1
        del self.held[key]

    def peek_min(self):
        self.work += len(self.held)
        return min(self.held.items(), key=lambda pair: pair[1], default=None)

    def extract_min(self):
        if pair := self.peek_min():
            del self.held[pair[0]]
        return pair

    def update_many(self, pairs):
        for pair in pairs:
            self.update(*pair)

    def delete_many(self, keys):
        for key in keys:
            self.delete(key)

    def extract_many(self, count):
        return [self.extract_min() for _ in range(min(count, len(self.held)))]

    def meld(self, other):
        self.held |= other.held
        self.work += other.work + 1

    def clear(self):
        self.held.clear()

    def is_empty(self):
        return not self.held

    def __len__(self):
        return len(self.held)

    def __contains__(self, key):
        return key in self.held

    def cost(self):
        return self.work


class Honest(Scans):
    def potential(self):
        return 0

    def bound(self, operation, size):
        assert operation != "extract_min" or size == len(self.held)
        return size if operation in ("extract_min", "peek_min", "extract_many") else 1


def honest_but(**methods):
    return type("Changed", (Honest,), methods)


def failing_at(size, value, otherwise):
    return lambda self, *rest: value if len(self.held) == size else otherwise(self, *rest)


StartsHigh = honest_but(potential=lambda self: 5)
GoesNegative = honest_but(potential=failing_at(3, -1, Honest.potential))
TooTight = honest_but(bound=lambda self, name, size: min(6, Honest.bound(self, name, size)))
TightWhenLarge = honest_but(bound=lambda self, name, size: min(99, Honest.bound(self, name, size)))
OverByAHair = honest_but(potential=lambda self: Fraction(len(self.held), 10**30))
InDecimals = honest_but(
    cost=lambda self: Decimal("0.1") * self.work,
    bound=lambda self, name, size: Fraction(Honest.bound(self, name, size), 10),
)
WrongAnswer = honest_but(peek_min=failing_at(4, None, Honest.peek_min))
BrokenInvariant = honest_but(check=lambda self: len(self.held) != 5)
Crashes = honest_but(delete=lambda self, key: os._exit(7))
Idle = honest_but(cost=lambda self: 0)
NanCost = honest_but(cost=failing_at(3, math.nan, Honest.cost))
FallingCost = honest_but(cost=lambda self: len(self.held))
TextPotential = honest_but(potential=lambda self: "none")
RaisingPotential = honest_but(potential=lambda self: 0 // (len(self.held) - 2))
NoBound = honest_but(bound=None)
InfiniteBound = honest_but(bound=lambda self, name, size: math.inf)
HugeBound = honest_but(bound=lambda self, name, size: 10**100)
ForgetsDelete = honest_but(bound=lambda self, name, size: {"update": 1, "extract_min": size}[name])
OneArgument = honest_but(bound=lambda self, size: 1)


def serve(name, *overrides):
    """As a program. An override such as cost=none fixes an answer; an empty one gives none."""
    fixed = dict(each.split("=") for each in overrides)
    for line in sys.stdin:
        method, *words = line.split()
        if method == "reset":
            queue = globals()[name]()
        elif method in fixed:
            print(fixed[method], end="\n" * bool(fixed[method]), flush=True)
        else:
            answer = getattr(queue, method)(*(w if w[0].isalpha() else int(w) for w in words))
            if method == "extract_min":
                print(*answer or ["empty"], flush=True)
            elif answer is not None:
                print(answer, flush=True)


if __name__ == "__main__":
    serve(*sys.argv[1:])
