"""Mutation testing of impl/ and invariants/, on a copy of the tree. See docs/fuzzing.md."""

import argparse
import json
import math
import shutil
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from random import Random

import trials
from judge import Judge
from mutants import mutants
from scipy.stats import binomtest
from suites import EXTRACTED, ROOT
from tqdm import tqdm

TARGET = 0.95
NOT_COPIED = shutil.ignore_patterns(".*", "build", "dist")


def main():
    options = parse_arguments()
    work = options.work.resolve()
    saved = work / "results.json"
    (resume if options.resume else start)(work)
    trials.warm_up()
    every = list(mutants(work / "tree", options.targets))
    Random(options.seed).shuffle(every)
    chosen = every[: options.sample]
    state = json.loads(saved.read_text())
    results, judge = state["results"], Judge(work / "tree", options.budget, **state)
    due = [m for m in chosen if str(m) not in results or (options.retry and alive(results[str(m)]))]
    end = time.monotonic() + 60 * options.minutes
    with suppress(KeyboardInterrupt):
        for mutant in tqdm(due, unit="mutant", mininterval=1 if sys.stderr.isatty() else 60):
            if time.monotonic() > end:
                break
            results[str(mutant)] = judge(mutant)
            saved.with_suffix(".new").write_text(json.dumps(state, indent=1))
            saved.with_suffix(".new").replace(saved)
    return report({name: results[name] for name in map(str, chosen) if name in results}, len(every))


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("targets", nargs="*", default=["impl", "invariants"], help="files or folders to mutate")
    add("--sample", type=int, metavar="N", help="run a random N of the mutants (default: all)")
    add("--seed", type=int, default=0, help="of the sample")
    add("--minutes", type=float, default=math.inf, help="start no mutant after so many minutes")
    add("--budget", type=float, default=10, help="CPU seconds of tests for each mutant")
    add("--work", type=Path, default=ROOT / "build" / "mutation", help="holds copy and results")
    add("--resume", action="store_true", help="go on with the last copy, but with today's tests")
    add("--retry", action="store_true", help="resume, and run those again that were not killed")
    options = parser.parse_args()
    options.resume |= options.retry
    if options.resume and not (options.work / "results.json").exists():
        parser.error(f"{options.work} has no run to resume")
    for target in options.targets:
        if not (ROOT / target).exists():
            parser.error(f"the project has no {target}")
    return options


def alive(result):
    return result["verdict"] != "killed"


def start(work):
    if (work / "tree").exists():
        if not (work / "results.json").exists():
            sys.exit(f"{work / 'tree'} is in the way, and is not from a mutation run")
        shutil.rmtree(work / "tree")
    work.mkdir(parents=True, exist_ok=True)
    (work / "results.json").write_text(json.dumps({"results": {}, "costs": {}, "sound": {}}))
    shutil.copytree(ROOT, work / "tree", ignore=NOT_COPIED)
    if (ROOT / EXTRACTED).is_dir():
        shutil.copytree(ROOT / EXTRACTED, work / "tree" / EXTRACTED)
    else:
        print("The tie to the Coq model is left out; `make theorems` builds it.", file=sys.stderr)
    if (ROOT.parent / "shared").is_dir() and not (work / "shared").exists():
        (work / "shared").symlink_to(ROOT.parent / "shared")  # The tests' public data.


def resume(work):
    for original in (work / "tree").rglob("*.original"):  # Left by a run that was killed.
        original.replace(original.with_suffix(".py"))
    shutil.copytree(ROOT / "tests", work / "tree" / "tests", dirs_exist_ok=True)
    for path in ROOT.glob("stateful_tests/test_*.py"):
        shutil.copy2(path, work / "tree" / "stateful_tests")


def report(results, population):
    for name, result in sorted(results.items()):
        if alive(result):
            print(f"{result['verdict']}: {name}\n  - {result['was']}\n  + {result['now']}")
    verdicts = Counter(result["verdict"] for result in results.values())
    share = verdicts["killed"] / max(1, len(results))
    counts = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
    print(f"{len(results)} of {population} mutants: {counts}; {share:.1%} killed")
    if 0 < len(results) < population:
        low, high = binomtest(verdicts["killed"], len(results)).proportion_ci(0.95, "wilson")
        print(f"95% Wilson interval for all mutants: {low:.1%} to {high:.1%}")
    return 0 if share >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
