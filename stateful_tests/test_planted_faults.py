"""The seeded campaign catches every planted fault, and its counterexamples replay."""

import re
from itertools import islice

import pytest

from xtreap_audit.workloads.traces import read_trace
from xtreap_stateful.campaign import runs, summarize
from xtreap_stateful.core.batches import lines_of
from xtreap_stateful.core.campaign import PLAIN_RUNS
from xtreap_stateful.core.replay import ReplayFailure, replay
from xtreap_stateful.planted import FAULTS
from xtreap_stateful.queue import ours
from xtreap_stateful.queue.machines import ReinsertMachine, StarvedQueueMachine, TreapMachine
from xtreap_stateful.queue.subject import read_script

# Only some machines make the calls that these faults are in, so the other runs are left out.
ONLY = {
    "ghosts_count_in_a_split": TreapMachine,
    "flush_down_keeps_one_more": TreapMachine,
    "set_priority_only_lowers": ReinsertMachine,
    **dict.fromkeys(
        (name for name in FAULTS if re.search("recovery|refused|mended|last_resort", name)),
        StarvedQueueMachine,
    ),
}


@pytest.fixture(autouse=True)
def notice_hangs_sooner(monkeypatch):
    monkeypatch.setattr(ours, "EVENTS_PER_OPERATION", 150)


def caught(name):
    chosen = (
        r for r in islice(runs(0), PLAIN_RUNS) if issubclass(r.machine, ONLY.get(name, object))
    )
    failure = summarize(run() for run in chosen).failure
    assert failure is not None
    # A wrapper that no longer fits the code would fail too, but would show nothing.
    assert not failure.message.startswith(("raised TypeError", "raised AttributeError"))
    return failure


def replay_file(path):
    trace = read_trace(path)
    comments = zip(trace.comment_lines, trace.comments, strict=True)
    return list(replay(*read_script(trace.operations, trace.lines, trace.priority_type, comments)))


SHRUNK = {
    "second_ghost_is_let_out": (12, "extract_min"),
    "ghosts_count_in_a_split": (12, "# xtreap: "),
    "negative_floats_are_misordered_in_bulk": (4, '"floats": true'),
    "recovery_frees_nothing": (40, "# xtreap: ration"),
    "set_priority_only_lowers": (2, '"reinsert": true'),
}


def test_there_are_enough_faults():
    assert len(FAULTS) >= 45 and set(ONLY) | set(SHRUNK) <= set(FAULTS)


@pytest.mark.parametrize("name", [name for name in FAULTS if name not in SHRUNK])
def test_the_campaign_catches(name):
    with FAULTS[name].planted():
        caught(name)


@pytest.mark.parametrize("name", SHRUNK)
def test_the_campaign_catches_shrinks_and_replays(name, tmp_path):
    path = tmp_path / "counterexample.trace"
    most_lines, text = SHRUNK[name]
    with FAULTS[name].planted():
        failure = caught(name).shrunk(budget=15_000)
        path.write_text(failure.trace())
        with pytest.raises(ReplayFailure) as replayed:
            replay_file(path)
    assert replayed.value.message == failure.message
    assert len(lines_of(failure.calls)) <= most_lines and text in failure.trace()
    replay_file(path)
