"""`xtreap compare`: transfers per operation, beside the baselines."""

import argparse
import json
import os
import sys
from contextlib import closing
from itertools import product
from pathlib import Path

from xtreap.errors import InputError
from xtreap.memory.simulated import Cache
from xtreap_audit.compare import points as compare
from xtreap_audit.compare import shapes
from xtreap_audit.compare import tables as compare_output
from xtreap_audit.compare.measure import WrongAnswer
from xtreap_audit.workloads.generated import WORKLOADS
from xtreap_cli import workers
from xtreap_cli.common import HOLDS, INTERRUPTED, UNDECIDED, VIOLATION, positive_int, progress


def configure(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "workloads:\n" + "\n".join(
        f"  {name:<23}{recipe.summary}" for name, recipe in WORKLOADS.items()
    )
    swept = parser.add_argument_group("sizes", "Give several values to sweep every combination.")
    for flag, metavar, kind, summary in (
        ("--n", "N", positive_int, "updates, such as 65536 or 2^16 (default: 2^16)"),
        ("--block", "B", positive_int, "elements in a block (default: 16)"),
        ("--memory", "M", positive_int, "elements in the cache (default: 2^11)"),
        ("--lam", "LAM", positive_int, "the x-treap's λ (default: chosen for the cache)"),
        ("--alpha", "ALPHA", float, "the x-treap's α (default: chosen for the cache)"),
    ):
        swept.add_argument(
            flag, type=kind, nargs="+", action="extend", metavar=metavar, help=summary
        )
    parser.add_argument(
        "--workload", default="random", metavar="NAME", help="see below (default: %(default)s)"
    )
    parser.add_argument("--seed", type=int, default=0, help="of the workload (default: 0)")
    parser.add_argument(
        "--one-run",
        action="store_true",
        help="charge one run of each cache-oblivious structure to every (B, M) at once",
    )
    parser.add_argument(
        "--tune", action="store_true", help="search the baselines' parameters at each point (slow)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")
    parser.add_argument(
        "--figure",
        type=Path,
        metavar="FILE.svg",
        help="draw the x-treap's transfers against h, and its trade as λ and α vary",
    )
    workers.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    if (figure := arguments.figure) is not None:
        _check_figure(figure)
    caches = product(arguments.block or [16], arguments.memory or [2**11])
    points = compare.sweep(
        arguments.n or [2**16],
        [Cache(block, memory) for block, memory in caches],
        arguments.lam or (),
        arguments.alpha or (),
        workload=arguments.workload,
        seed=arguments.seed,
        one_run=arguments.one_run,
        tune=arguments.tune,
    )
    results: dict[compare.Job, compare.Result] = {}
    try:
        code = _run_jobs(compare.jobs(points), results, arguments)
    except WrongAnswer as wrong:
        print(f"xtreap: {wrong}", file=sys.stderr)
        return VIOLATION
    except KeyboardInterrupt:
        print("xtreap: interrupted", file=sys.stderr)
        code = INTERRUPTED
    comparisons = compare.collect(points, results)
    if comparisons and arguments.json:
        single = len(points) == 1
        data = comparisons[0].per_operation if single else compare_output.sweep_data(comparisons)
        print(json.dumps(data, indent=2))
    elif comparisons:
        print("\n\n".join(map(compare_output.table, comparisons)))
    if comparisons and figure is not None:
        _draw(shapes.curves(comparisons), arguments)
    return code


def _check_figure(path: Path) -> None:
    """Before the runs, which may take long."""
    if path.suffix.lower() != ".svg":
        raise InputError(f"--figure writes SVG, so its name must end in .svg: {path}")
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"cannot write the figure to {path}")


def _draw(curves: list[shapes.Curve], arguments: argparse.Namespace) -> None:
    # Matplotlib takes a second to load.
    from xtreap_audit.report.shapes import shapes_svg

    arguments.figure.write_text(shapes_svg(curves, arguments.workload), encoding="utf-8")
    if not arguments.json:
        print("", *map(shapes.slopes, curves), sep="\n")


def _run_jobs(
    jobs: list[compare.Job],
    results: dict[compare.Job, compare.Result],
    arguments: argparse.Namespace,
) -> int:
    with progress("compare", "run") as report, closing(workers.run_tasks(jobs, arguments)) as done:
        for index, result in done:
            if isinstance(result, workers.Lost):
                print(f"xtreap: no result for {jobs[index]}: {result.reason}", file=sys.stderr)
            else:
                results[jobs[index]] = result
            report(len(results), len(jobs))
    return HOLDS if len(results) == len(jobs) else UNDECIDED
