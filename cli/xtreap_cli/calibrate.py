"""`xtreap calibrate`: does the auditor flag costly faults, and does it raise no false alarm?"""

import argparse
import random
from typing import Final

from xtreap_audit.queue.calibration import machine
from xtreap_audit.queue.calibration.trial import DEARER, Trial
from xtreap_audit.queue.parameters import Wishes
from xtreap_audit.suite import UPDATES
from xtreap_audit.workloads.catalog import AUDITED
from xtreap_cli.common import HOLDS, UNDECIDED, VIOLATION, positive_int, progress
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
    if sample and sample < len(faults):
        faults = random.Random(seed).sample(faults, sample)
    outcomes = []
    with progress("planting", " faults") as report:
        for fault in faults:
            outcomes.append(trial.judge(fault))
            report(len(outcomes), len(faults))
    dearer = [outcome for outcome in outcomes if outcome.dearer]
    for name, workload, check, _ in dearer:
        print(f"{name}: {workload} is dearer; " + (f"fails {check}" if check else "NOT FLAGGED"))
    broken = [outcome.fault for outcome in outcomes if outcome.broken]
    print(f"{len(broken)} broke the queue, and are no cost faults: {'; '.join(broken) or '-'}")
    flagged = sum(bool(outcome.flagged) for outcome in dearer)
    print(
        f"Of {len(faults)} faults, {len(dearer)} make a workload {DEARER} times dearer. "
        f"The audit fails {flagged} of those."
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
