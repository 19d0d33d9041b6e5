"""Decides a kernel's verdict, and lists the kernels for `xtreap prove`."""

import pkgutil
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from textwrap import dedent

from xtreap import kernels
from xtreap.kernels import contracts
from xtreap.kernels.cells import KERNELS
from xtreap.kernels.contracts.contract import Contract, Kernel, contract_of
from xtreap_proofs.kernels import facts, solver, terms
from xtreap_proofs.kernels.aid import aid_for
from xtreap_proofs.kernels.focus import focus
from xtreap_proofs.kernels.path import Path
from xtreap_proofs.kernels.promise import MEMORY, Promise, signature
from xtreap_proofs.kernels.source import Refused
from xtreap_proofs.kernels.statements import Statements
from xtreap_proofs.kernels.sums import compare_sums
from xtreap_proofs.kernels.theory import Theory, are_words
from xtreap_proofs.kernels.trial import trial
from xtreap_proofs.outcome import Finding, Task, Verdict, claim_of, describe

# The objection to each theory that this process has put to Z3, by its whole text.
_ANSWERED: dict[object, str | None] = {}


def generate(kernel: Kernel, deep: bool = False) -> Theory:
    """All that must be valid for the kernel to keep its contract."""
    theory, aid = Theory(), aid_for(kernel)
    if deep and aid.deep:
        aid = replace(aid, final_hints=f"{dedent(aid.final_hints)}\n{aid.deep}")
    if aid.on_bits and aid.loops:
        raise Refused("a loop cannot be proved on bits")
    memory, at = theory.memory(), theory.variable("at")
    shapes = signature(kernel)[0].items()
    arguments = [
        memory if each == MEMORY else theory.any_value(name, each) for name, each in shapes
    ]
    promise = Promise(theory, kernel, arguments)
    theory.on_bits = aid.on_bits
    entry, cell = Path(theory, kernel, promise, memory), memory.read(at)
    at_home = terms.equal(cell.origin, at)
    entry.assume(terms.quantified("forall", [at], at_home, [(memory.slot(at),)]))
    for given in [*map(are_words, arguments), *(claim for _, claim in promise.requires())]:
        entry.assume(given)
    Statements(kernel, aid, entry).run()
    if aid.compares_sums:
        compare_sums(theory)
    said = {term for each in theory.obligations for term in (*each.facts, each.goal)}
    heads = {part.head for term in (*said, *theory.axioms) for part in term.walk()}
    used = [
        fact for fact in facts.COMMON if facts.triggers(fact, promise.logic)[0][0].head in heads
    ]
    used += aid.facts
    theory.axioms += [facts.axiom(fact, promise.logic) for fact in used]
    theory.facts += [] if theory.on_bits else used
    if aid.topics:
        focus(theory, aid.topics)
    return theory


def objections(theory: Theory) -> Iterator[str]:
    yield from (
        f"not shown: the fact `{fact.statement}`"
        for fact in theory.facts
        if not facts.is_true(fact)
    )
    session = solver.Session(theory)
    for obligation in theory.obligations:
        if solver.successful_attempt(theory, session, obligation) is None:
            yield f"not shown: {obligation.what}"
    for place, paths in theory.places.items():
        if all(session.follows(each, terms.FALSE, solver.DOUBT_STEPS) for each in paths):
            yield f"the assumptions contradict each other at {place}"


def prove(kernel: Kernel, deep: bool = False, callers: tuple[Kernel, ...] = ()) -> Finding:
    """Proved only if every kernel that it calls is."""
    contract = contract_of(kernel)
    if contract is None:
        return Finding(Verdict.UNDECIDED, "it has no contract")
    try:
        if kernel in callers:
            raise Refused("recursion")
        theory = generate(kernel, deep)
    except Refused as error:
        return Finding(Verdict.UNDECIDED, f"refused: {error}")
    question = (*theory.declarations, *theory.axioms, *theory.obligations, *theory.facts)
    if question not in _ANSWERED:
        _ANSWERED[question] = next(objections(theory), None)
    if objection := _ANSWERED[question]:
        return Finding(Verdict.UNDECIDED, objection)
    for callee in dict.fromkeys(theory.callees):
        finding = prove(callee, False, (*callers, kernel))
        if finding.verdict is not Verdict.PROVED:
            return Finding(Verdict.UNDECIDED, f"it rests on {name_of(callee)}: {finding.detail}")
    try:
        trial(kernel, contract, dict(enumerate(contract.example[0])), contract.example[1])
    except Exception as error:
        return Finding(Verdict.UNDECIDED, f"its example fails: {describe(error)}")
    return Finding(Verdict.PROVED, f"{len(theory.obligations)} conditions")


def name_of(kernel: Kernel) -> str:
    return f"kernel.{kernel.__module__.rpartition('.')[2]}.{kernel.__name__}"


def all_kernels() -> list[Kernel]:
    for module in pkgutil.iter_modules(kernels.__path__):
        import_module(f"{kernels.__name__}.{module.name}")
    shipped = [each for each in KERNELS if each.__module__.startswith(f"{kernels.__name__}.")]
    return sorted(shipped, key=lambda each: each.__module__)


def scope(kernel: Kernel, contract: Contract, deep: bool) -> str:
    parts = [
        "all lengths and 64-bit values that meet the precondition",
        "the result, no overflow, termination",
    ]
    if contract.reads or contract.writes:
        parts += [
            f"stores only in {contract.writes}" if contract.writes else "no store",
            "loads only in the ranges of its contract",
            f"at most {contract.accesses} accesses"
            if contract.accesses
            else "accesses not counted",
        ]
    parts += filter(None, [aid_for(kernel).deep if deep else ""])
    home = kernel.__module__.replace(kernels.__name__, contracts.__name__)
    return " ".join("; ".join([*parts, f"as stated in {home}"]).split())


def tasks(deep: bool) -> list[Task]:
    return [
        Task(
            name_of(kernel),
            contract.claim if contract else claim_of(kernel),
            "z3",
            scope(kernel, contract, deep) if contract else "nothing",
            partial(prove, kernel, deep),
        )
        for kernel in all_kernels()
        for contract in [contract_of(kernel)]
    ]
