"""Names reach a terminal and a spreadsheet as text, and other programs as they stand."""

import csv
import io
import os
import sys

import pytest

from xtreap_cli.main import main

ESCAPE = "\x1b]0;title\x07"


@pytest.fixture
def save(tmp_path):
    def write(content, name="input"):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return str(tmp_path / name)

    return write


def test_a_file_name_is_escaped_in_one_line(save, capsys):
    assert main(["bfs", save("", f"a{ESCAPE}\n\x9b"), "--source", "1"]) == 2
    assert capsys.readouterr().err.endswith("a\\x1b]0;title\\x07\\n\\x9b: the file has no arcs\n")


def test_a_name_in_a_trace_is_escaped(save, capsys):
    assert main(["replay", save(f"ins 5 a{ESCAPE}\ndmn\n")]) == 0
    assert capsys.readouterr().out == "a\\x1b]0;title\\x07 5\n"


def test_a_stray_argument_is_escaped(capsys):
    with pytest.raises(SystemExit):
        main(["errata", f"--{ESCAPE}"])
    assert "--\\x1b]0;title\\x07" in capsys.readouterr().err


def test_rows_are_raw_data_except_on_a_terminal(save, capsys, monkeypatch):
    words = ["bfs", save("a,b\x9b2J\u202e\n"), "--source", "a"]
    assert main(words) == 0
    assert capsys.readouterr().out == "a\t0\nb\x9b2J\u202e\t1\n"
    screen, terminal = os.openpty()
    with open(terminal, "w") as stream, open(screen, "rb", buffering=0) as shown:
        monkeypatch.setattr(sys, "stdout", stream)
        assert main(words) == 0
        lines = [shown.readline() for _ in range(2)]
    assert lines == [b"a\t0\r\n", b"b\\x9b2J\\u202e\t1\r\n"]


def test_csv_keeps_every_name_as_text(save, capsys):
    names = ["=1+1", "+a", "-a", "@a", " =a", "'a", "＝a", 'a,"b"']  # noqa: RUF001
    content = "".join('s,"{}",0.5\n'.format(name.replace('"', '""')) for name in names)
    assert main(["sssp", save(content), "--source", "s", "--csv", "--parents"]) == 0
    header, *rows = csv.reader(io.StringIO(capsys.readouterr().out))
    assert header == ["\ufeffvertex", "distance", "parent"]
    expected = [[f"'{name}", "0.5", "s"] for name in names[:-1]]
    assert sorted(rows) == sorted([*expected, ['a,"b"', "0.5", "s"], ["s", "0.0", "s"]])


def test_csv_leaves_numbers_alone(save, capsys):
    assert main(["bfs", save("-1.0 2.0\n"), "--source=-1.0", "--to", "2", "--csv"]) == 0
    assert capsys.readouterr().out == "vertex,depth\n-1,0\n2,1\n"


def test_a_source_may_start_with_a_space(save, capsys):
    assert main(["bfs", save('" a",b\na,c\n'), "--source", " a"]) == 0
    assert capsys.readouterr().out == " a\t0\nb\t1\n"
