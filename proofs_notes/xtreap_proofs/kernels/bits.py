"""Decides a claim about integers on bit-vectors, where the bit operations have their meaning."""

from typing import Final

import z3

from xtreap_proofs.kernels import terms
from xtreap_proofs.kernels.source import Refused
from xtreap_proofs.kernels.terms import Term
from xtreap_proofs.smt import SOLVER_STEPS

_ON_BITS: Final = {
    **{"+": "bvadd", "-": "bvsub", "*": "bvmul", "<": "bvslt", "<=": "bvsle", "mod": "bvsmod"},
    **{"bit_and": "bvand", "bit_or": "bvor", "bit_xor": "bvxor"},
    **{each: each for each in ("and", "or", "not", "=>", "=", "ite", "true", "false")},
}


def on_bits(claim: Term, variables: list[Term]) -> str:
    """The claim's negation, on vectors so wide that nothing wraps."""
    width = max(map(_width, claim.walk()))

    def text(term: Term) -> str:
        if term.number is not None:
            return f"(_ bv{term.number % 2**width} {width})"
        if term in variables:
            return f"((_ sign_extend {width - 64}) {term.text})"
        parts, zero = [text(each) for each in term.parts], text(terms.ZERO)
        divisor = (term.parts[-1].number or 0) if term.head in ("div", "mod") else 0
        if divisor.bit_count() == 1 and term.head == "div":
            return f"(bvashr {parts[0]} {text(terms.number(divisor.bit_length() - 1))})"
        if divisor.bit_count() == 1:
            return f"(bvand {parts[0]} {text(terms.number(divisor - 1))})"
        if term.head in ("shift_left", "shift_right"):
            places = f"(bvand {parts[1]} {text(terms.number(63))})"
            return f"({'bvshl' if term.head == 'shift_left' else 'bvashr'} {parts[0]} {places})"
        if term.head == "is_float_sum":
            one, other, total = (f"((_ to_fp 11 53) ((_ extract 63 0) {each}))" for each in parts)
            return f"(= (fp.add RNE {one} {other}) {total})"
        if term.head == "lowest_bit":
            return f"(bvand {parts[0]} (bvneg {parts[0]}))"
        if term.head == "bit_length":
            length = zero
            for bits in range(_width(term.parts[0])):
                least = text(terms.number(1 << bits))
                length = f"(ite (bvuge size {least}) {text(terms.number(bits + 1))} {length})"
            size = f"(ite (bvslt {parts[0]} {zero}) (bvneg {parts[0]}) {parts[0]})"
            return f"(let ((size {size})) {length})"
        if term.head not in _ON_BITS:
            raise Refused(f"{term.head} cannot be proved of on bits")
        return f"({_ON_BITS[term.head]} {' '.join(parts)})" if parts else term.text

    declared = "".join(f"(declare-const {each.text} (_ BitVec 64))" for each in variables)
    return f"{declared}(assert (not {text(claim)}))"


def _width(term: Term) -> int:
    """Enough bits for its value, with the sign."""
    if term.number is not None:
        return term.number.bit_length() + 1
    if term.sort == terms.BOOL or not term.parts:
        return 64
    widths = [_width(each) for each in term.parts if each.sort == terms.INT]
    if term.head == "shift_left":
        return widths[0] + 63
    return (
        sum(widths) if term.head == "*" else max(widths) + (term.head in ("+", "-", "lowest_bit"))
    )


def valid_on_bits(claim: Term) -> bool:
    """For all words in place of its unknowns, which the claim must assume to be words."""
    unknowns = [each for each in claim.walk() if "!" in each.head and not each.parts]
    solver = z3.SolverFor("QF_FPBV", z3.Context())
    solver.set(rlimit=10 * SOLVER_STEPS)
    solver.from_string(on_bits(claim, list(dict.fromkeys(unknowns))))
    return bool(solver.check() == z3.unsat)
