"""Runs each contender in a process of its own, and stops it if it writes too much."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from xtreap.memory.traffic import disk_traffic

HERE = Path(__file__).parent
MIB = 2**20
# A run may write this many times its data, which is 16 bytes an update, and a little to start.
WRITE_BUDGET = 32
SCRATCH = tempfile.TemporaryDirectory(prefix="xtreap-bench-")


class Result(NamedTuple):
    seconds: float
    digest: int
    resident: float = 0  # the peak, in MiB
    read: float | None = None  # in MiB, where the system counts it
    written: float | None = None
    depth: int | None = None
    predicted: tuple[float, float] | None = None  # the simulator's MiB read and written


def measure(runner, workload, n, **options):
    """Run a function of contenders.py."""
    with tempfile.TemporaryDirectory(dir=SCRATCH.name) as folder:
        arguments = json.dumps([runner, workload, n, folder, options])
        return _watch([sys.executable, HERE / "contenders.py", arguments], n)


def heap(workload, n):
    driver = _built("heap")
    return driver and _watch([driver, workload, str(n)], n)


def stxxl(workload, n, budget=256, on_disk=False):
    """The faster of two runs, with one thread for merging and with one for each core."""
    driver = _built("stxxl", f"-DBUDGET_MIB={budget}", "-fopenmp", "-pthread", "-lstxxl")
    command = [driver, workload, str(n), *([SCRATCH.name] if on_disk else [])]
    logs = {"STXXLLOGFILE": os.devnull, "STXXLERRLOGFILE": os.devnull}
    return driver and min(
        _watch(command, n, OMP_NUM_THREADS=str(threads), **logs) for threads in {1, os.cpu_count()}
    )


@cache
def _built(name, *flags):
    program = Path(SCRATCH.name) / "".join([name, *flags])
    source = HERE / "drivers" / f"{name}.cpp"
    command = ["g++", "-std=c++14", "-O3", "-march=native", "-DNDEBUG", source, "-o", program]
    try:
        subprocess.run([*command, *flags], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        needs = "g++ and STXXL (Debian's libstxxl-dev)" if name == "stxxl" else "g++"
        print(f"Skipping {source.name}: it did not compile. It needs {needs}.", file=sys.stderr)
        return None
    return program


def _watch(command, n, **environment):
    budget, traffic = WRITE_BUDGET * 16 * n + 64 * MIB, None
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(
            command, stdout=output, stderr=output, env={**os.environ, **environment}
        )
        try:
            while True:
                # An ended process keeps its counts until it is waited for.
                ended = _has_ended(process)
                with suppress(OSError):
                    traffic = disk_traffic(process.pid)
                if traffic and traffic.written > budget:
                    raise SystemExit(f"{command} passed its budget of {budget // MIB} MiB written")
                if ended:
                    break
                time.sleep(0.1)
        except BaseException:
            process.kill()
            raise
        output.seek(0)
        lines = output.read().splitlines()
    if process.wait():
        raise SystemExit("\n".join([f"{command} failed:", *lines]))
    figures = json.loads(next(line for line in lines if line.startswith("{")))
    if traffic:
        figures.update(read=traffic.read / MIB, written=max(0, traffic.written) / MIB)
    return Result(**figures)


def _has_ended(process):
    if not hasattr(os, "waitid"):
        return process.poll() is not None
    return os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is not None
