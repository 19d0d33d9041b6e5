"""Initialize, Split, Flush-Down and the queue. Their preconditions make some inputs long."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Final

from xtreap_proofs.errata import judges, repaired
from xtreap_proofs.errata.entry import Erratum, Fault, Kind, Trial
from xtreap_proofs.errata.picture import BASE_X, Buffer, Picture, each, one_subtreap, show
from xtreap_proofs.errata.printed import bulk, queue
from xtreap_spec.operations import ExtractMin, Update, step
from xtreap_spec.queue import Queue
from xtreap_spec.rep import Element
from xtreap_spec.snapshot import Elements


def _may_initialize(picture: Picture) -> bool:
    count = len(picture.array.elements)
    return judges.legal(picture) and picture.x // 4 <= count <= picture.x**2 // 2


def _may_split(picture: Picture) -> bool:
    return judges.legal(picture) and picture.x**2 // 2 <= len(picture.stored()) <= picture.x**2


def _may_flush_down(picture: Picture) -> bool:
    return judges.legal(picture) and picture.x**2 // 2 <= len(picture.bottom.elements)


def _follows_the_spec(operations: Sequence[Update | ExtractMin], answers: Elements) -> Fault:
    state, due = Queue(), []
    for operation in operations:
        state, answer = step(state, operation)
        due += [answer] if answer else []
    given, right = (" ".join(map(show, elements)) for elements in (answers, due))
    return None if given == right else f"it answers {given} for {right}"


def _one_late_update(count: int, priority: int) -> Sequence[Update | ExtractMin]:
    early = [Update(key, key) for key in range(1, count + 1)]
    return [*early, ExtractMin(), Update(count + 1, priority), *[ExtractMin()] * (count - 1)]


def _from_to(first: int, last: int) -> Elements:
    return each(*range(first, last + 1))


DISCARDED: Final = Trial(
    title="a front array of 81 elements at x = 16",
    given=Picture(array=Buffer(_from_to(1, 81))),
    control=Picture(array=Buffer(_from_to(1, 80))),
    printed=bulk.initialize,
    repaired=repaired.initialize,
    judge=judges.nothing_is_lost,
    admits=_may_initialize,
)
BARE_LEVEL: Final = Trial(
    title="front array 1 2, rear array 3 4",
    given=Picture(array=Buffer(each(1, 2), each(3, 4))),
    control=Picture(array=Buffer(each(1, 2, 3, 4))),
    printed=bulk.initialize,
    repaired=repaired.initialize,
    judge=judges.levels_are_occupied,
    admits=_may_initialize,
)
_HALF_FULL: Final = Picture(lower=one_subtreap(each(2)), bottom=Buffer(rear=_from_to(4, 129)))
OWN_KEYS: Final = Trial(
    title="top front 200:1, lower subtreap 2, bottom rear 4 to 129",
    given=_HALF_FULL._replace(top=Buffer((Element(1, 200),))),
    control=_HALF_FULL._replace(top=Buffer((Element(1, 3),))),
    printed=bulk.split,
    repaired=repaired.split,
    judge=judges.largest_keys_leave,
    admits=_may_split,
)
LARGEST_ABOVE: Final = Trial(
    title="lower subtreap with rear 200, bottom rear 1 to 128",
    given=Picture(lower=one_subtreap(rear=each(200)), bottom=Buffer(rear=_from_to(1, 128))),
    control=Picture(lower=one_subtreap(rear=each(0)), bottom=Buffer(rear=_from_to(1, 128))),
    printed=bulk.flush_down,
    repaired=repaired.flush_down,
    judge=judges.largest_priorities_leave,
    admits=_may_flush_down,
)
LATE_UPDATE: Final = Trial(
    title="updates 1 2 3 4, an extraction, update 5, three extractions",
    given=_one_late_update(4, 5),
    control=_one_late_update(4, 2),
    printed=queue.answers,
    repaired=repaired.answers,
    judge=_follows_the_spec,
)
# The shipped queue has a head before its treaps, so it takes more to reach the second.
LATE_UPDATE_PAST_THE_HEAD: Final = replace(
    LATE_UPDATE,
    title="the same with 8 updates first, so that the shipped queue uses a floor",
    given=_one_late_update(8, 9),
    control=_one_late_update(8, 2),
)
LONG_BATCH: Final = Trial(
    title="x = 16, with 42 in the bottom front and 86 in the bottom rear",
    given=Picture(lower=one_subtreap(each(0)), bottom=Buffer(_from_to(1, 42), _from_to(43, 128))),
    control=Picture(lower=one_subtreap(each(0)), bottom=Buffer(_from_to(1, 43), _from_to(44, 128))),
    printed=queue.hand_on,
    repaired=repaired.hand_on,
    judge=judges.nothing_is_lost,
    admits=_may_flush_down,
)
HANDED_BACK: Final = Trial(
    title="an empty treap with x = 16 gets one element from the next",
    given=Picture(array=Buffer(each(1))),
    control=Picture(BASE_X, array=Buffer(each(1))),
    printed=queue.hand_back,
    repaired=repaired.hand_back,
    judge=judges.levels_are_occupied,
    admits=judges.legal,
)

ENTRIES: Final = (
    Erratum(
        7,
        "Initialize, step 2",
        Kind.SLIP,
        "Its rank moves nothing, so step 7 discards elements.",
        (DISCARDED,),
    ),
    Erratum(
        8,
        "Initialize, step 1",
        Kind.OMISSION,
        "The rear array may end up under an empty level.",
        (BARE_LEVEL,),
    ),
    Erratum(
        9,
        "Split",
        Kind.OMISSION,
        "Each buffer is cut at a key of its own, so the parts' ranges overlap.",
        (OWN_KEYS,),
    ),
    Erratum(
        10,
        "Flush-Down",
        Kind.FALSE_CLAIM,
        "The largest priorities need not be in the bottom buffer.",
        (LARGEST_ABOVE,),
    ),
    Erratum(
        13,
        "Queue, ExtractMin",
        Kind.FALSE_CLAIM,
        "The first treap that is not empty need not have the minimum.",
        (LATE_UPDATE, LATE_UPDATE_PAST_THE_HEAD),
    ),
    Erratum(
        14,
        "Queue, Update",
        Kind.SLIP,
        "Flush-Down may return more than the next treap accepts at a time.",
        (LONG_BATCH,),
    ),
    Erratum(
        32,
        "Queue, ExtractMin",
        Kind.OMISSION,
        "It fills the bottom front of an empty treap, against Invariant 5.",
        (HANDED_BACK,),
    ),
)
