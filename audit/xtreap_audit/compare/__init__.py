"""The x-treap's transfers beside those of other queues."""

from xtreap_audit.compare.points import collect, compare, jobs, sweep

__all__ = ["collect", "compare", "jobs", "sweep"]
