"""`xtreap audit` as a user runs it."""

import csv
import json
import shlex
from pathlib import Path

import pytest

from xtreap.repository.tree import Tree
from xtreap.structure.queue import Queue
from xtreap_audit import suite
from xtreap_audit.report import page
from xtreap_audit.repository import run as tree
from xtreap_audit.searches import run as graphs
from xtreap_audit.workloads.catalog import AUDITED
from xtreap_cli.main import main

HERE = Path(__file__).parent
TRACE = "update 1 5\nupdate 2 3\n# a comment\nupdate 1 2\ndelete 2\nextract_min\nextract_min\n"
GRAPH = "from,to,km\na,b,4\na,c,1\nc,b,2\nb,d,5\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("small.trace").write_text(TRACE)
    Path("small.csv").write_text(GRAPH)
    monkeypatch.setattr(suite, "COMPARED_AT", (64, 128))


@pytest.fixture
def no_drawing(monkeypatch):
    monkeypatch.setattr(page, "render", lambda audit: "")


@pytest.fixture
def small_tree(monkeypatch):
    real = tree.audit_repository
    monkeypatch.setattr(tree, "audit_repository", lambda **given: real(inserts=2**10, **given))


def audit(*words):
    code = main(["audit", *map(str, words)])
    return code, json.loads(Path("xtreap-audit/audit.json").read_text())


def test_rome99_passes_with_the_known_answers_and_really_recurses(shared_data, capsys):
    code, data = audit("--graph", shared_data / "rome99.gr", "--source", 1)
    (run,) = data["runs"]
    assert (code, data["verdict"], data["format"]) == (0, "pass", 1)
    assert (data["extractions"], data["priority_sum"]) == (3353, 116_006_476)
    assert min(run["depth"], run["writes"], run["events"]["pull"]) > 0
    assert all(run["invariants"].values())
    assert data["algorithm"]["reached"] == 3353
    assert "116,006,476" in capsys.readouterr().out
    assert "116,006,476" in Path("xtreap-audit/report.html").read_text(encoding="utf-8")


def test_bfs_ignores_negative_weights_and_sssp_refuses_them(shared_data, no_drawing):
    words = ("--graph", shared_data / "west0067.mtx", "--source", 1)
    assert main(["audit", *map(str, words)]) == 2
    code, data = audit(*words, "--algorithm", "bfs")
    assert (code, data["extractions"], data["priority_sum"]) == (0, 67, 219)


@pytest.mark.parametrize(("algorithm", "total"), [("sssp", 12), ("bfs", 4), ("dfs", -1)])
def test_the_ledger_gets_the_searchs_own_operations(algorithm, total, no_drawing):
    code, data = audit("--graph", "small.csv", "--source", "a", "--algorithm", algorithm)
    assert (code, data["extractions"], data["priority_sum"]) == (0, 4, total)
    assert data["algorithm"]["algorithm"] == algorithm
    updates = data["runs"][0]["costs"]["update"]["operations"]
    assert updates == data["algorithm"]["operations"]["update"]


def test_keys_return_in_a_trace_and_the_summary_says_how_close_it_came(no_drawing, capsys):
    Path("back.trace").write_text(TRACE + "update 1 7\nset_priority 1 9\nextract_min\n")
    code, data = audit("--trace", "back.trace", "--retired", "return")
    (run,) = data["runs"]
    assert (code, data["priority_sum"], run["reinsert"]) == (0, 11, True)
    assert "--retired return" in data["command"]
    assert all(0 <= lemma["closest"] <= 1 for lemma in run["lemmas"]) and run["slack"] > 1
    assert "\n  account: " in capsys.readouterr().out


def test_a_dimacs_trace_with_float_priorities(shared_data, no_drawing):
    code, data = audit("--trace", shared_data / "dimacs5.trace")
    assert (code, data["extractions"]) == (0, 3)
    assert data["priority_sum"] == pytest.approx(51.5 + 5.2 + 43.25)


def test_without_arguments_everything_runs(small_tree):
    code, data = audit("--n", 100, "--every", 100)
    assert (code, [run["name"] for run in data["runs"]]) == (0, list(AUDITED))
    assert data["repository"]["verdict"] == "pass"
    assert [point["n"] for point in data["comparison"]["points"]] == [64, 128]
    assert "binary repository tree" in Path("xtreap-audit/report.html").read_text(encoding="utf-8")


def test_a_crash_in_the_repository_tree_fails_the_audit(small_tree, no_drawing, monkeypatch):
    monkeypatch.setattr(Tree, "extract", lambda *_: 1 // 0)
    code, data = audit("--n", 10, "--every", 100)
    assert (code, data["verdict"]) == (1, "fail")
    assert "repository tree" in data["reasons"][0] and "ZeroDivisionError" in data["reasons"][0]


def test_a_wrong_search_fails_the_audit(monkeypatch):
    monkeypatch.setitem(graphs.REFERENCES, "bfs", lambda lists, start: {start: 1})
    code, data = audit("--graph", "small.csv", "--source", "a", "--algorithm", "bfs")
    assert (code, data["runs"][0]["verdict"]) == (1, "pass")
    assert "gives the vertex 'a' the value 0" in data["reasons"][0]


def test_a_wrong_answer_exits_1_and_names_the_line(monkeypatch, capsys):
    monkeypatch.setattr(Queue, "extract_min", lambda queue: None)
    code, data = audit("--trace", "small.trace")
    assert (code, data["verdict"], data["comparison"]) == (1, "fail", None)
    assert data["runs"][0]["failures"][0]["line"] == 6
    assert "operation 5 (extract_min, line 6)" in capsys.readouterr().out


def test_a_crash_in_the_first_operation_still_gives_a_report(monkeypatch):
    monkeypatch.setattr(Queue, "update", lambda *_: 1 // 0)
    assert audit("--trace", "small.trace", "--ledger")[0] == 1
    assert "ZeroDivisionError" in Path("xtreap-audit/report.html").read_text(encoding="utf-8")


def test_outside_the_range_it_exits_3_and_says_why():
    code, data = audit("--trace", "small.trace", "--lam", 2, "--ledger")
    assert (code, data["verdict"]) == (3, "undecided")
    assert "do not cover" in data["reasons"][0]
    assert "do not cover" in Path("xtreap-audit/report.html").read_text(encoding="utf-8")


def test_a_trace_without_an_operation_is_no_pass():
    Path("peek.trace").write_text("fmn\n")
    code, data = audit("--trace", "peek.trace")
    assert (code, data["verdict"]) == (3, "undecided")
    assert "nothing was checked" in data["reasons"][0]


def test_the_ledger_is_written_on_request(no_drawing, capsys):
    audit("--trace", "small.trace")
    assert {path.name for path in Path("xtreap-audit").iterdir()} == {"audit.json", "report.html"}
    _, data = audit("--workload", "ghosts", "--n", 200, "--every", 100, "--ledger")
    rows = list(csv.DictReader(Path("xtreap-audit/ledger.csv").read_text().splitlines()))
    (run,) = data["runs"]
    assert len(rows) == run["operations"]
    assert sum(int(row["transfers"]) for row in rows) == run["reads"] + run["writes"]
    assert all(float(row["amortized"]) <= float(row["bound"]) for row in rows)
    audit("--trace", "small.trace")
    assert "ledger.csv is not from this run" in capsys.readouterr().err


@pytest.mark.parametrize(
    "words",
    [
        "--workload hold --n 300 --seed 7 --block 8 --every 50",
        "--trace small.trace --alpha 0.5 --no-compare",
        "--graph='-a b.txt' --source=-1 --undirected --no-header --comments '' --delimiter tab",
    ],
)
def test_the_command_in_the_report_reproduces_it(words, no_drawing):
    Path("-a b.txt").write_text("2\t-1\t4\n2\t3\t1\n")
    _, first = audit(*shlex.split(words))
    assert first["verdict"] == "pass"
    assert audit(*shlex.split(first["command"])[2:]) == (0, first)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--trace bad.trace", "line 2"),
        ("--trace empty.trace", "no operations"),
        ("--trace missing.trace", "missing.trace"),
        ("--graph bad.gr --source 1", "line 2"),
        ("--graph small.csv", "--source"),
        ("--graph small.csv --source z", "'z'"),
        ("--graph small.csv --source a --n 5", "--n"),
        ("--graph small.csv --trace small.trace", "not allowed"),
        ("--source 1", "--graph"),
        ("--retired return", "--trace"),
        ("--trace raised.trace", "line 2: set_priority needs --retired return"),
        ("--algorithm bfs", "--graph"),
        ("--trace small.trace --no-header", "--graph"),
        ("--workload none", "invalid choice"),
        ("--n 2^40", "2^28"),
        ("--seed -1", "seed"),
        ("--lam 1", "λ"),
        ("--alpha 0", "α"),
        ("--alpha nan", "α"),
        ("--block 64 --memory 8", "M = 8"),
        ("--out small.csv/results", "cannot write"),
        ("--trace xtreap-audit/audit.json", "would replace"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_earlier_results(words, cause, capsys):
    Path("bad.trace").write_text("update 1 1\nupdate 1 nan\n")
    Path("raised.trace").write_text("update 1 1\nset_priority 1 2\n")
    Path("empty.trace").write_text("# nothing\n")
    Path("bad.gr").write_text("p sp 2 1\na 1 2 heavy\n")
    Path("xtreap-audit").mkdir()
    Path("xtreap-audit/audit.json").write_text("earlier")
    try:
        code = main(["audit", *words.split()])
    except SystemExit as stop:
        code = stop.code
    out, error = capsys.readouterr()
    assert (code, out, len(error.strip().splitlines())) == (2, "", 1)
    assert cause in error
    assert [path.read_text() for path in Path("xtreap-audit").iterdir()] == ["earlier"]


def test_an_interruption_while_writing_leaves_earlier_results(no_drawing, monkeypatch):
    def interrupt(audit):
        raise KeyboardInterrupt

    _, earlier = audit("--trace", "small.trace")
    monkeypatch.setattr(page, "render", interrupt)
    assert audit("--workload", "random", "--n", 5, "--ledger") == (130, earlier)
    assert len(list(Path("xtreap-audit").iterdir())) == 2


def assert_has_fields(data, promised, path="audit"):
    if isinstance(promised, dict):
        for name, value in promised.items():
            assert name in data, f"{path}.{name} is gone"
            assert_has_fields(data[name], value, f"{path}.{name}")
    elif isinstance(promised, list):
        assert isinstance(data, list), path
        if promised:
            assert_has_fields(data[0], promised[0], f"{path}[0]")
    elif promised is not None:
        real = isinstance(promised, float) or path.endswith(".alpha")
        kinds = int | float if real else type(promised)
        assert isinstance(data, kinds), path


def test_every_field_of_format_1_is_still_written_and_documented(no_drawing):
    promised = json.loads((HERE / "format-1.json").read_text(encoding="utf-8"))
    Path("star.csv").write_text("from,to,km\n" + "".join(f"0,{v},{v}\n" for v in range(1, 100)))
    _, data = audit(*shlex.split(promised["command"])[2:])
    assert_has_fields(data, promised)
    for name in ("format", "verdict", "extractions", "priority_sum"):
        assert data[name] == promised[name]
    manual = (HERE.parent.parent / "docs" / "audit.md").read_text(encoding="utf-8")
    (run,) = promised["runs"]
    names = [
        *promised,
        *data["runs"][0],
        *data["runs"][0]["lemmas"][0],
        *run["costs"]["update"],
        *run["paper_failures"][0],
    ]
    assert [name for name in [*names, *promised["algorithm"]] if f"`{name}`" not in manual] == []
