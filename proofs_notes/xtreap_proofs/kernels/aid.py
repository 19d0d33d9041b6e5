"""The form of what helps the solver to a proof: invariants, hints and facts.

All are text in the words of the kernel's contract, one statement a line. A variable of the kernel
has its current value, `NAME_0` is a parameter's value at the call, and `accesses` counts the loads
and stores so far.

A *hint* is proved and then used. `by_induction(all(P for x in range(...)), y)` proves P from its
instances below x, of which the one at y is pointed out to the solver.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Final, Literal

from xtreap.kernels.contracts.contract import Kernel, names_in, namesake

_AIDS: Final = f"{__package__}.aids"


@dataclass(frozen=True)
class Loop:
    """What holds each time that a loop is about to test its condition.

    `turns` counts its finished turns, and `outer` those of the loop around it. `before(x)` is x as
    it was when the loop was reached. Each turn of a `while` lowers `decreases`, which is not
    negative. `hints` hold at the end of a turn, where `previous(x)` is x as it was at its start.
    """

    invariants: str
    decreases: str = ""
    hints: str = ""


@dataclass(frozen=True)
class Fact:
    """A statement about all 64-bit values of some `variables`. It is proved before it is used.

    It is proved on bit-vectors or on integers, once for each value from 0 to 63 of the variable
    `cases` if there is one. It is used wherever the terms on a line of `triggers` occur, or where
    a hint calls it by name, with values for its variables.
    """

    variables: str
    statement: str
    triggers: str = ""
    on: Literal["bits", "integers"] = "bits"
    cases: str = ""


@dataclass(frozen=True)
class Aid:
    """`loops` are in the order of the source. `hints` hold at the call, `final_hints` at each
    return, and `summaries` ahead of each statement whose text has the key; there they replace
    all that the path has learnt with quantifiers. With `on_bits` the conditions are proved on
    bit-vectors, which suits a kernel without cells or loops.

    `topics` serve a kernel of which much is known. Of the statements with quantifiers whose text
    has a key, only the latest is used, and only for conditions whose text has the key or one of
    its words. A text with several keys counts for the last. A condition then also gets only the
    laws of the sums that it has.
    """

    loops: Sequence[Loop] = ()
    facts: Sequence[Fact] = ()
    hints: str = ""
    final_hints: str = ""
    summaries: Mapping[str, str] = field(default_factory=dict)
    on_bits: bool = False
    deep: str = ""  # More that holds at each return, which is slow to prove.
    compares_sums: bool = False  # Equal summands, in two memories, give equal sums.
    topics: Mapping[str, Sequence[str]] = field(default_factory=dict)


def aid_for(kernel: Kernel) -> Aid:
    found = namesake(kernel, _AIDS)
    return found if isinstance(found, Aid) else Aid()


def aid_names() -> dict[str, object]:
    return names_in(_AIDS, but=Aid)
