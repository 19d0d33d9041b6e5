"""The output that the pages show is what the commands print."""

import re
import shlex
import shutil
import unittest
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parents[2]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.M | re.S)


def run_session(xtreap, text):
    """A line of three dots stands for any output. Returns the number of commands."""
    commands = re.findall(r"^\$ xtreap ((?:audit|fuzz|replay) .*)\n((?:(?!\$ ).*\n)*)", text, re.M)
    for command, shown in commands:
        if "node " in command and shutil.which("node") is None:
            continue
        # Without it, a slow machine could run out of time.
        limit = ["--runs", 1] if command.startswith("fuzz") and "--runs" not in command else []
        out = xtreap(*shlex.split(command), *limit).out
        assert re.fullmatch(".*".join(map(re.escape, shown.split("...\n"))), out, re.S), out
    return len(commands)


def test_the_tutorial_goes_as_it_says(xtreap, tmp_path):
    heap, commands = tmp_path / "my_heap.py", 0
    for language, text in blocks("tutorial.md"):
        if language == "python" and not heap.exists():
            heap.write_text(text)
        elif language == "diff":
            old = re.sub(r"^\+.*\n|^[ -]", "", text, flags=re.M)
            assert heap.read_text().count(old) == 1
            new = re.sub(r"^-.*\n|^[ +]", "", text, flags=re.M)
            heap.write_text(heap.read_text().replace(old, new))
        commands += run_session(xtreap, text)
    assert commands >= 7


@pytest.mark.parametrize(
    ("page", "commands"), [("conformance.md", 3), ("audit-your-queue.md", 3), ("../README.md", 2)]
)
def test_the_manual_shows_real_output(xtreap, tmp_path, page, commands):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    assert sum(run_session(xtreap, text) for _, text in blocks(page)) >= commands


@pytest.mark.parametrize("name", ["TestQueue", "TestMachine"])
def test_the_manuals_test_cases_pass(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = {}
    exec("".join(text for language, text in blocks("conformance.md") if language == "python"), page)
    page[name].settings = settings(max_examples=10, derandomize=True, deadline=None, database=None)
    result = unittest.TestResult()
    unittest.defaultTestLoader.loadTestsFromTestCase(page[name]).run(result)
    assert (result.testsRun, result.errors, result.failures) == (1, [], [])
