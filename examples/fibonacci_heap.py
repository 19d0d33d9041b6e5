"""A Fibonacci heap with the textbook's potential: its trees, and twice its marked nodes.

xtreap audit --target examples.fibonacci_heap:Heap
xtreap audit --target examples.fibonacci_heap:WithoutCascadingCuts

The cost is 1 for a call, 1 for each cut, and 1 for each tree that a consolidation takes up. The
second heap gives the same answers as the first, and breaks the bound of `extract_min`.
"""

import math

GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


class Node:
    def __init__(self, key, priority):
        self.key = key
        self.priority = priority
        self.parent = None
        self.children = {}  # By key. A dict stands in for the linked list.


class Heap:
    def __init__(self):
        self._nodes = {}
        self._roots = {}
        self._marked = set()  # The keys that have lost a child since they last became one.
        self._least = None
        self._work = 0

    def update(self, key, priority):
        self._work += 1
        node = self._nodes.get(key)
        if node is None:
            node = self._nodes[key] = self._roots[key] = Node(key, priority)
        node.priority = min(node.priority, priority)
        if node.parent is not None and node.priority < node.parent.priority:
            self._detach(node)
        if self._least is None or node.priority < self._least.priority:
            self._least = node

    def delete(self, key):
        self._work += 1
        node = self._nodes.pop(key)
        if node.parent is not None:
            self._detach(node)
        del self._roots[key]
        for child in node.children.values():
            self._make_root(child)
        self._consolidate()

    def extract_min(self):
        if (node := self._least) is None:
            return None
        self.delete(node.key)
        return node.key, node.priority

    def cost(self):
        return self._work

    def potential(self):
        return len(self._roots) + 2 * len(self._marked)

    def bound(self, operation, size):
        # No node has more children than this. It is what the cascading cuts are for.
        degree = math.floor(math.log(max(1, size), GOLDEN_RATIO))
        return {"update": 5, "extract_min": 2 * degree + 1, "delete": 2 * degree + 5}[operation]

    def check(self):
        for node in self._nodes.values():
            assert node.priority >= (node.parent or self._least).priority, node.key

    def _make_root(self, node):
        node.parent = None
        self._roots[node.key] = node
        self._marked.discard(node.key)

    def _cut(self, node):
        self._work += 1
        del node.parent.children[node.key]
        self._make_root(node)

    def _detach(self, node):
        parent = node.parent
        self._cut(node)
        self._cascade(parent)

    def _cascade(self, node):
        while node.key in self._marked:
            parent = node.parent
            self._cut(node)
            node = parent
        if node.parent is not None:
            self._marked.add(node.key)

    def _consolidate(self):
        by_degree = {}
        for node in self._roots.values():
            self._work += 1
            while (other := by_degree.pop(len(node.children), None)) is not None:
                if other.priority < node.priority:
                    node, other = other, node
                node.children[other.key], other.parent = other, node
            by_degree[len(node.children)] = node
        self._roots = {node.key: node for node in by_degree.values()}
        self._least = min(self._roots.values(), key=lambda node: node.priority, default=None)


class WithoutCascadingCuts(Heap):
    def _cascade(self, node):
        pass
