import json
import math

import pytest

from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap_audit.compare import points as compare
from xtreap_audit.compare.baselines import tuning
from xtreap_audit.compare.baselines.binary_heap import BinaryHeap
from xtreap_audit.compare.baselines.merge_sort import MergeSort
from xtreap_audit.compare.measure import Cost, Meter
from xtreap_audit.workloads.generated import UPDATE, WORKLOADS
from xtreap_cli import workers
from xtreap_cli.main import main

SMALL = ["compare", "--n", "1000", "--block", "4", "--memory", "256"]


def printed_json(capsys, *words):
    assert main([*SMALL, "--json", *words]) == 0
    return json.loads(capsys.readouterr().out)


def test_one_point_prints_transfers_per_operation(capsys):
    data = printed_json(capsys)
    assert tuple(data) == compare.STRUCTURES
    for prices in data.values():
        assert list(prices) == ["update", "extract_min"]
        assert prices["update"] > 0


@pytest.mark.parametrize("workload", WORKLOADS)
def test_every_structure_answers_every_workload(workload, capsys):
    assert main([*SMALL, "--workload", workload]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith(f"{workload}: N = 1000, B = 4, M = 256")
    assert tuple(line.split()[0] for line in lines[2:7]) == compare.STRUCTURES


def test_a_sweep_has_every_combination(capsys):
    data = printed_json(capsys, "--n", "500", "--lam", "32", "64", "--alpha", "0.5", "1")
    points = {(p["n"], p["lam"], p["alpha"]): p["transfers"] for p in data["points"]}
    assert data["format"] == 1
    assert len(points) == 8
    assert points[500, 32, 1]["xtreap"] != points[500, 64, 1]["xtreap"]
    assert points[500, 32, 1]["bucket_heap"] == points[500, 64, 1]["bucket_heap"]


def test_baselines_are_not_run_again_for_another_geometry():
    assert len(compare.jobs(compare.sweep([100], [Cache(4, 256)], [16, 32, 64]))) == 3 + 4


def test_one_run_charges_each_cache_what_a_run_of_its_own_would():
    caches = [Cache(2, 256), Cache(8, 256)]
    together = compare.sweep([1000], caches, [64], [1], one_run=True)
    apart = compare.sweep([1000], caches, [64], [1])
    assert len(compare.jobs(together)) == len(compare.jobs(apart)) - len(compare.OBLIVIOUS)
    costs = [each.costs for each in compare.compare(together)]
    assert costs == [each.costs for each in compare.compare(apart)]
    assert costs[0]["xtreap"] != costs[1]["xtreap"]


def test_tuning_mends_settings_that_were_made_for_another_cache(monkeypatch):
    def totals(tune):
        [result] = compare.compare(compare.sweep([300], [Cache(2, 64)], tune=tune))
        return [result.costs[name].total for name in compare.STRUCTURES if result.settings[name]]

    settings = tuning.default_settings
    monkeypatch.setattr(tuning, "default_settings", lambda name, _: settings(name, Cache(2, 256)))
    assert [new < old for new, old in zip(totals(True), totals(False), strict=True)] == [True] * 3


def test_a_dirty_block_is_charged_once_whether_or_not_it_is_evicted():
    memory = SimulatedMemory(Cache(4, 4), Cache(4, 64))
    meter, run = Meter(memory), memory.allocate(8)
    for address in range(run.start, run.start + 8):
        memory.write(address, (0, 0))
    meter.charge(UPDATE, 8)
    assert [cost.transfers for cost in meter.costs()] == [{"update": 4}] * 2


@pytest.mark.parametrize(
    ("rivals", "expected"),
    [
        ([(3, 4, 0)], (6, math.inf)),
        ([(3, 1, 3)], (6, math.inf)),
        ([(3, 20, 0)], (0, math.inf)),
        ([(1, 14, 0)], (0, 4)),
        ([(1, 4, 0)], None),
        ([(2, 10, 0)], None),
        ([(3, 4, 0), (1, 19, 0)], (6, 9)),
        ([(3, 4, 0), (1, 14, 0)], None),
    ],
)
def test_the_ratios_at_which_the_xtreap_wins(rivals, expected):
    kinds = ("update", "extract_min", "delete")
    costs = {
        name: Cost(dict(zip(kinds, prices, strict=True)), dict.fromkeys(kinds, 1))
        for name, prices in [("xtreap", (2, 10, 0)), *enumerate(rivals)]
    }
    assert compare.Comparison(None, costs, {}).xtreap_wins(range(len(rivals))) == expected


@pytest.mark.parametrize(("kind", "name"), [(BinaryHeap, "binary_heap"), (MergeSort, "merge_sort")])
def test_a_wrong_answer_is_a_violation(kind, name, monkeypatch, capsys):
    monkeypatch.setattr(kind, "extract_min", kind.peek_min)
    assert main(SMALL) == 1
    out, err = capsys.readouterr()
    assert not out
    assert f"{name} on random (N = 1000, B = 4, M = 256, seed 0) is wrong" in err


def test_a_lost_run_is_undecided_and_the_other_points_are_kept(monkeypatch, capsys):
    def lose_first(jobs, arguments):
        for index, job in enumerate(jobs):
            yield index, job() if index else workers.Lost("its worker died")

    monkeypatch.setattr(workers, "run_tasks", lose_first)
    assert main([*SMALL, "--n", "100", "--json"]) == 3
    out, err = capsys.readouterr()
    assert [point["n"] for point in json.loads(out)["points"]] == [100]
    assert "its worker died" in err


def test_workers_give_the_same_figures(capsys):
    assert printed_json(capsys, "--jobs", "2") == printed_json(capsys)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--workload", "rnadom"], "choose from random"),
        (["--memory", "2"], "M = 2 and B = 4"),
        (["--alpha", "nan"], "α must be"),
        (["--lam", "1"], "λ must be"),
        (["--seed", "-1"], "seed"),
        (["--n", "2^40"], "2^28 updates"),
    ],
)
def test_bad_input_is_named_before_anything_runs(words, cause, monkeypatch, capsys):
    monkeypatch.delattr(workers, "run_tasks")
    assert main([*SMALL, *words]) == 2
    assert cause in capsys.readouterr().err
