"""Batched-Insert."""

from typing import Final

from xtreap_proofs.errata import judges, loading, repaired
from xtreap_proofs.errata.entry import Erratum, Fault, Kind, Trial
from xtreap_proofs.errata.picture import Buffer, Picture, Subtreap, each, held, one_subtreap
from xtreap_proofs.errata.printed import insertion
from xtreap_spec.snapshot import BUFFER_NAMES


def _level_is_full(picture: Picture) -> bool:
    """At x = 16 the one subtreap cannot take the array, and there may be no second."""
    return judges.legal(picture) and len(held(picture.upper) + picture.array.elements) > picture.x


def _has_subtreaps_below(position: int) -> bool:
    return position < len(loading.column(loading.load(Picture()).treap)[1])


def _recurses(position: int, recursive: bool) -> Fault:
    return None if recursive else f"the {BUFFER_NAMES[position]} buffer is taken for a base case"


ENDLESS_LOOP: Final = Trial(
    title="two elements are inserted at x = 16",
    given=Picture(upper=one_subtreap(), array=Buffer(each(1, 2))),
    control=Picture(upper=one_subtreap(), array=Buffer(each(1))),
    printed=insertion.insert,
    repaired=repaired.insert,
    judge=judges.nothing_is_lost,
    admits=judges.legal,
)
_TWO_RANGES: Final = Picture(64, upper=(Subtreap(), Subtreap(least_key=7)), array=Buffer(each(6)))
FRONT_BY_RANGE: Final = Trial(
    title="x = 64, a key range starts at 7, front 1 2 3 4 5 7, and 6 is inserted",
    given=_TWO_RANGES._replace(top=Buffer(each(1, 2, 3, 4, 5, 7))),
    control=_TWO_RANGES._replace(top=Buffer(each(1, 2, 3, 4, 5), each(7))),
    printed=insertion.insert_while_more_than,
    repaired=repaired.insert,
    judge=judges.fronts_are_smaller,
    admits=judges.legal,
)
_FULL_LEVEL: Final = Picture(
    upper=one_subtreap(each(*range(2, 10)), each(*range(10, 18))), array=Buffer(each(18))
)
FRONT_EMPTIED: Final = Trial(
    title="front 1 over a full level, which is given one more element",
    given=_FULL_LEVEL._replace(top=Buffer(each(1))),
    control=_FULL_LEVEL._replace(top=Buffer(rear=each(1))),
    printed=insertion.flush_level,
    repaired=repaired.insert_into_level,
    judge=judges.front_is_not_left_short,
    admits=_level_is_full,
)
MIDDLE_AS_BASE_CASE: Final[Trial[int, bool]] = Trial(
    title="the middle buffer at x = 16",
    given=BUFFER_NAMES.index("middle"),
    control=BUFFER_NAMES.index("top"),
    printed=lambda position: insertion.is_recursive(16, position),
    repaired=_has_subtreaps_below,
    judge=_recurses,
)

ENTRIES: Final = (
    Erratum(
        6,
        "Batched-Insert, step 1.2",
        Kind.SLIP,
        'The loop must run while a range holds "more than", not "at most".',
        (ENDLESS_LOOP,),
    ),
    Erratum(
        22,
        "Batched-Insert, step 1.2.1",
        Kind.FALSE_CLAIM,
        "Moving front elements down, one key range at a time, breaks Invariant 3.",
        (FRONT_BY_RANGE,),
    ),
    Erratum(
        23,
        "Batched-Insert, step 1.2.4; Lemma 5",
        Kind.OMISSION,
        "An insert empties a front, and the proof leaves out the potential that this adds.",
        (FRONT_EMPTIED,),
    ),
    Erratum(
        24,
        "Batched-Insert, steps 1, 2",
        Kind.SLIP,
        "The term c|b| sends a middle buffer's batch to a base case that is not there.",
        (MIDDLE_AS_BASE_CASE,),
    ),
)
