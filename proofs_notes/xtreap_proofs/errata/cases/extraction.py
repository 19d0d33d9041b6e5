"""Resolve, the base case, Flush-Up and Batched-ExtractMin."""

from typing import Final

from xtreap_proofs.errata import judges, repaired
from xtreap_proofs.errata.entry import Erratum, Kind, Trial
from xtreap_proofs.errata.picture import BASE_X, Buffer, Picture, each, one_subtreap
from xtreap_proofs.errata.printed import buffers, extraction
from xtreap_spec.rep import Element


def _has_front(picture: Picture) -> bool:
    """Then erratum 1 plays no part."""
    return judges.legal(picture) and bool(picture.top.front)


EMPTY_FRONT: Final = Trial(
    title="a base case is given one element and asked for its minimum",
    given=Picture(BASE_X, array=Buffer(each(1))),
    control=Picture(BASE_X, top=Buffer(each(2)), array=Buffer(each(1))),
    printed=buffers.base_insert_and_extract,
    repaired=repaired.insert_and_extract,
    judge=judges.minimum_is_returned,
    admits=judges.legal,
)
OWN_REAR: Final = Trial(
    title="front 1, rear 5, subtreap 9",
    given=Picture(top=Buffer(each(1), each(5)), upper=one_subtreap(each(9))),
    control=Picture(top=Buffer(each(1), each(9)), upper=one_subtreap(each(5))),
    printed=extraction.flush_up,
    repaired=repaired.flush_up,
    judge=judges.fronts_are_smaller,
    admits=_has_front,
)
OWN_REAR_FIRST: Final = Trial(
    title="if step 1 fills the front from the rear: front 1, rear 7 8 9, subtreap 5",
    given=Picture(top=Buffer(each(1), each(7, 8, 9)), upper=one_subtreap(each(5))),
    control=OWN_REAR.given,
    printed=extraction.flush_up_from_a_filled_front,
    repaired=repaired.flush_up,
    judge=judges.fronts_are_smaller,
    admits=judges.legal,
)
NEXT_BUFFER: Final = Trial(
    title="front 1 2, subtreap with front 3 and rear 9, middle front 5",
    given=Picture(
        top=Buffer(each(1, 2)), upper=one_subtreap(each(3), each(9)), middle=Buffer(each(5))
    ),
    control=Picture(
        top=Buffer(each(1, 2)), upper=one_subtreap(each(3), each(4)), middle=Buffer(each(5))
    ),
    printed=extraction.flush_up,
    repaired=repaired.flush_up,
    judge=judges.fronts_are_smaller,
    admits=judges.legal,
)
TIES: Final = Trial(
    title="Flush-Up over five elements of priority 1",
    given=Picture(upper=one_subtreap(rear=tuple(Element(1, key) for key in range(1, 6)))),
    control=Picture(upper=one_subtreap(rear=each(1, 2, 3, 4, 5))),
    printed=extraction.flush_up,
    repaired=repaired.flush_up,
    judge=judges.fronts_are_smaller,
    amended=judges.fronts_come_first,
    admits=judges.legal,
)
APPEND_UNDERCUTS: Final = Trial(
    title="front 2, and 1 is inserted",
    given=EMPTY_FRONT.control,
    control=Picture(BASE_X, top=Buffer(each(1)), array=Buffer(each(2))),
    printed=buffers.base_insert,
    repaired=repaired.insert,
    judge=judges.fronts_are_smaller,
    admits=judges.legal,
)
APPEND_DISORDERS: Final = Trial(
    title="front 1, rear 3, then 2 is inserted and the buffer resolved",
    given=Picture(BASE_X, top=Buffer(each(1), each(3)), array=Buffer(each(2))),
    control=Picture(BASE_X, top=Buffer(each(1), each(2)), array=Buffer(each(3))),
    printed=buffers.base_insert_and_resolve,
    repaired=repaired.insert_and_resolve,
    judge=judges.keys_ascend,
    admits=_has_front,
)
WHOLE_FRONT: Final = Trial(
    title="a front of five elements at x = 16",
    given=Picture(top=Buffer(each(1, 2, 3, 4, 5))),
    control=Picture(top=Buffer(each(1, 2, 3, 4))),
    printed=extraction.batched_extract_min,
    repaired=repaired.extract,
    judge=judges.at_most_a_quarter_is_returned,
    admits=judges.legal,
)
GHOST: Final = Trial(
    title="front 1 2 3 4, subtreap 1:9, and two extractions",
    given=Picture(top=Buffer(each(1, 2, 3, 4)), upper=one_subtreap((Element(9, 1),))),
    control=Picture(top=Buffer(each(1, 2, 3, 4)), upper=one_subtreap(each(9))),
    printed=extraction.extract_twice,
    repaired=repaired.extract_twice,
    judge=judges.no_key_is_returned_twice,
    admits=judges.legal,
)
STALE_COPY: Final = Trial(
    title="front 1 2 3, subtreap 1:4 and 5",
    given=Picture(top=Buffer(each(1, 2, 3)), upper=one_subtreap((Element(4, 1), *each(5)))),
    control=Picture(top=Buffer(each(1, 2, 3)), upper=one_subtreap(each(4, 5))),
    printed=extraction.flush_up,
    repaired=repaired.flush_up,
    judge=judges.front_is_filled,
    admits=judges.legal,
)

ENTRIES: Final = (
    Erratum(1, "Resolve, step 1", Kind.OMISSION, "An empty front is never filled.", (EMPTY_FRONT,)),
    Erratum(
        2,
        "Flush-Up",
        Kind.OMISSION,
        "The buffer's own rear is never compared with what is fetched.",
        (OWN_REAR, OWN_REAR_FIRST),
    ),
    Erratum(
        3,
        "Flush-Up, step 2.3",
        Kind.FALSE_CLAIM,
        "A subtreap may hold larger elements than the next buffer.",
        (NEXT_BUFFER,),
    ),
    Erratum(4, "Invariants 2, 3", Kind.SLIP, "Equal priorities need a tie-break.", (TIES,)),
    Erratum(
        5,
        "Lemma 1",
        Kind.OMISSION,
        "Appending keeps neither Invariant 1 nor Invariant 2.",
        (APPEND_UNDERCUTS, APPEND_DISORDERS),
    ),
    Erratum(
        12,
        "Batched-ExtractMin",
        Kind.SLIP,
        "It limits neither how many elements it returns nor how often a key.",
        (WHOLE_FRONT, GHOST),
    ),
    Erratum(
        25,
        "Flush-Up, steps 2, 3",
        Kind.SLIP,
        "Stale copies count towards a full front.",
        (STALE_COPY,),
    ),
)
