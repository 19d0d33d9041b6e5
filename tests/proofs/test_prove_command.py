import json
import os
import signal
from functools import partial

import pytest

from xtreap.kernels import runs
from xtreap_cli.main import main
from xtreap_proofs import obligations
from xtreap_proofs.outcome import Finding, Task, Verdict


@pytest.fixture
def offer(monkeypatch):
    def replace(*runs, binding=True):
        tasks = [Task(f"t{at}", "A claim.", "m", "s", run, binding) for at, run in enumerate(runs)]
        monkeypatch.setattr(obligations, "all_tasks", lambda deep: tasks)

    return replace


def ending(verdict):
    return partial(Finding, verdict, "why")


def test_json_has_a_good_verdict_for_each_chosen_obligation(capsys):
    assert main(["prove", "--json", "--only", "runs.f*l"]) == 0
    entries = json.loads(capsys.readouterr().out)
    assert [(each["name"], each["method"], each["verdict"]) for each in entries] == [
        ("kernel.runs.fill", "z3", "proved"),
        ("runs.fill", "crosshair", "confirmed"),
    ]
    assert all(each["scope"] and each["claim"] for each in entries)


def test_deep_widens_the_scope(capsys):
    scopes = []
    for flags in ([], ["--deep"]):
        assert main(["prove", "--json", "--only", "runs.fill", *flags]) == 0
        scopes.append(json.loads(capsys.readouterr().out)[-1]["scope"])
    assert scopes == ["length = 0 to 5", "length = 0 to 12"]


def test_a_wrong_kernel_exits_1_with_its_inputs(plant, briefly, capsys):
    plant(runs.merge, "min(", "max(")
    assert main(["prove", "--only", "runs.merge"]) == 1
    out, err = capsys.readouterr()
    assert "1 refuted, 1 undecided" in out
    assert "runs.merge: refuted" in err and "inputs [" in err


@pytest.mark.parametrize(
    ("runs", "code"),
    [
        ([ending(Verdict.PROVED), ending(Verdict.UNDECIDED)], 3),
        ([ending(Verdict.UNDECIDED), ending(Verdict.REFUTED)], 1),
        ([ending(Verdict.SEARCHED)], 3),
        ([partial(int, "a tool fails")], 3),
    ],
)
def test_exit_codes(offer, runs, code):
    offer(*runs)
    assert main(["prove"]) == code


def test_a_search_is_in_the_table_but_in_json_only_if_it_fails(offer, capsys):
    offer(ending(Verdict.SEARCHED), binding=False)
    assert main(["prove"]) == 0
    assert "1 searched" in capsys.readouterr().out
    offer(ending(Verdict.SEARCHED), ending(Verdict.REFUTED), binding=False)
    assert main(["prove", "--json"]) == 1
    assert [each["verdict"] for each in json.loads(capsys.readouterr().out)] == ["refuted"]


def test_a_dead_worker_is_undecided(offer, capsys):
    offer(ending(Verdict.PROVED), partial(os._exit, 0))
    assert main(["prove", "--json", "--jobs", "2"]) == 3
    verdicts = [each["verdict"] for each in json.loads(capsys.readouterr().out)]
    assert verdicts == ["proved", "undecided"]


def test_an_interrupt_leaves_what_was_finished(offer, capsys):
    offer(
        ending(Verdict.PROVED), partial(signal.default_int_handler, 2, None), ending(Verdict.PROVED)
    )
    assert main(["prove"]) == 130
    assert "1 proved, 0 confirmed, 0 searched, 0 refuted, 2 undecided" in capsys.readouterr().out


def test_a_pattern_that_matches_nothing_is_bad_input(capsys):
    assert main(["prove", "--only", "runs.fill", "--only", "nothing"]) == 2
    assert "no obligation matches 'nothing'" in capsys.readouterr().err


def test_list_runs_nothing(offer, capsys):
    offer(partial(int, "a tool fails"))
    assert main(["prove", "--list"]) == 0
    assert capsys.readouterr().out == "t0  A claim.\n"
