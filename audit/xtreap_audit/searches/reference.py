"""The three searches in plain Python, slow and obvious. They give the answers to check against."""

import heapq
import math
from collections import deque
from itertools import pairwise

import numpy as np

from xtreap.graphs.adjacency import Adjacency


class Lists:
    """A copy of a graph. `lists[vertex]` has its (target, weight) pairs, by ascending target."""

    def __init__(self, graph: Adjacency) -> None:
        words, keys = graph.memory.get(graph.arcs.start, graph.arcs.end)
        self._weights = words.view(np.float64) if graph.floats else words
        self._targets = keys & graph.mask
        starts = np.searchsorted(keys >> graph.width, np.arange(graph.vertices + 1))
        self._spans = list(pairwise(starts.tolist()))

    def __getitem__(self, vertex: int) -> list[tuple[int, float]]:
        span = slice(*self._spans[vertex])
        return list(zip(self._targets[span].tolist(), self._weights[span].tolist(), strict=True))

    def weight(self, source: int, target: int) -> float | None:
        start, end = self._spans[source]
        at = start + int(np.searchsorted(self._targets[start:end], target))
        return self._weights.item(at) if at < end and self._targets[at] == target else None


def distances(lists: Lists, source: int) -> dict[int, float]:
    settled: dict[int, float] = {}
    best: dict[int, float] = {}
    heap: list[tuple[float, int]] = [(0, source)]
    while heap:
        distance, vertex = heapq.heappop(heap)
        if vertex in settled:
            continue
        settled[vertex] = distance
        for target, weight in lists[vertex]:
            if weight < math.inf and (target not in best or distance + weight < best[target]):
                best[target] = distance + weight
                heapq.heappush(heap, (distance + weight, target))
    return settled


def depths(lists: Lists, source: int) -> dict[int, float]:
    found: dict[int, float] = {source: 0}
    waiting = deque([source])
    while waiting:
        vertex = waiting.popleft()
        for target, _ in lists[vertex]:
            if target not in found:
                found[target] = found[vertex] + 1
                waiting.append(target)
    return found


def preorder(lists: Lists, source: int) -> dict[int, float]:
    found: dict[int, float] = {source: 0}
    stack = [iter(lists[source])]
    while stack:
        target = next((target for target, _ in stack[-1] if target not in found), None)
        if target is None:
            stack.pop()
        else:
            found[target] = len(found)
            stack.append(iter(lists[target]))
    return found


REFERENCES = {"sssp": distances, "bfs": depths, "dfs": preorder}
