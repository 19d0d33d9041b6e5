"""Traces with `# xtreap:` comments: what they mean, and how bad ones are refused."""

from random import Random

import pytest

from xtreap.errors import InputError
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import Queue
from xtreap_audit.workloads.traces import read_trace
from xtreap_cli.main import main
from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update
from xtreap_stateful.core.batches import calls_of, lines_of
from xtreap_stateful.core.calls import DeleteMany, ExtractMany, PeekMin, Ration, UpdateMany
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.replay import ReplayFailure, replay
from xtreap_stateful.queue import scripts
from xtreap_stateful.queue.calls import Count, FlushDown, PutBack, Reload, Split
from xtreap_stateful.queue.ours import Setup
from xtreap_stateful.queue.subject import SHORT, read_script

RETURN = ("--retired", "return")


@pytest.fixture
def replayed(tmp_path):
    def run(text):
        (tmp_path / "trace").write_text(text)
        trace = read_trace(tmp_path / "trace")
        comments = zip(trace.comment_lines, trace.comments, strict=True)
        return list(
            replay(*read_script(trace.operations, trace.lines, trace.priority_type, comments))
        )

    return run


def batch(*keys):
    return UpdateMany(tuple(Update(key, -key) for key in keys))


def test_calls_survive_the_way_through_lines():
    calls = [batch(1, 2), Update(3, 3), batch(), ExtractMany(2), ExtractMin(), ExtractMany(0)]
    calls += [PeekMin(), Split(), FlushDown(3), Ration(4, 5), Delete(1), DeleteMany((4, 4))]
    assert [call for _, call in calls_of(lines_of(calls))] == calls


def test_a_setup_survives_the_way_through_text():
    setup = Setup(Geometry(2.5, 1 / 3).with_paper_fractions(), 30, True, False, "file")
    comment = scripts.write(setup, [], "why").splitlines()[1]
    assert scripts.read_comment(comment.removeprefix("# ")) == setup


def test_a_lone_treaps_split_and_flush_down_replay(replayed):
    calls = [batch(1, 2, 3, 4, 5, 6), Split(), FlushDown(2), ExtractMany(3)]
    text = scripts.write(Setup(Geometry(2, 1), x=4), calls, "two\nlines")
    assert replayed(text) == [(-3, 3), (-2, 2), None]


def test_a_strict_batch_is_refused_whole(replayed):
    calls = [Delete(2), batch(1, 2), Update(3, 0), ExtractMany(2)]
    text = scripts.write(Setup(Geometry(2, 1), strict=True), calls, "")
    assert replayed(text) == [(0, 3), None]


def test_every_call_on_a_queue_whose_keys_return_replays(replayed):
    calls = [batch(1, 2, 3), PutBack(2), SetPriority(3, 9), DeleteMany((2,)), Count(), Reload()]
    calls += [ExtractMin(), Update(1, 20), ExtractMany(3)]
    text = scripts.write(Setup(Geometry(2, 1), reinsert=True), calls, "")
    assert replayed(text) == [(-1, 1), (9, 3), (20, 1), None]


@pytest.mark.parametrize("padding", [0, SHORT])
def test_retired_return_lets_keys_return_in_a_replay(tmp_path, capsys, padding):
    path = tmp_path / "trace"
    path.write_text("delete 9\n" * padding + "update 1 5\nextract_min\nupdate 1 7\nextract_min\n")
    for flags, second in [((), "empty"), (("--retired", "stay"), "empty"), (RETURN, "1 7")]:
        assert main(["replay", str(path), *flags]) == 0
        assert capsys.readouterr().out == f"1 5\n{second}\n"
    path.write_text("delete 9\n" * padding + "update 1 5\nset_priority 1 7.5\nextract_min\n")
    assert main(["replay", str(path), *RETURN]) == 0
    assert capsys.readouterr().out == "1 7.5\n"
    assert main(["replay", str(path)]) == 2
    assert f"line {padding + 2}: set_priority needs --retired return" in capsys.readouterr().err


def test_a_lone_treap_lets_no_key_return(tmp_path, capsys):
    (tmp_path / "trace").write_text(scripts.write(Setup(x=4), [Split()], ""))
    assert main(["replay", str(tmp_path / "trace"), *RETURN]) == 2
    assert "only a queue that is not strict" in capsys.readouterr().err


def test_a_script_without_operations_is_still_a_trace(replayed):
    assert replayed(scripts.write(Setup(x=4), [Split()], "")) == [None]


def test_a_plain_trace_needs_no_setup(replayed):
    assert replayed("# prose\nupdate 1 inf\nupdate 2 1\nextract_min\n") == [(1.0, 2)]


@pytest.mark.parametrize(
    ("comment", "cause"),
    [
        ("jump", "line 1: after 'xtreap:' comes"),
        ("flush_down", "line 1: after"),
        ("flush_down -1", "line 1: after"),
        ("end 3", "line 1: after"),
        ("split", "line 1: the queue has no such operation"),
        ("setup {", "line 1: the setup cannot be used"),
        ("setup 3", "line 1: the setup cannot be used"),
        ('setup {"format": 2}', "only format 1"),
        ('setup {"format": 1, "colour": 1}', "colour"),
        ('setup {"format": 1, "geometry": {"lam": 1}}', "λ must be"),
        ('setup {"format": 1, "memory": "tape"}', "plain, ram, file, simulated"),
        ('setup {"format": 1, "x": 0}', "x is null"),
        ('setup {"format": 1, "floats": "yes"}', "true or false"),
        ('setup {"format": 1, "x": 4, "strict": true}', "only the queue"),
        ('setup {"format": 1, "x": 4, "reinsert": true}', "only the queue"),
        ('setup {"format": 1, "strict": true, "reinsert": true}', "a strict queue cannot"),
        ('setup {"format": 1}\n# xtreap: put_back 1', "line 2: the queue has no such"),
        ('setup {"format": 1, "x": 4}', "line 2: a lone treap has no such operation"),
        ('setup {"format": 1}', "line 3: the setup has integer priorities"),
        ('setup {"format": 1}\n# xtreap: setup {"format": 1}', "line 2: a trace has only one"),
    ],
)
def test_a_bad_comment_is_refused_with_its_line(replayed, comment, cause):
    with pytest.raises(InputError, match=cause):
        replayed(f"# xtreap: {comment}\ndelete 1\nupdate 2 0.5\n")


def long_trace():
    chance = Random(0)
    updates = [Update(chance.randrange(SHORT), chance.randrange(99)) for _ in range(2 * SHORT)]
    return [*updates, Delete(updates[0].key), ExtractMin(), Update(-1, 500)]


def test_a_long_trace_is_checked_at_intervals():
    operations, census = long_trace(), Census()
    least = min((update.priority, update.key) for update in operations[1:-3])
    assert list(replay(*read_script(operations, range(len(operations))), census=census)) == [least]
    assert 3 < census.steps < 30


def test_a_long_trace_is_checked_at_its_end(monkeypatch):
    real = Queue.try_update
    monkeypatch.setattr(
        Queue, "try_update", lambda queue, key, word: key < 0 or real(queue, key, word)
    )
    operations = long_trace()
    with pytest.raises(ReplayFailure, match=f"line {len(operations) - 1}: represents_spec"):
        list(replay(*read_script(operations, range(len(operations)))))
