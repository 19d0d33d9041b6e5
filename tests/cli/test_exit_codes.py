"""1 means a violation and nothing else, and 0 that all of the output was written."""

import os
import resource
import subprocess
import sys

import pytest

from xtreap_cli import errata
from xtreap_cli.main import main

COMMAND = [sys.executable, "-m", "xtreap_cli"]


def run(words, unbuffered="", **options):
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered} | options.pop("env", {})
    options.setdefault("stderr", subprocess.PIPE)
    return subprocess.run([*COMMAND, *words], env=environment, text=True, check=False, **options)


@pytest.mark.parametrize("error", [ZeroDivisionError("no\nluck"), SystemExit(1), RecursionError()])
def test_a_crash_is_an_internal_error_with_a_short_report(monkeypatch, capsys, error):
    def crash(_):
        raise error

    monkeypatch.setattr(errata, "run", crash)
    assert main(["errata"]) == 70
    lines = capsys.readouterr().err.splitlines()
    assert lines[0].startswith(f"xtreap: internal error: {type(error).__name__}")
    assert len(lines) <= 6 and "in crash, test_exit_codes.py" in lines[-2]


def test_a_broken_installation_is_an_internal_error(tmp_path):
    (tmp_path / "numpy.py").write_text("raise ImportError('built for another Python')")
    done = run(["errata"], env={"PYTHONPATH": f"{tmp_path}:{os.environ.get('PYTHONPATH', '')}"})
    assert done.returncode == 70 and "another Python" in done.stderr


def test_a_closed_output_is_refused():
    done = run(["--version"], preexec_fn=lambda: os.close(1))
    assert (done.returncode, done.stderr) == (2, "xtreap: standard output is closed\n")


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("is_search", [False, True])
def test_output_that_is_cut_short_is_no_success(tmp_path, unbuffered, is_search):
    (tmp_path / "graph").write_text("".join(f"0 {at}\n" for at in range(1, 200)))
    words = ["bfs", str(tmp_path / "graph"), "--source", "0"] if is_search else ["--help"]
    with open(tmp_path / "output", "w") as output:
        done = run(
            words,
            unbuffered,
            stdout=output,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        )
    assert done.returncode == 2 and done.stderr.endswith("File too large\n")
    assert (tmp_path / "output").stat().st_size == 100


def test_an_error_that_cannot_be_told_keeps_its_code():
    words = ["bfs", "no such file", "--source", "0"]
    with open("/dev/full", "w") as full:
        assert run(words, stderr=full).returncode == 2
    done = run(words, stdout=subprocess.PIPE, preexec_fn=lambda: os.close(2))
    assert (done.returncode, done.stdout) == (2, "")


def test_a_reader_that_leaves_ends_the_command_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    done = run(["--help"], stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.parametrize(
    "flags", [["--source", "2"], ["--to=1", "--to=2"], ["--header", "--no-header"]]
)
def test_a_flag_that_is_given_twice_is_refused(capsys, flags):
    with pytest.raises(SystemExit, match="2"):
        main(["bfs", "graph", "--source", "1", *flags])
    [line] = capsys.readouterr().err.splitlines()
    assert "given twice" in line or "not allowed with" in line


@pytest.mark.parametrize("flags", [["--jobs", "2"], ["--exec", "queue"], ["--target", "a:b"]])
def test_without_fork_the_flags_that_need_it_are_named(monkeypatch, capsys, flags):
    monkeypatch.delattr(os, "fork")
    assert main(["fuzz", *flags]) == 2
    assert f"{flags[0]} is unsupported on Windows" in capsys.readouterr().err


def test_without_fork_a_missing_system_call_is_no_internal_error(monkeypatch, capsys):
    monkeypatch.delattr(os, "fork")
    monkeypatch.setattr(errata, "run", lambda _: os.fork())
    assert main(["errata"]) == 2
    assert "unsupported on Windows" in capsys.readouterr().err
