"""`xtreap fuzz` and `xtreap replay` on our own queue, and what they share with any other."""

import re

import pytest

from xtreap.structure.queue import Queue
from xtreap_stateful import campaign
from xtreap_stateful.queue.census import DEEP_STATES
from xtreap_stateful.repository.planted import TREE_FAULTS

TRACE = "# a comment\nupdate 1 5\nupdate 2 7\nupdate 2 3\nextract_min\ndelete 1\nextract_min\n"


def test_fuzz_prints_the_states_and_stops_at_the_operations_asked_for(xtreap):
    result = xtreap("fuzz", "--operations", 1)
    assert result.code == 0
    assert re.search(r"^pass: .* in 1 run, seed 0$", result.out, re.MULTILINE)
    assert all(state in result.out for state in DEEP_STATES)


def test_seconds_cut_a_run_short(xtreap, misfit):
    result = xtreap("fuzz", *misfit("Plain"), "--seconds", 0.01)
    assert result.code == 0
    assert "in 1 run" in result.out


def test_a_fault_of_ours_is_shrunk_saved_and_replayed(xtreap, saved, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Queue, "delete", lambda *_: None)
        assert xtreap("fuzz", "--runs", 5).code == 1
        assert len(saved.operations()) <= 2
        again = xtreap("replay", saved.path)
        assert again.code == 1
        assert "counterexample.trace, line" in again.err
    assert xtreap("replay", saved.path).code == 0


def test_a_fault_of_the_repository_tree_too(xtreap, saved, monkeypatch):
    monkeypatch.setattr(campaign.Run, "__call__", lambda _run: campaign.Outcome(runs=1))
    with TREE_FAULTS["extracted_elements_stay"].planted():
        assert xtreap("fuzz", "--runs", 18).code == 1
        assert xtreap("replay", saved.path).code == 1
    assert xtreap("replay", saved.path).code == 0


def test_replay_prints_each_extraction(xtreap, misfit, tmp_path):
    (tmp_path / "t").write_text(TRACE)
    for flags in ([], misfit("Plain"), misfit("Plain", program=True)):
        result = xtreap("replay", "t", *flags)
        assert (result.code, result.out, result.err) == (0, "2 3\nempty\n", "")


def test_replay_keeps_floats_exact(xtreap, misfit, tmp_path):
    priorities = ["-inf", "5e-324", "0.1", "3.0", "1e+300", "inf"]
    updates = [f"update {key} {priority}\n" for key, priority in enumerate(priorities)]
    (tmp_path / "t").write_text("".join(updates) + "extract_min\n" * 6)
    for flags in ([], misfit("Plain")):
        assert xtreap("replay", "t", *flags).out.split()[1::2] == priorities


def test_replay_uses_the_names_of_a_dimacs_trace(xtreap, misfit, shared_data):
    for flags in ([], misfit("Plain")):
        result = xtreap("replay", shared_data / "dimacs5.trace", *flags)
        assert result.out == "1 51.5\n4 5.2\n3 43.25\n"


def test_replay_says_what_it_left_out(xtreap, misfit, tmp_path):
    (tmp_path / "t").write_text(TRACE + "update 2 0\nextract_min\n")
    result = xtreap("replay", "t", *misfit("Fussy"))
    assert (result.code, result.out) == (0, "2 3\nempty\nempty\n")
    assert "left out 1 of the operations, the first at line 8" in result.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("update 1\n", "line 1"),
        ('# xtreap-conformance: {"format": 3}\nextract_min\n', "line 1: the saved flags"),
        ('extract_min\n# xtreap-conformance: {"format": 1, "ties": 3}\n', "line 2: the saved"),
        ("len\nupdate_many 1 2 3\n", "line 2: expected 'update_many KEY PRIORITY ...'"),
        ("len\nlen 1\n", "line 2: expected 'len'"),
        ("len\npop\n", "line 2: 'pop' is not one of the commands"),
        ("extract_many -1\n", "line 1: the count"),
        ("meld 1 nan\n", "line 1: the priority"),
        (f"set_priority 1 0.5\nmeld 2 {2**53 + 1}\n", "line 2: the priorities are floats"),
        ("peek_min\n", "no method peek_min"),
        ("# xtreap-conformance: [\nextract_min\n", "line 1: the saved flags"),
        ('# xtreap-conformance: {"format": 1, "delete": false}\ndelete 1\n', "line 2: the trace"),
    ],
)
def test_replay_refuses_a_bad_trace(xtreap, misfit, tmp_path, text, words):
    (tmp_path / "t").write_text(text)
    result = xtreap("replay", "t", *misfit("Plain"))
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)
    assert words in result.err
