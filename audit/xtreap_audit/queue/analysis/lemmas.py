"""The lemmas on how often a step may come, and on how large a part may be when it does.

They count cells and no transfers, so they have no slack: a step that comes early fails at once.
Every size is taken from the auditor's geometry, and none from the part itself.
"""

from typing import Final

from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import Queue
from xtreap_audit.costs.amounts import Unit
from xtreap_audit.costs.ledger import Ledger
from xtreap_audit.queue.analysis.reach import Plan, plan_at
from xtreap_audit.queue.analysis.steps import Step
from xtreap_audit.queue.places import Where

CELLS: Final = Unit("cells")
LEMMAS: Final = {
    "pace: Flush-Up": "A front loses all that was due to it before its next Flush-Up.",
    "pace: trim": "A front is trimmed only when it has `fill` more than it keeps.",
    "pace: send": "A rear is sent on, or gets a new level, only when it is over its size.",
    "pace: Resolve": "A full level resolves a base case only if the one before lost a third.",
    "pace: shrink": "Only a full level makes room: a quarter of itself, or it overflows.",
    "pace: Split": "A subtreap is split when over its capacity, and followed when over its load.",
    "pace: overflow": "A level overflows only when it is over its capacity.",
    "pace: spread": "A level is spread anew only if its subtreaps are few and loaded, or too many.",
    "pace: refill": "Each refill follows an overflow, or holds a Flush-Up of the buffer below.",
    "pace: spill": "The head is spilled only when it is full, or for a load.",
    "pace: load": "The head is loaded only after a spill, or when what it loaded is gone.",
    "pace: compaction": "The queue is compacted only when its kills are over their share.",
    "size: front": "A front holds at most `fill` more than it keeps.",
    "size: rear": "A rear and its kills are within their size.",
    "size: subtreap": "A subtreap is within its capacity, and a new one within its load.",
    "size: level": "A level is within its capacity.",
    "size: subtreaps": "A level has as many subtreaps as the geometry says.",
    "size: Flush-Up": "A Flush-Up brings what is due; from a level, up to thrice that and a front.",
    "size: head": "The head is within its size, and loads half of that.",
    "size: kills": "The queue's kills are within their share of its elements.",
}


class Lemmas:
    def __init__(self, queue: Queue, geometry: Geometry, ledger: Ledger) -> None:
        self.queue, self.geometry, self.ledger = queue, geometry, ledger

    def _plan(self, step: Step) -> Plan:
        return plan_at(self.geometry, step.place)

    def _hold(self, lemma: str, needed: int, found: int, step: Step) -> None:
        if not self.ledger.undecided:
            gauge = self.ledger.gauge(lemma, LEMMAS[lemma], CELLS)
            gauge.hold(needed, found, Where(self.geometry, step.place))
