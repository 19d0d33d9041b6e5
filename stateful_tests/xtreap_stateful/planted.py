"""The faults that can be planted in our queue and in our repository tree, by name."""

from xtreap_stateful.queue.planted import FAULTS
from xtreap_stateful.repository.planted import TREE_FAULTS

__all__ = ["FAULTS", "TREE_FAULTS"]
