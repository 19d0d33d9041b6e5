from itertools import product

from xtreap.memory.plain import PlainMemory
from xtreap.structure.events import Event
from xtreap.structure.head import Head
from xtreap.structure.level import Level
from xtreap.structure.queue import Queue
from xtreap_invariants.capture import capture_queue
from xtreap_proofs import exhaustive
from xtreap_proofs.outcome import Verdict
from xtreap_proofs.symbolic.structures import TINIEST
from xtreap_spec.operations import Delete, ExtractMin, Update
from xtreap_stateful.queue.operations import perform


def test_it_reaches_the_states_that_running_every_sequence_does():
    alphabet = [Update(0, 0), Update(1, 0), Delete(0), Delete(1), ExtractMin()]
    states = {capture_queue(Queue(PlainMemory(), TINIEST))}
    for sequence in product(alphabet, repeat=4):
        queue = Queue(PlainMemory(), TINIEST)
        for operation in sequence:
            perform(queue, operation)
            states.add(capture_queue(queue))
    assert exhaustive.from_empty(2, 1, 4) == (Verdict.CONFIRMED, f"{len(states)} states")


def test_a_lost_kill_is_found_by_a_shortest_sequence(plant):
    plant(Head.kill, "-self.elements.length", "0")
    finding = exhaustive.from_empty(2, 1, 4, reinsert=True)
    assert finding.verdict is Verdict.REFUTED
    assert finding.detail.endswith("by: update 0 0; delete 0")


def test_a_broken_invariant_is_found_before_any_wrong_answer(plant):
    plant(Head.least, "self.seen, self.kills_seen = log.length,", "self.seen, self.kills_seen = 9,")
    finding = exhaustive.from_empty(2, 1, 3)
    assert finding.verdict is Verdict.REFUTED
    assert finding.detail.startswith("Violation")


def test_a_deep_fault_is_found_from_a_deep_state(plant):
    plant(Level.refill, "= below.limit", "= HIGHEST if self.place[1:] else below.limit")
    assert exhaustive.from_empty(2, 1, 4).verdict is Verdict.CONFIRMED
    finding = exhaustive.from_deep(exhaustive.LANDMARKS["refill_in_a_subtreap"], 3)
    assert finding.verdict is Verdict.REFUTED


def test_a_search_that_misses_its_event_is_undecided():
    finding = exhaustive.search([], [ExtractMin()], 2, exhaustive.Landmark(Event.SPLIT))
    assert finding.verdict is Verdict.UNDECIDED
