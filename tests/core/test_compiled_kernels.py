"""The compiled kernels against NumPy, at lengths that the contracts do not reach."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import xtreap
from xtreap.kernels import heap, order
from xtreap.memory.native import NativeMemory


@pytest.mark.parametrize("length", [1, 2, 3, 31, 1000, 2**20 + 12345])
@pytest.mark.parametrize("values", [3, 2**63 - 1])
def test_select_and_sort(length, values):
    memory = NativeMemory()
    priorities, keys = np.random.default_rng(length).integers(-values, values, size=(2, length))
    run, spare = memory.allocate(length), memory.allocate(length)
    memory.put(run.start, priorities, keys)
    ranked = np.lexsort((keys, priorities))
    for rank in {1, length // 8 + 1, length}:
        found = memory.call(order.select, run.start, run.start + length, rank, spare.start)
        assert found == (priorities[ranked[rank - 1]], keys[ranked[rank - 1]])
    memory.call(order.sort, run.start, run.start + length, spare.start)
    stable = np.argsort(keys, kind="stable")
    assert np.array_equal(
        memory.get(run.start, run.start + length), (priorities[stable], keys[stable])
    )


def test_a_heap_may_start_at_any_address():
    memory = NativeMemory()
    start = memory.allocate(200).start + 37
    elements = [(priority * 7 % 13, key) for key, priority in enumerate(range(100))]
    for size, element in enumerate(elements):
        memory.call(heap.push, start, size, element)
    assert [memory.call(heap.pop, start, size) for size in range(100, 0, -1)] == sorted(elements)


def test_a_change_to_a_callee_reaches_the_cached_kernels_that_call_it(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    package = shutil.copytree(Path(xtreap.__file__).parent, tmp_path / "xtreap", ignore=ignored)
    program = (
        "from xtreap.kernels import order; from xtreap.memory.native import NativeMemory\n"
        "memory = NativeMemory(); memory.allocate(8)\n"
        "memory.write(0, (5, 6)); memory.write(1, (0, 0))\n"
        "memory.call(order.sort, 0, 2, 4); print(memory.read(1))"
    )

    def extracted():
        return subprocess.check_output([sys.executable, "-B", "-c", program], cwd=tmp_path).strip()

    assert extracted() == b"(5, 6)"
    callee = package / "kernels" / "runs.py"
    copied = "store(cells, out, load(cells, at))"
    callee.write_text(callee.read_text().replace(copied, "store(cells, out, (7, 6))"))
    assert extracted() == b"(7, 6)"
