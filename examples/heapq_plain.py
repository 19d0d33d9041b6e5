"""The standard library's heapq as it is: it can push and pop, and nothing else.

xtreap fuzz --target examples.heapq_plain:Queue --no-decrease
"""

import heapq


class Queue:
    def __init__(self):
        self.heap = []

    def update(self, key, priority):
        heapq.heappush(self.heap, (priority, key))

    def extract_min(self):
        priority, key = heapq.heappop(self.heap)  # An IndexError when it is empty.
        return key, priority
