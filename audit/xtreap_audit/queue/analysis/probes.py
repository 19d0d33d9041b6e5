"""The prices of random accesses, in cells: the head's index, and the record of retired keys.

They hold on average and not for each access. So their two accounts are drawn on by the transfers
made, where every other is drawn on by contracts.
"""

from typing import Final

from xtreap.structure.geometry import Geometry
from xtreap_audit.costs.amounts import ceil_div
from xtreap_audit.queue.analysis.contracts import Contracts, head_slots

# Linear probing reads 5 slots on average at a load of 2/3, and 8.5 at 3/4.
PROBE_SLOTS: Final = 9


class Probes:
    """A head that takes half of the cache at most pays `reload` for each load, and `displacing`
    for each cell of the record's work. A larger one pays for each access to its index.

    `indexing` is the price of an update under the head's limit, and `asking` that of a kill or of
    a search for the least.
    """

    def __init__(self, geometry: Geometry, contracts: Contracts) -> None:
        self._lam, self._contracts = int(geometry.lam), contracts
        self._probe = probe = PROBE_SLOTS + contracts.pad
        # Its log, kills, heap and table, and the end of the log of retired keys.
        cells = 3 * geometry.head + head_slots(geometry.head) + 5 * contracts.pad + contracts.block
        self.reload = self.displacing = self.indexing = self.asking = 0
        if contracts.fits(2 * cells, 0):
            self.reload = 2 * cells
            self.displacing = ceil_div(self.reload, contracts.memory - cells)
        else:
            # The table doubles, so on average it is built twice. The element is popped once.
            entering = 2 * probe + contracts.block + contracts.heap_step(geometry.head)
            self.indexing = 3 * entering
            self.asking = 4 * probe + 6 * contracts.block

    def record(self, retired: int, indexed: bool) -> tuple[int, int]:
        """What the record costs for each of that many keys, and for one look-up."""
        contracts, probe = self._contracts, self._probe
        if not indexed:
            return 0, 0
        tables = (3 * retired // self._lam).bit_length()
        # A table has 1.5 slots for a key, and the doublings of the first one have 6 in all.
        joining = contracts.rehash(8 + 2 * tables) - contracts.rehash(0) // 2
        return 3 + 2 * probe + joining, 2 * probe + tables * contracts.block
