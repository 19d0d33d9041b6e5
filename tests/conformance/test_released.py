"""Traces that version 0.1.0 wrote replay as they did there. `released/` has them unchanged."""

from pathlib import Path

import pytest

RELEASED = Path(__file__).with_name("released")


@pytest.mark.parametrize(
    ("name", "queue", "out", "line", "verdict"),
    [
        (
            "ties",
            "Fifo",
            "",
            5,
            "0 0\nactual:   1 0\nwith ties by fifo-insert, the key 0 comes first",
        ),
        (
            "reset",
            "Remembers",
            "0 0\n",
            6,
            "0 1\nactual:   empty\nthe queue is not empty: its size is 1",
        ),
        (
            "retired",
            "Plain",
            "0 1\n",
            5,
            "empty\nactual:   0 0\nthe key 0 was extracted or deleted",
        ),
    ],
)
def test_a_counterexample_to_another_queue(xtreap, misfit, name, queue, out, line, verdict):
    path = RELEASED / f"{name}.trace"
    result = xtreap("replay", path, *misfit(queue))
    assert (result.code, result.out) == (1, out)
    assert result.err == f"xtreap: {path}, line {line}: wrong answer\nexpected: {verdict}\n"


@pytest.mark.parametrize(
    ("name", "out"), [("treap", "1 1.0\n"), ("floats", ""), ("ration", ""), ("tree", "")]
)
def test_a_trace_with_a_setup(xtreap, name, out):
    result = xtreap("replay", RELEASED / f"{name}.trace")
    assert (result.code, result.out, result.err) == (0, out, "")


def test_the_old_flags_still_write_the_old_format(xtreap, misfit, saved):
    flags = ["--runs", 1, "--ties", "fifo-insert", "--no-delete"]
    assert xtreap("fuzz", *misfit("Fifo"), *flags).code == 1
    assert saved.path.read_text() == (RELEASED / "ties.trace").read_text()
