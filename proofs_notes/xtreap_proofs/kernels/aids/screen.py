"""For the contracts of `kernels.screen`."""

from xtreap_proofs.kernels.aid import Aid, Fact, Loop
from xtreap_proofs.kernels.aids.table import XOR_OF_HALF_WORDS

pattern = Aid(
    facts=[XOR_OF_HALF_WORDS],
)

mark = Aid(
    loops=[Loop("accesses <= 3 * turns and done(cells, at)")],
    facts=[
        XOR_OF_HALF_WORDS,
        Fact(
            "a b c", "a & c != c and b != c or (a | b) & c == c", "a | b, a & c\na | b, (a | b) & c"
        ),
        Fact("a b", "a != b or a & b == a", "a & b"),
    ],
)

locate = Aid(
    loops=[Loop("accesses == 2 * turns and unchanged(cells, old, at, end) and located(cells, at)")],
)

sift = Aid(
    loops=[Loop("out == out_0 + passing(at) and accesses <= 3 * turns and sifted(cells, at)")],
)

confirm = Aid(
    loops=[Loop("done(cells, at, count)")],
)
