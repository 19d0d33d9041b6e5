"""The flags for more kinds of queue: each passes right ones and catches a planted fault."""

import re

import pytest

from xtreap_stateful import Contract, Spec
from xtreap_stateful.conformance.calls import EXTRAS

ALL = ",".join(EXTRAS)
FEW_KEYS = ["--runs", 1, "--min-key", 0, "--max-key", 30]


@pytest.mark.parametrize(
    ("name", "program", "flags"),
    [
        ("Rich", False, "--ties key --retired return"),
        ("Rich", True, "--priorities float --no-decrease"),
        ("MaxFirst", False, "--max-first --priorities float --ties key"),
        ("OtherShapes", False, "--no-delete"),
    ],
)
def test_a_right_queue_passes_with_every_method(xtreap, rich, name, program, flags):
    result = xtreap("fuzz", *rich(name, program), *FEW_KEYS, "--also", ALL, *flags.split())
    assert result.code == 0, result.out
    assert all(re.search(rf"^ +[1-9][\d,]*  {name}$", result.out, re.M) for name in EXTRAS)
    assert "not exercised" not in result.out


@pytest.mark.parametrize(
    ("name", "flags", "length", "words"),
    [
        ("PeeksAtStale", "--also peek_min", 3, "was extracted or deleted"),
        ("PeekRemoves", "--also peek_min", 3, "the queue is not empty"),
        ("EmptyByEntries", "--also is_empty", 3, "expected: true\nactual:   false"),
        ("LenByEntries", "--also len", 3, "the queue holds"),
        ("ContainsStale", "--also contains", 3, "was extracted or deleted"),
        ("NeverRaises", "--also set_priority", 3, "the key 0 has the priority 1"),
        ("LastOfABatchWins", "--also update_many", 2, "update_many 0 0 0 1"),
        ("ExtractsBackwards", "--also extract_many", 3, "has a smaller priority"),
        ("ExtractsOneMore", "--also extract_many", 2, "only 0 were asked for"),
        ("FiltersTheHeap", "--also delete_many --no-delete", 6, "has a smaller priority"),
        ("MeldsByJoining", "--also meld", 3, "has a smaller priority"),
        ("ClearsOnlyTheHeap", "--also clear,len", 3, "clear\n    len"),
        ("DropsAnEntry", "--also check", 4, "a key has no entry"),
        ("Rich", "--max-first", 3, "priority"),
        ("Tolerant", "--priorities float", 3, "has the priority"),
        ("InfinityMeansAbsent", "--priorities float", 2, "update 0 inf"),
        ("MinusZeroIsLess", "--priorities float --ties key", 3, "update 1 -0.0"),
    ],
)
def test_a_fault_needs_its_flag_and_is_shrunk(xtreap, rich, saved, name, flags, length, words):
    program = len(name) % 2 == 0  # Half of them go through --exec.
    found = xtreap("fuzz", *rich(name, program), "--runs", 1, *flags.split())
    assert found.code == 1
    assert len(saved.operations()) <= length, found.out
    assert words in found.out
    assert xtreap("replay", saved.path, *rich(name, not program)).code == 1
    right = "MaxFirst" if "--max-first" in flags else "Rich"
    assert xtreap("replay", saved.path, *rich(right)).code == 0
    assert xtreap("replay", saved.path).code == 2


def test_a_pass_names_what_it_did_not_exercise(xtreap, rich):
    flags = ["--runs", 1, "--min-key", 0, "--max-key", 3, "--also", "len", "--no-delete"]
    result = xtreap("fuzz", *rich("PeeksAtStale"), *flags)
    assert result.code == 0
    idle = [name for name in EXTRAS if name != "len"]
    assert f"not exercised: {', '.join(idle)} (use --also len,{','.join(idle)})\n" in result.out
    assert "never called directly: delete, least, put\n" in result.out


def test_the_standard_queue_says_empty_in_its_own_way(xtreap, rich):
    assert xtreap("fuzz", *rich("Standard"), *FEW_KEYS, "--no-decrease").code == 0
    assert xtreap("fuzz", *rich("Standard"), *FEW_KEYS, "--no-delete").code == 1


def test_a_trace_may_have_any_line_of_the_protocol(xtreap, rich, tmp_path):
    lines = (
        "update_many 1 5 2 7.5\nmeld 3 6 1 0\nset_priority 1 9\nlen\nextract_many 4\nreset\nclear\n"
    )
    (tmp_path / "t").write_text(lines)
    result = xtreap("replay", "t", *rich("Rich"))
    assert (result.code, result.out) == (0, "3 6.0\n2 7.5\n1 9.0\nempty\n")
    assert "left out 1 of the operations, the first at line 2" in result.err
    assert xtreap("replay", "t", *rich("Rich"), "--priorities", "int").code == 2


def test_also_adds_its_questions_to_a_plain_trace(xtreap, rich, tmp_path):
    (tmp_path / "t").write_text("update 1 5\ndelete 1\nextract_min\n")
    assert xtreap("replay", "t", *rich("LenByEntries")).code == 0
    result = xtreap("replay", "t", *rich("LenByEntries"), "--also", "len")
    assert (result.code, "line 2: wrong answer" in result.err) == (1, True)


def test_the_spec_follows_any_tie_and_no_wrong_answer():
    spec = Spec(Contract(max_first=True))
    for key, priority in [(1, 5), (2, 5), (3, 4), (3, 1)]:
        spec.update(key, priority)
    spec.extracted((2, 5))
    for wrong in [(2, 5), (3, 4), (1, 4), None]:
        with pytest.raises(AssertionError):
            spec.extracted(wrong)
    assert (spec.extract_min(), spec.priorities, spec.retired) == ((1, 5), {3: 4}, {1, 2})
    assert "twice" in spec.objection([(3, 4), (3, 4)], 2)


def test_seconds_end_the_shrinking_and_keep_a_trace_that_fails(xtreap, rich, saved, monkeypatch):
    # Each look at the clock takes a millisecond, so the speed of the machine does not matter.
    ticks = iter(range(10**9))
    clock = type("Clock", (), {"monotonic": staticmethod(lambda: next(ticks) / 1000)})
    monkeypatch.setattr("xtreap_stateful.core.shrink.time", clock)
    monkeypatch.setattr("xtreap_cli.fuzz.time", clock)
    monkeypatch.setattr(
        "xtreap_stateful.conformance.runs.time", type("Stopped", (), {"monotonic": int})
    )
    found = xtreap("fuzz", *rich("Loses"), "--runs", 1, "--seconds", 2)
    assert found.code == 1
    assert "when the time ran out" in found.out
    assert next(ticks) < 3000  # The last replay looks at the clock too.
    assert xtreap("replay", saved.path, *rich("Loses")).code == 1
