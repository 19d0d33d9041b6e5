"""Times the queue beside its peers, and prints the tables of docs/performance.md.

Run it on an idle machine. Scratch files go to TMPDIR, which must be on a real disk.
"""

import argparse
import re
import subprocess
import sys
import time
from functools import cache

import matplotlib.pyplot as plt
import processes
from processes import HERE, MIB

from xtreap.priority_queue import DEFAULT_ALPHA
from xtreap.structure.geometry import DEFAULT_LAM

PAGE = HERE.parent / "docs" / "performance.md"
PLOT = PAGE.with_name("speed.svg")
# With this λ the structure recurses at every size that is timed.
SMALL = {"lam": 2**14}
OURS, RETURNING, DEEP = "xtreap", "xtreap, `reinsert=True`", "xtreap, λ = 2^14"
STXXL, HEAP, HEAPQ = "STXXL", "4-ary heap in C++", "heapq with lazy deletion"
ALPHAS = (0.25, 0.4, 0.5, 0.75)
CHOSEN = {}  # the geometry that the command line asks for
_measure, stxxl, heap = map(cache, (processes.measure, processes.stxxl, processes.heap))


def measure(runner, workload, n, **options):
    ours = runner not in ("sqlite", "numpy_sort") and "name" not in options
    return _measure(runner, workload, n, **(CHOSEN | options if ours else options))


def table(results, on_disk=False):
    """Of results that must agree. A contender that is not installed has None."""
    results = {label: result for label, result in results.items() if result}
    if len({result.digest for result in results.values()}) != 1:
        raise SystemExit(f"the answers differ: {results}")
    header = ["depth", "seconds", "÷ first row", "peak MiB"]
    simulated = any(result.predicted for result in results.values())
    header += ["MiB read", "MiB written"] * on_disk
    header += ["simulated, read", "simulated, written"] * simulated
    lines = [f"| | {' | '.join(header)} |", "|---|" + "--:|" * len(header)]
    for label, result in results.items():
        ratio = result.seconds / next(iter(results.values())).seconds
        sizes = [result.read, result.written] * on_disk
        sizes += (result.predicted or (None, None)) * simulated
        cells = [_whole(result.depth), f"{result.seconds:.2f}", f"{ratio:.2f}"]
        lines.append(
            f"| {' | '.join([label, *cells, *map(_whole, [result.resident or None, *sizes])])} |"
        )
    return [*lines, ""]


def _whole(number):
    return "" if number is None else f"{number:,.0f}"


def target(claim, figure, most):
    verdict = "met" if figure <= most else "**missed**"
    return [f"- {claim}: {figure:,.2f}. The target of at most {most:g} is {verdict}."]


def against(results, ours, peer, most):
    if not results[peer]:
        return []
    ratio = results[ours].seconds / results[peer].seconds
    return target(f"The time of {ours} over that of {peer}", ratio, most)


def _modes(runner, n):
    modes = {OURS: {}, RETURNING: {"reinsert": True}, DEEP: SMALL}
    return {label: measure(runner, "random", n, **options) for label, options in modes.items()}


def _calls(runner):
    peers = {HEAPQ: "heapq", "pqdict": "pqdict", "heapdict": "heapdict"}
    timed = {label: measure(runner, "random", 10**6, name=name) for label, name in peers.items()}
    return _modes(runner, 10**6) | timed


def single():
    results = _calls("single")
    return table(results) + against(results, OURS, "pqdict", 1)


def hold():
    results = _calls("hold")
    return table(results) + against(results, OURS, HEAPQ, 1) + against(results, RETURNING, HEAPQ, 1)


def small():
    """The hold model on a queue that fits the processor's cache."""
    peers = {OURS: {}, HEAPQ: {"name": "heapq"}}
    results = {label: measure("hold", "random", 10**5, **o) for label, o in peers.items()}
    return table(results) + against(results, OURS, HEAPQ, 1)


def bulk(n=10**7):
    results = _modes("bulk", n) | {
        STXXL: stxxl("random", n),
        HEAP: heap("random", n),
        HEAPQ: measure("single", "random", n, name="heapq"),
        "NumPy's sort": measure("numpy_sort", "random", n),
    }
    return table(results) + against(results, OURS, STXXL, 1)


def _written(label, result, n):
    if result.written is None:
        return []
    return target(f"Bytes written by {label}, over the data's", result.written * MIB / (16 * n), 20)


def _on_disk(workload, n, **options):
    """In both modes, with the bytes that each wrote."""
    results = {
        RETURNING: measure("bulk", workload, n, on_disk=True, reinsert=True, **options),
        OURS: measure("bulk", workload, n, on_disk=True, **options),
    }
    lines = [line for label, result in results.items() for line in _written(label, result, n)]
    return table(results, on_disk=True) + lines


def _beside_stxxl(n, budget, **geometry):
    limited = {"ram_limit": budget * MIB, "reinsert": True, **geometry}
    ours = measure("bulk", "distinct", n, on_disk=True, **limited)
    predicted = measure("simulated", "distinct", n, **limited).predicted
    peer = stxxl("distinct", n, budget, on_disk=True)
    results = {RETURNING: ours._replace(predicted=predicted), STXXL: peer}
    lines = table(results, on_disk=True) + _written(RETURNING, ours, n)
    return ours, lines + against(results, RETURNING, STXXL, 1.5)


def disk():
    """A tenth of `huge` in its data, and an eighth in its budget and in λ."""
    return _beside_stxxl(10**7, 32, lam=2**17)[1]


def huge():
    ours, lines = _beside_stxxl(10**8, 256)
    return lines + target(f"The peak MiB of {RETURNING}", ours.resident, 600)


def unlimited():
    """As `huge`, but the system caches as much of the file as it likes."""
    return _on_disk("distinct", 10**8)


def alternating():
    return _on_disk("alternating", 5 * 10**6, ram_limit=32 * MIB, lam=2**16)


def sqlite(n=2 * 10**6):
    results = {
        OURS: measure("bulk", "random", n, on_disk=True),
        DEEP: measure("bulk", "random", n, on_disk=True, **SMALL),
        "SQLite": measure("sqlite", "random", n),
    }
    return table(results, on_disk=True)


def startup():
    program = "import xtreap; q = xtreap.PriorityQueue(); q.update(1, 2); q.extract_min()"
    subprocess.check_call([sys.executable, "-c", program])
    start = time.perf_counter()
    subprocess.check_call([sys.executable, "-c", program])
    return target("Seconds for an import and a first queue", time.perf_counter() - start, 2)


def tune():
    lines = [f"| λ | {' | '.join(f'α = {a:g}' for a in ALPHAS)} |", "|---|" + "--:|" * len(ALPHAS)]
    for bits in (18, 20):
        row = [measure("bulk", "random", 10**7, lam=2**bits, alpha=a) for a in ALPHAS]
        cells = [f"{result.seconds:.1f} ({result.depth})" for result in row]
        lines.append(f"| 2^{bits} | {' | '.join(cells)} |")
    return [*lines, "", f"The defaults are λ = {DEFAULT_LAM:,} and α = {DEFAULT_ALPHA:g}."]


def plot():
    sizes = [10**5, 3 * 10**5, 10**6, 3 * 10**6, 10**7]
    curves = {OURS: lambda workload, n: measure("bulk", workload, n), STXXL: stxxl, HEAP: heap}
    plt.rcParams.update({"svg.hashsalt": "xtreap", "svg.fonttype": "none"})
    figure, axes = plt.subplots(figsize=(6.4, 3.4), layout="constrained")
    for (label, run), marker in zip(curves.items(), "os^", strict=True):
        results = [run("random", n) for n in sizes]
        if all(results):
            times = [result.seconds / n * 1e9 for result, n in zip(results, sizes, strict=True)]
            axes.semilogx(sizes, times, marker=marker, label=label)
    axes.set(xlabel="N, random updates over N/4 keys", ylabel="nanoseconds ÷ N", ylim=(0, None))
    axes.set_title("Batches in RAM: N updates, then a full drain")
    axes.legend(frameon=False)
    figure.savefig(PLOT, metadata={"Date": None, "Creator": None})
    return [f"![The time per update as N grows]({PLOT.name})"]


USUAL = [startup, single, hold, small, bulk, plot, disk, alternating, sqlite, tune]
CASES = {case.__name__: case for case in [*USUAL, unlimited, huge]}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--huge", action="store_true", help="add the runs at N = 10^8")
    parser.add_argument("--write", action="store_true", help=f"put the tables in {PAGE.name}")
    parser.add_argument("--alpha", type=float, help="the queue's α, in place of the default")
    arguments = parser.parse_args()
    if arguments.alpha is not None:
        if arguments.write:
            parser.error(f"{PAGE.name} shows the default α, so --alpha cannot go with --write")
        CHOSEN["alpha"] = arguments.alpha
    if unknown := set(arguments.cases) - CASES.keys():
        parser.error(f"there is no case {unknown.pop()}; choose from {', '.join(CASES)}")
    names = arguments.cases or [case.__name__ for case in USUAL]
    for name in dict.fromkeys(names + ["unlimited", "huge"] * arguments.huge):
        text = "\n".join(CASES[name]()).strip()
        print(f"\n## {name}\n\n{text}", flush=True)
        if arguments.write:
            between = rf"(?s)(?<=<!-- {name} -->\n).*?(?=<!-- end -->)"
            PAGE.write_text(re.sub(between, f"\n{text}\n\n", PAGE.read_text(), count=1))


if __name__ == "__main__":
    main()
