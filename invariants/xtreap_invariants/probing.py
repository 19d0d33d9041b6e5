"""What every hash table of `xtreap.kernels.table` keeps."""

from xtreap.kernels.table import FREE, home
from xtreap_spec.snapshot import Cells


def lost_key(slots: Cells) -> int | None:
    """The key of a slot that no probe reaches: a free slot, or the same key, comes before it."""
    size = len(slots)
    bits = size.bit_length() - 1
    cluster: list[int] = []
    # Starting at a free slot keeps whole the cluster that wraps around the end.
    free = next((slot for slot, (state, _) in enumerate(slots) if state == FREE), 0)
    for slot in range(free, free + size):
        state, key = slots[slot % size]
        if state == FREE:
            cluster = []
            continue
        steps = (slot - home(key, bits)) % size
        if steps > len(cluster) or key in cluster[len(cluster) - steps :]:
            return key
        cluster.append(key)
    return None
