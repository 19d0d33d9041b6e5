import json
import xml.etree.ElementTree as ElementTree

import pytest

from xtreap.memory.simulated import Cache
from xtreap_audit.compare import shapes, sweep
from xtreap_audit.compare.measure import Cost
from xtreap_audit.compare.points import XTREAP, Comparison
from xtreap_cli.main import main

SWEEP = ["compare", "--n", "300", "1200", "--block", "4", "--memory", "256", "--lam", "32", "64"]


def test_the_slope_is_that_of_transfers_times_b_against_h():
    def costing(point, update, extraction):
        cost = Cost({"update": update, "extract_min": extraction}, {"update": 4, "extract_min": 1})
        return Comparison(point, {XTREAP: cost}, {})

    low, high = sweep([4 * 16, 4 * 16**3], [Cache(4, 256)], [64], [1])
    [curve] = shapes.curves([costing(high, 11, 9), costing(low, 5, 1)])
    assert curve.heights == pytest.approx([1, 3])
    assert curve.fit("update") == pytest.approx((3, 2))
    assert shapes.slopes(curve).endswith("for each level, Update 3.0/B, ExtractMin 16.0/B")
    assert shapes.curves([costing(low, 5, 1)])[0].fit("update") is None


def test_the_figure_has_a_curve_for_each_setting(tmp_path, capsys):
    figure = tmp_path / "shapes.svg"
    assert main([*SWEEP, "--figure", str(figure)]) == 0
    slopes = capsys.readouterr().out.splitlines()[-2:]
    assert [line.split(",")[0] for line in slopes] == ["λ = 32", "λ = 64"]
    assert ElementTree.parse(figure).getroot().tag.endswith("svg")
    assert figure.read_text(encoding="utf-8").count("; slopes ") == 2
    assert main([*SWEEP, "--figure", str(figure), "--json"]) == 0
    assert len(json.loads(capsys.readouterr().out)["points"]) == 4


@pytest.mark.parametrize("name", ["figure.png", "missing/figure.svg"])
def test_a_figure_that_cannot_be_written_is_refused_before_the_runs(name, tmp_path, capsys):
    assert main([*SWEEP, "--figure", str(tmp_path / name)]) == 2
    printed = capsys.readouterr()
    assert not printed.out
    assert name in printed.err
