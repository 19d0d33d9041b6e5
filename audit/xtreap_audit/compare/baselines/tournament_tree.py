"""The cache-aware tournament tree of Kumar and Schwabe.

A binary tree over a fixed range of keys, whose nodes are all of one size. Every operation takes
O((1/B) log₂(K/B)) amortized transfers, where K is the length of the range.
"""

from xtreap.memory.base import Memory
from xtreap_audit.compare.baselines.node import Plan
from xtreap_audit.compare.baselines.root import SignalQueue


class TournamentTree(SignalQueue):
    """Each node has a bucket of `size`. The root logs `log` signals; others buffer `signals`."""

    def __init__(
        self, memory: Memory, keys: range, size: int, log: int, signals: int, in_place: bool
    ) -> None:
        def branch(plan: Plan) -> list[Plan]:
            middle = (plan.first + plan.last) // 2
            child = plan._replace(signals=signals)
            return [child._replace(last=middle), child._replace(first=middle + 1)]

        root = Plan(keys.start, keys.stop - 1, size, log, in_place, appends=True)
        super().__init__(memory, root, branch)
