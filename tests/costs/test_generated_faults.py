"""A sample of the generated cost faults. `xtreap calibrate faults` plants them all."""

import random

import pytest

from xtreap.structure.level import Level
from xtreap_audit.queue.calibration.faults import Fault, _replaced
from xtreap_audit.queue.calibration.trial import Trial
from xtreap_audit.queue.parameters import Wishes
from xtreap_cli import calibrate
from xtreap_cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


@pytest.fixture(scope="module")
def trial():
    return Trial(Wishes().choose(1), 1500, 0, ["hold", "decrease-key"])


def test_every_size_number_and_scan_has_its_faults(trial):
    names = [fault.name for fault in trial.faults()]
    assert len(set(names)) == len(names) > 250
    for name in ("garbage × 16", "bottom buffer: fill × 1/16", "merge in Buffer.accept twice"):
        assert name in names
    assert any(name.startswith("Head.load: ") for name in names)


def test_each_dearer_fault_of_a_sample_is_flagged(trial):
    outcomes = [trial.judge(fault) for fault in random.Random(0).sample(trial.faults(), 30)]
    dearer = [outcome for outcome in outcomes if outcome.dearer]
    assert len(dearer) >= 2
    assert [outcome for outcome in dearer if not outcome.flagged] == []


def test_no_fault_is_no_dearer_and_a_crash_is_no_cost_fault(trial):
    assert str(trial.judge(Fault("none", trial.geometry))) == "none: no dearer"
    crash = Fault("crash", trial.geometry, lambda: _replaced(Level._shrink, 3, "three"))
    assert trial.judge(crash).broken


@pytest.mark.parametrize(("blind", "code", "words"), [(False, 0, "fails '"), (True, 1, "NOT FLAG")])
def test_the_command_fails_if_the_auditor_is_blind(trial, blind, code, words, monkeypatch, capsys):
    chosen = [fault for fault in trial.faults() if fault.name == "lam × 1/16"]
    monkeypatch.setattr(calibrate, "Trial", lambda *_: trial)
    monkeypatch.setattr(trial, "faults", lambda: chosen)
    if blind:
        monkeypatch.setattr("xtreap_audit.costs.ledger.Ledger.report", lambda *_: None)
    assert main(["calibrate", "faults"]) == code
    assert words in capsys.readouterr().out
