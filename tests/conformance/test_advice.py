"""What a finding adds to the trace: a crash's cause, and the flags that exclude its numbers."""

import re
import shutil

import pytest

from xtreap_stateful.conformance.complaints import cause_in, excerpt

needs_node = pytest.mark.skipif(shutil.which("node") is None, reason="Node.js is not installed")


@pytest.mark.parametrize(
    ("name", "flags", "advice"),
    [
        ("FloatPriorities", "", "--min-priority=-2^53 --max-priority=2^53"),
        ("ShortKeys", "", "--min-key=-2^31 --max-key=2^31-1"),
        ("Sentinel", "", "--min-priority=-2^63+1 --max-priority=2^63-2"),
        ("InfinityMeansAbsent", "--priorities float", "--min-priority=-1e308 --max-priority=1e308"),
        (
            "SingleFloats",
            "--priorities float",
            "--priorities int --min-priority=-2^24 --max-priority=2^24",
        ),
        ("Overwrites", "", None),
        ("Overwrites", "--min-key 2^40 --max-priority=-2^60", None),
    ],
)
def test_the_widest_range_that_helps_is_named(xtreap, misfit, rich, name, flags, advice):
    target = rich(name) if flags.endswith("float") else misfit(name)
    found = xtreap("fuzz", *target, "--runs", 1, *flags.split())
    assert found.code == 1
    assert ", say --" not in found.out
    assert re.findall(r"exclude them with: (.*)", found.out) == ([advice] if advice else [])


def test_a_number_that_must_be_large_is_made_round(xtreap, misfit, saved):
    assert xtreap("fuzz", *misfit("FloatPriorities"), "--runs", 1).code == 1
    assert saved.operations() == [f"update 0 {2**53 + 1}", "extract_min"]


def test_a_queue_of_another_kind_is_told_its_flag(xtreap, rich):
    assert "say --max-first" in xtreap("fuzz", *rich("MaxFirst"), "--runs", 1).out
    assert "say --no-decrease" in xtreap("fuzz", *rich("Standard"), "--no-delete", "--runs", 1).out


@pytest.mark.parametrize(
    ("cause", "frame"),
    [
        ("TypeError: x is undefined", "    at throwError (heap.js:1:1)"),
        ("panic: index out of range", "main.(*Heap).assertSound(0x1, 0x2)\n\t/heap.go:3"),
        ("==7==ERROR: AddressSanitizer: overflow", "#1 0x40 in report_error"),
        ("out of luck", "  in a frame"),
    ],
)
def test_a_long_stack_does_not_hide_the_cause(cause, frame):
    chatter = "an error that did no harm\n" * 30 if cause != "out of luck" else ""
    errors = f"{chatter}{cause}\n" + f"{frame}\n" * 40 + "the end\n"
    lines = excerpt(errors).splitlines()
    assert (lines[0], lines[-1], len(lines)) == (f"| {cause}", "| the end", 11)
    assert cause_in(errors) == [cause if chatter else "the end"]


@needs_node
def test_nodes_cause_is_shown(xtreap, tmp_path):
    (tmp_path / "q.js").write_text(
        "require('readline').createInterface({input: process.stdin}).on('line', () => {\n"
        "  const deep = (n) => n ? deep(n - 1) + 1 : undefined.needle;\n"
        "  deep(20);\n});\n"
    )
    found = xtreap("fuzz", "--exec", "node q.js", "--timeout", 60)
    assert found.code == 1
    assert "| TypeError: Cannot read properties of undefined (reading 'needle')" in found.out
    missing = xtreap("fuzz", "--exec", "node absent.js", "--timeout", 60)
    assert (missing.code, "Cannot find module" in missing.err) == (2, True)
