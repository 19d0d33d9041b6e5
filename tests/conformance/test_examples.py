import shutil
import subprocess
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@pytest.fixture(autouse=True)
def examples_in_the_current_folder(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")


@pytest.mark.parametrize(
    "target",
    [
        "examples.heapq_plain:Queue --no-decrease",
        "examples.heapq_lazy:Queue",
        "examples.with_pqdict:Queue",
        "examples.with_heapdict:Queue",
        "examples.with_sortedcontainers:Queue",
    ],
)
def test_a_real_queue_passes(xtreap, target):
    result = xtreap("fuzz", "--target", *target.split(), "--runs", 1)
    assert result.code == 0, result.out
    [largest] = [line for line in result.out.splitlines() if "largest queue" in line]
    assert int(largest.split()[0].replace(",", "")) >= 9000


def test_our_own_queue_meets_the_strictest_contract(xtreap):
    flags = ["--runs", 1, "--ties", "key", "--retired", "stay", "--min-key", 0, "--max-key", 50]
    assert xtreap("fuzz", "--target", "xtreap:PriorityQueue", *flags, "--timeout", 300).code == 0


@pytest.mark.skipif(shutil.which("c++") is None, reason="there is no C++ compiler")
def test_the_cpp_program_passes(xtreap, tmp_path):
    subprocess.run(["c++", "-o", "std_set", "examples/std_set.cpp"], cwd=tmp_path, check=True)
    flags = ["--runs", 1, "--ties", "key", "--retired", "return"]
    assert xtreap("fuzz", "--exec", "./std_set", *flags).code == 0


@pytest.mark.skipif(shutil.which("node") is None, reason="Node.js is not installed")
def test_the_javascript_program_passes_on_the_numbers_that_it_has(xtreap):
    flags = ["--exec", "node examples/heap.js", "--runs", 1, "--min-key", 0, "--max-key", 300]
    also = ["--also", "set_priority,peek_min,len,check", "--retired", "return"]
    assert xtreap("fuzz", *flags, *also, "--priorities", "float").code == 0
    assert "--max-priority=2^53" in xtreap("fuzz", *flags).out


def test_a_bulk_removal_that_breaks_the_heap(xtreap, saved):
    flags = ["--runs", 1, "--also", "delete_many,check,len", "--min-key", 0, "--max-key", 99]
    assert xtreap("fuzz", "--target", "examples.faulty:Heap", *flags).code == 0
    assert xtreap("fuzz", "--target", "examples.faulty:ForgetsToRebuild", *flags).code == 1
    assert len(saved.operations()) <= 6


@pytest.mark.parametrize(
    ("name", "length"), [("StopsShort", 4), ("OnlySiftsDown", 12), ("LosesItem", 5002)]
)
def test_a_faulty_heap_fails_in_the_first_run(xtreap, saved, name, length):
    assert xtreap("fuzz", "--target", f"examples.faulty:{name}", "--runs", 1).code == 1
    assert len(saved.operations()) <= length
    assert xtreap("replay", saved.path, "--target", f"examples.faulty:{name}").code == 1
    assert xtreap("replay", saved.path, "--target", "examples.faulty:Heap").code == 0
