"""Walks every path of a contract with CrossHair's engine, and decides what that shows.

The engine is driven directly because its `check` command drops paths silently: where a callee
breaks its own contract, a precondition raises, or a value is of an unsupported kind. Here only
`assume` drops a path, and every other one is counted and replayed on plain integers. There each
call of a kernel is also held against the contract that Z3 proves.
"""

import inspect
from collections.abc import Callable
from functools import partial
from itertools import product
from types import CodeType
from typing import Final

import crosshair.core_and_libs  # noqa: F401  (registers the symbolic builtins)
from crosshair.core import PathOutcome, explore_loop
from crosshair.options import DEFAULT_OPTIONS
from crosshair.statespace import CallAnalysis, RootNode, StateSpace, VerificationStatus
from crosshair.tracers import ResumedTracing
from crosshair.util import IgnoreAttempt

from xtreap_proofs.kernels.trial import watching
from xtreap_proofs.outcome import Finding, Task, Verdict, claim_of, describe
from xtreap_proofs.smt import SOLVER_STEPS
from xtreap_proofs.symbolic.contract import ANY_HASH, Contract, Sizes, all_contracts
from xtreap_proofs.symbolic.inputs import Concrete, Symbolic, Unmet

# Budgets count paths, solver steps and CPU time, so the machine's load changes no verdict.
MAX_PATHS: Final = 200_000
PATH_CPU_SECONDS: Final = 60.0
CPU_SECONDS: Final = (120.0, 3600.0)  # for one tuple of sizes: (by default, deep)


class _Walk:
    """The paths of one contract at one tuple of sizes."""

    def __init__(self, body: Callable[..., None], sizes: Sizes) -> None:
        self.body = body
        self.sizes = sizes
        self.witnesses: list[list[int]] = []
        self.failure: list[int] | None = None
        self.error = ""
        self.complete = False

    def run(self, max_paths: int, cpu_seconds: float) -> None:
        options = DEFAULT_OPTIONS.overlay(
            analysis_kind=(),
            max_iterations=max_paths,
            max_uninteresting_iterations=0,
            per_condition_timeout=cpu_seconds,
            per_path_timeout=PATH_CPU_SECONDS,
        )
        result = explore_loop(options, RootNode(), self._path)
        status = result.top_analysis and result.top_analysis.verification_status
        self.complete = result.exhausted and status == VerificationStatus.CONFIRMED

    def _path(self, space: StateSpace) -> PathOutcome:
        space.solver.set_timeout(2**32 - 1)  # It is in wall time; this value switches it off.
        space.solver.set_rlimit(SOLVER_STEPS)
        given = Symbolic(space)
        try:
            with ResumedTracing():
                self.body(given, *self.sizes)
        except IgnoreAttempt:
            if given.excluded:
                raise
            return PathOutcome(CallAnalysis(VerificationStatus.UNKNOWN))
        except Exception as error:
            self.failure, self.error = given.witness(), type(error).__name__
            return PathOutcome(CallAnalysis(VerificationStatus.REFUTED), breakout=True)
        self.witnesses.append(given.witness())
        return PathOutcome(CallAnalysis(VerificationStatus.CONFIRMED))

    def objection(self) -> Finding | None:
        """Replay each path without CrossHair. Only a failure seen there counts as a refutation."""
        for values in self.witnesses if self.failure is None else [self.failure]:
            where = f"sizes {self.sizes}, inputs {values}"
            try:
                self.body(Concrete(values), *self.sizes)
            except Unmet as error:
                return Finding(Verdict.UNDECIDED, f"bad witness, {where}: {error}")
            except Exception as error:
                return Finding(Verdict.REFUTED, f"{describe(error)}; {where}")
        if self.failure is not None:
            return Finding(Verdict.UNDECIDED, f"{self.error} on symbolic values only; {where}")
        if not self.witnesses:
            return Finding(Verdict.UNDECIDED, f"no input met the precondition at {self.sizes}")
        return None


def check(contract: Contract, deep: bool = False, max_paths: int = MAX_PATHS) -> Finding:
    called: set[CodeType] = set()
    paths = 0
    for sizes in _sizes(contract, deep):
        walk = _Walk(contract.body, sizes)
        walk.run(contract.search[deep] if contract.search else max_paths, CPU_SECONDS[deep])
        # The kernels' own statements name the shipped hash.
        with watching(called, trials=contract.note != ANY_HASH):
            objection = walk.objection()
        if objection:
            return objection
        paths += len(walk.witnesses)
        if not walk.complete and not contract.search:
            detail = f"not exhausted at sizes {sizes}, after {len(walk.witnesses)} paths"
            return Finding(Verdict.UNDECIDED, detail)
    idle = [each.__qualname__ for each in contract.subjects if each.__code__ not in called]
    if idle or not paths:
        return Finding(Verdict.UNDECIDED, f"never ran {', '.join(idle) or 'a path'}")
    return Finding(Verdict.SEARCHED if contract.search else Verdict.CONFIRMED, f"{paths} paths")


def tasks(deep: bool) -> list[Task]:
    return [
        Task(
            contract.name,
            claim_of(contract.body),
            "crosshair",
            _scope(contract, deep),
            partial(check, contract, deep),
            binding=contract.search is None,
        )
        for contract in all_contracts()
    ]


def _sizes(contract: Contract, deep: bool) -> list[Sizes]:
    return list(dict.fromkeys(contract.sizes + (contract.deep if deep else ())))


def _scope(contract: Contract, deep: bool) -> str:
    names = list(inspect.signature(contract.body).parameters)[1:]
    sizes = _in_words(names, sorted(_sizes(contract, deep))) if names else "all values"
    return "; ".join(filter(None, [sizes, contract.note]))


def _in_words(names: list[str], sizes: list[Sizes]) -> str:
    spans = [range(min(column), max(column) + 1) for column in zip(*sizes, strict=True)]
    if sizes != list(product(*spans)):
        return f"({', '.join(names)}) = " + " ".join(
            str(each).replace(" ", "").replace(",)", ")") for each in sizes
        )
    return ", ".join(
        f"{name} = {span[0]}" + (f" to {span[-1]}" if len(span) > 1 else "")
        for name, span in zip(names, spans, strict=True)
    )
