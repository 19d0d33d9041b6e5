import re

import pytest


@pytest.mark.parametrize(
    ("name", "program", "kind", "words"),
    [
        ("Raises", False, "exception", "ZeroDivisionError"),
        ("RaisesKeyError", False, "wrong answer", "KeyError: 'needle'"),
        ("Exits", False, "exception", "SystemExit"),
        ("Vanishes", False, "crash", "exited with status 0"),
        ("Segfaults", False, "crash", "SIGSEGV"),
        ("Babbles", False, "nonsense", "no idea"),
        ("Raises", True, "crash", "ZeroDivisionError"),
        ("Babbles", True, "nonsense", "n o   i d e a"),
        ("Floods", True, "flood", "bytes of output"),
    ],
)
def test_it_is_a_finding_with_its_trace(xtreap, misfit, saved, name, program, kind, words):
    found = xtreap("fuzz", *misfit(name, program), "--runs", 1, "--timeout", 60)
    assert found.code == 1
    assert f"{kind} after 3 operations" in found.out
    assert words in found.out
    again = xtreap("replay", saved.path, *misfit(name, program))
    assert again.code == 1
    assert f"line 4: {kind}" in again.err


def test_a_hang_is_shrunk_and_its_children_are_killed(xtreap, misfit, saved):
    found = xtreap("fuzz", *misfit("Hangs"), "--runs", 1, "--timeout", 2)
    assert found.code == 1
    assert "hang after 3 operations" in found.out
    assert "line 4: hang" in xtreap("replay", saved.path, *misfit("Hangs")).err


def test_a_python_queue_that_prints_for_ever(xtreap, misfit, tmp_path):
    (tmp_path / "t").write_text("update 1 1\nupdate 2 2\nextract_min\n")
    result = xtreap("replay", "t", *misfit("Floods"), "--timeout", 1)
    assert result.code == 1
    assert "no answer within" in result.err
    assert len(result.err) < 5000


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("true", "exited with status 0"),
        ("cat", "the line 'reset'"),
        ("yes", "flood"),
        ("cat /dev/zero", "flood"),
        ("sh -c 'read line; exit 3'", "exited with status 3"),
        ("sh -c 'sleep 600 & read line'", "exited with status 0"),
        ("sh -c 'printf \"\\\\377\\\\033[2J\\\\n\"; sleep 600'", "\\x1b[2J"),
    ],
)
def test_a_program_that_is_no_queue(xtreap, saved, command, words):
    result = xtreap("fuzz", "--exec", command, "--timeout", 60)
    assert result.code == 1
    assert words in result.out
    assert saved.operations() == ["extract_min"]


def test_a_program_that_never_reads(xtreap, tmp_path):
    (tmp_path / "t").write_text("".join(f"update {key} {10**18}\n" for key in range(5000)))
    result = xtreap("replay", "t", "--exec", "sleep 600", "--timeout", 0.05)
    assert result.code == 1
    assert "does it flush" in result.err


def test_a_fault_that_needs_a_reset_replays(xtreap, misfit, saved):
    assert xtreap("fuzz", *misfit("Remembers"), "--runs", 1, "--min-key=0", "--max-key=3").code == 1
    assert len(saved.operations()) <= 4
    assert "reset" in saved.path.read_text()
    assert xtreap("replay", saved.path, *misfit("Remembers")).code == 1
    assert xtreap("replay", saved.path, *misfit("Plain")).code == 0


def test_replay_sees_a_failure_after_the_last_extraction(xtreap, misfit, tmp_path):
    (tmp_path / "t").write_text("extract_min\nupdate 1 1\n")
    result = xtreap("replay", "t", *misfit("RaisesInUpdate"))
    assert (result.code, result.out) == (1, "empty\n")
    assert "update 1 1 raised ValueError: needle" in result.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--target", "mine"], "MODULE:FACTORY"),
        (["--target", "absent:Queue"], "No module named 'absent'"),
        (["--target", "mine:absent"], "no attribute 'absent'"),
        (["--target", "mine:Empty"], "no method update"),
        (["--target", "mine:needy"], "missing 1 required"),
        (["--target", "mine:number"], "not callable"),
        (["--target", "broken:Queue"], "SyntaxError.*line 1"),
        (["--target", "quits:Queue"], "SystemExit"),
        (["--target", "sleeps:Queue", "--timeout", "0.02"], "no answer"),
        (["--target", "absent:Queue", "--jobs", "2"], "No module named 'absent'"),
        (["--exec", "./absent"], "No such file"),
        (["--exec", "./mine.py"], "Permission denied"),
        (["--exec", "mine.py"], "write ./mine.py"),
        (["--exec", "sh absent.sh"], "before it read any input"),
        (["--exec", ""], "empty"),
        (["--exec", "'"], "cannot split"),
        (["--exec", "cat", "--target", "a:b"], "not allowed with"),
        (["--exec", "cat", "--min-key", "2", "--max-key", "1"], "above the greatest"),
        (["--exec", "cat", "--max-priority", "2^63"], "64-bit"),
        (["--exec", "cat", "--timeout", "nan"], "timeout"),
        (["--exec", "cat", "--out", "mine.py/x"], "not a folder"),
        (["--exec", "cat", "--also", "len,size"], "one of set_priority, .*not 'size'"),
        (["--exec", "cat", "--max-priority", "0.5"], "64-bit integer"),
        (["--exec", "cat", "--priorities", "float", "--max-priority", "nan"], "not a number"),
        (["--target", "mine:Empty", "--also", "len"], "__len__"),
        (["--no-decrease"], "--no-decrease describes your own queue"),
        (["--ties", "key"], "--target or --exec"),
        (["--seconds", "0"], "above 0"),
        (["--jobs", "0"], "whole number"),
    ],
)
def test_bad_input_gets_one_line(xtreap, tmp_path, saved, flags, words):
    (tmp_path / "mine.py").write_text("class Empty: pass\ndef needy(size): pass\nnumber = 1\n")
    (tmp_path / "broken.py").write_text("def (:\n")
    (tmp_path / "quits.py").write_text("raise SystemExit(0)\n")
    (tmp_path / "sleeps.py").write_text("import time\ntime.sleep(600)\n")
    result = xtreap("fuzz", *flags)
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)
    assert re.search(words, result.err)
    assert not saved.path.exists()
