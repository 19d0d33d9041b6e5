"""Faults to plant in our queue, to show that its machines catch them."""

from typing import Final

from xtreap_stateful.core.faults import Faults
from xtreap_stateful.queue.planted import kills, outside, treaps

FAULTS: Final = Faults(treaps.FAULTS | kills.FAULTS | outside.FAULTS)
