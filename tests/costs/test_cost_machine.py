"""A short campaign of the cost machine. `xtreap calibrate alarms` runs a long one."""

import pytest

from xtreap.structure.buffer import Buffer
from xtreap_audit.queue.calibration import machine
from xtreap_cli.main import main
from xtreap_stateful.core.seeded import without_harvested_constants


def test_no_lemma_fails_and_the_runs_go_deep():
    with without_harvested_constants():
        tally = machine.campaign(runs=10, seed=1, steps=8)
    for event in ("split", "level_overflow", "level_refill", "ghost", "pull", "compact"):
        assert tally.events[event], event
    assert tally.depth >= 2
    assert 0.5 < max(share for name, share in tally.closest.items() if "account" in name) <= 1


@pytest.mark.parametrize("faulty", [False, True])
def test_the_command_says_whether_a_lemma_failed(faulty, monkeypatch, capsys):
    if faulty:
        monkeypatch.setattr(Buffer, "keep", 1)
    assert main(["calibrate", "alarms", "--runs", str(2 + 6 * faulty)]) == faulty
    assert ("a lemma failed" if faulty else "No lemma failed in") in capsys.readouterr().out
