"""A run on someone else's queue is many traces in one process of the target."""

import math
import time
from contextlib import closing
from dataclasses import replace
from random import Random

from xtreap_stateful.conformance.calls import EXTRAS, Question, Reset
from xtreap_stateful.conformance.finding import Misbehaviour
from xtreap_stateful.conformance.generate import Generator, plans
from xtreap_stateful.conformance.mirror import TargetMirror
from xtreap_stateful.conformance.subject import TargetSubject
from xtreap_stateful.conformance.target import Program
from xtreap_stateful.core.campaign import Outcome
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.failure import Failure


def run(subject: TargetSubject, seed: int, index: int, seconds: float = math.inf) -> Outcome:
    """The seed, the index and the target's answers decide the run. `seconds` may cut it short."""
    outcome = Outcome(runs=1)
    with closing(subject.mirror(outcome.census)) as mirror:
        try:
            _play(mirror, Random(f"{seed}/{index}"), index, time.monotonic() + seconds)
        except Misbehaviour as error:
            finding = mirror.explain(error)
            assert finding is not None
            fitted = replace(subject, contract=mirror.contract)
            outcome.failure = Failure(fitted, tuple(mirror.history), finding)
    return outcome


def _play(mirror: TargetMirror, random: Random, index: int, deadline: float) -> None:
    for plan in plans(random, index):
        if mirror.history:
            mirror.play(Reset())
        for call in Generator(random, mirror.spec, plan).calls():
            mirror.play(call)
            # A run ends only at an answer, so every operation counted was done.
            if isinstance(call, Question) and time.monotonic() > deadline:
                return


def unexercised(subject: TargetSubject, census: Census) -> list[str]:
    """Lines that say what a pass says nothing about."""
    contract = subject.contract
    program = isinstance(subject.target, Program)
    idle = [name for name in (EXTRAS if program else census.methods) if not census.methods[name]]
    extras = [name for name in EXTRAS if name in idle and name not in contract.also]
    lines = []
    if extras:
        title = "not exercised, if the program has them" if program else "not exercised"
        advice = "see --also" if program else f"use --also {','.join([*contract.also, *extras])}"
        lines.append(f"{title}: {', '.join(extras)} ({advice})")
    if unreached := [name for name in idle if name in contract.methods]:
        lines.append(f"not exercised, for lack of time or of keys: {', '.join(unreached)}")
    if others := [name for name in idle if name not in (*extras, *unreached)]:
        lines.append(f"never called directly: {', '.join(others)}")
    return lines
