import json

import pytest

from xtreap.kernels.cells import HIGHEST
from xtreap.structure.base_case import BaseCase
from xtreap.structure.buffer import Buffer
from xtreap.structure.level import Level
from xtreap.structure.lone import LoneTreap
from xtreap_cli.main import main
from xtreap_proofs.errata import ERRATA
from xtreap_proofs.errata.printed import buffers


def test_json_has_a_record_for_each_entry(capsys):
    assert main(["errata", "--json"]) == 0
    records = json.loads(capsys.readouterr().out)
    assert [(record["id"], record["place"]) for record in records] == [e[:2] for e in ERRATA]
    for record in records:
        assert record["reproduced"] is (record["evidence"] == "run" and record["kind"] != "refuted")


def test_text_tells_a_run_from_an_argument(capsys):
    assert main(["errata", "2", "15", "29"]) == 0
    out = capsys.readouterr().out
    assert " 2. Flush-Up [omission]: reproduced" in out
    assert "as printed: Invariant 2 fails: 9:9 is in the top front, 5:5 behind it" in out
    assert "15. Capacity [refuted]: run, no fault" in out
    assert "29. Theorem 2 [omission]: by argument alone, not run" in out
    assert "\nerrata, 2 in all" in out and "\nno errata, 1 in all" in out


def test_an_unknown_id_is_bad_input(capsys):
    assert main(["errata", "999"]) == 2
    assert "no erratum 999" in capsys.readouterr().err


def ignore_the_floor(patch):
    pull = Buffer._pull

    def past_the_floor(buffer, level):
        level.floor = HIGHEST
        pull(buffer, level)

    patch.setattr(Buffer, "_pull", past_the_floor)


def never_take_from_the_front(patch):
    patch.setattr(BaseCase, "flush_up", lambda base: base.space.free(base.front))


def send_no_kills(patch):
    patch.setattr(LoneTreap, "_kill", lambda *_: None)


def leave_a_level_empty(patch):
    patch.setattr(Level, "keep_occupied", lambda _: None)
    patch.setattr(Level, "refill", lambda _: None)


def mend_the_printed_step(patch):
    patch.setattr(buffers, "resolve", lambda buffer: buffers.resolve_to_a_quarter(buffer, 16))


@pytest.mark.parametrize(
    ("plant", "number"),
    [
        (never_take_from_the_front, 1),
        (mend_the_printed_step, 1),
        (ignore_the_floor, 3),
        (send_no_kills, 12),
        (ignore_the_floor, 13),
        (leave_a_level_empty, 32),
    ],
)
def test_it_exits_1_when_an_entry_does_not_behave_as_recorded(plant, number, monkeypatch, capsys):
    plant(monkeypatch)
    assert main(["errata", str(number)]) == 1
    captured = capsys.readouterr()
    assert "NOT AS RECORDED" in captured.out
    assert captured.err == f"xtreap: not as recorded: erratum {number}\n"
