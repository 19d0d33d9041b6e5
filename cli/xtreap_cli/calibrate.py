"""`xtreap calibrate`: does the auditor flag costly faults, and does it raise no false alarm?"""

import argparse
import random
from typing import Final

from xtreap_audit.queue.calibration import machine
from xtreap_audit.queue.calibration.trial import DEARER, Trial
from xtreap_audit.queue.parameters import Wishes
from xtreap_audit.suite import UPDATES
from xtreap_audit.workloads.catalog import AUDITED
from xtreap_cli.common import HOLDS, UNDECIDED, VIOLATION, positive_int
from xtreap_stateful.core.seeded import without_harvested_constants

FLAGGED: Final = 0.95


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "what",
        choices=("faults", "alarms"),
        help="plant generated cost faults, or hunt for a false alarm with the cost machine",
    )
    add(
        "--runs",
        type=positive_int,
        metavar="N",
        help="a random sample of the faults (default: all), or the machine's runs (default: 200)",
    )
    add("--seed", type=int, default=0, metavar="N", help="(default: %(default)s)")


def run(arguments: argparse.Namespace) -> int:
    return (_faults if arguments.what == "faults" else _alarms)(arguments.runs, arguments.seed)


def _faults(sample: int | None, seed: int) -> int:
    trial = Trial(Wishes().choose(UPDATES), UPDATES, seed, list(AUDITED))
    faults = trial.faults()
    faults = random.Random(seed).sample(faults, min(sample or len(faults), len(faults)))
    outcomes = []
    for number, fault in enumerate(faults, 1):
        outcomes.append(trial.judge(fault))
        print(f"{number}/{len(faults)} {outcomes[-1]}", flush=True)
    dearer = [outcome for outcome in outcomes if outcome.dearer]
    broken = sum(outcome.broken for outcome in outcomes)
    flagged = sum(bool(outcome.flagged) for outcome in dearer)
    print(
        f"Of {len(faults)} faults, {broken} break the queue and {len(dearer)} make a workload "
        f"{DEARER} times dearer. The audit fails {flagged} of the dearer ones."
    )
    return UNDECIDED if not dearer else HOLDS if flagged >= FLAGGED * len(dearer) else VIOLATION


def _alarms(runs: int | None, seed: int) -> int:
    try:
        with without_harvested_constants():
            tally = machine.campaign(runs or 200, seed)
    except AssertionError as alarm:
        print(f"a lemma failed: {alarm}", *getattr(alarm, "__notes__", ()), sep="\n")
        return VIOLATION
    for name, share in sorted(tally.closest.items()):
        print(f"{name}: at most {share:.0%} of its limit")
    print(f"No lemma failed in {tally.runs:,} runs of {tally.operations:,} operations in all.")
    return HOLDS
