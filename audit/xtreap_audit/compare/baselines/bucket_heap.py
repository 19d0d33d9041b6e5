"""The cache-oblivious bucket heap of Brodal, Fagerberg, Meyer and Zeh.

A chain of levels whose buckets and signal buffers grow geometrically. Every operation takes
O((1/B) log₂(N/B)) amortized transfers.
"""

from xtreap.kernels.cells import INT_MAX, INT_MIN
from xtreap.memory.base import Memory
from xtreap_audit.compare.baselines.node import Plan
from xtreap_audit.compare.baselines.root import SignalQueue


class BucketHeap(SignalQueue):
    """The first level has a bucket of `size` and logs `log` signals; the second buffers `signals`.

    Each further bucket and buffer is `growth` times the one before.
    """

    def __init__(
        self, memory: Memory, size: int, log: int, signals: int, growth: int, in_place: bool
    ) -> None:
        root = Plan(INT_MIN, INT_MAX, size, log, in_place, appends=False)

        def branch(plan: Plan) -> list[Plan]:
            buffered = signals if plan is root else growth * plan.signals
            return [plan._replace(size=growth * plan.size, signals=buffered)]

        super().__init__(memory, root, branch)
