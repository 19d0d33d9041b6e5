"""Suspected errors in the paper, each confirmed or refuted. Ids are permanent: the code cites them.

`cases` has the entries and their inputs, `printed` the paper's steps, `repaired` and `measured` the
calls into the shipped code, `loading` the way between a picture and a real treap, and
 `judges` what the paper promises.
"""

from typing import Final

from xtreap_proofs.errata.cases import arguments, bulk, extraction, growth, insertion, search, sizes
from xtreap_proofs.errata.entry import Erratum

_PARTS: Final = (arguments, bulk, extraction, growth, insertion, search, sizes)
ERRATA: Final[tuple[Erratum, ...]] = tuple(
    sorted((entry for part in _PARTS for entry in part.ENTRIES), key=lambda entry: entry.id)
)

__all__ = ["ERRATA"]
