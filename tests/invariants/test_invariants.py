"""Each invariant passes a sound snapshot and fails a corrupted one, naming place and elements."""

import pickle
from collections import Counter

import pytest

from xtreap.kernels.table import RETIRED
from xtreap_invariants.abstraction import abstract, check_represents, treap_rep
from xtreap_invariants.check import ALL_INVARIANTS, check_queue, check_treap
from xtreap_invariants.retired import TABLE_INVARIANTS
from xtreap_invariants.violation import Violation
from xtreap_spec.oracle import Oracle
from xtreap_spec.snapshot import EVERYWHERE, HIGHEST, LOWEST, Kill, LoneTreap

from .pictures import (
    DEEP,
    NONE,
    QUEUE,
    RECORD,
    RUNS,
    STATES,
    TABLE,
    TREAP,
    A,
    B,
    C,
    D,
    E,
    F,
    base_case,
    buffer,
    changed,
    everywhere,
    level,
    one,
    run,
    screen_of,
    slots_of,
)

NAMED = {invariant.__name__: invariant for invariant in ALL_INVARIANTS}
TOP, MIDDLE, BOTTOM = "top buffer", "middle buffer", "bottom buffer"
UPPER, LOWER, KEYS, HEAD = "upper level", "lower level", "retired keys", "head"
SUB, LONE = "levels.0.subtreaps", "levels.1.subtreaps.0"
READY, SLOTS = "head.ready", "retired.tables.0.slots"
UNDER_UPPER = "2:26 6:25 6:50 8:51 3:60 5:61 7:70"
# The invariant, the path of a change, the new value, and the place and elements to be named.
TREAP_CORRUPTIONS = [
    ("well_formed", "buffers", TREAP.buffers[:2], "its parts", ""),
    ("well_formed", "buffers", TREAP.buffers * 2, "its parts", ""),
    (
        "well_formed",
        "",
        TREAP._replace(buffers=TREAP.buffers[:2], levels=TREAP.levels[:1]),
        "its parts",
        "",
    ),
    ("well_formed", "levels.0.least_keys", (LOWEST.key,), UPPER, ""),
    ("well_formed", "levels.1.counters", (1, 0), LOWER, ""),
    ("well_formed", "levels.1.counters", (), LOWER, ""),
    ("well_formed", "levels.1.subtreaps", (), LOWER, ""),
    ("well_formed", "buffers.2.size", 7, LOWER, ""),
    ("well_formed", f"{LONE}.buffers.0.size", 8, LOWER, ""),
    ("well_formed", f"{LONE}.buffers.0.size", 9, LOWER, ""),
    ("well_formed", f"{LONE}.capacity", None, LOWER, ""),
    ("sorted_by_key", "buffers.0.front", run("7:10 4:11"), TOP, "7:10 4:11"),
    ("sorted_by_key", "buffers.1.rear", run("6:50 6:51"), MIDDLE, "6:50 6:51"),
    ("sorted_by_key", "buffers.2", buffer("", "5:61 4:62", "3:60", runs=2), BOTTOM, "5:61 4:62"),
    ("front_before_rear", "buffers.0.rear", run("3:11 9:12"), TOP, "4:11 3:11"),
    ("front_before_rear", "buffers.0.rear", run("4:11 9:12"), TOP, "4:11 4:11"),
    ("front_before_rear", "buffers.2.front", run("3:62"), BOTTOM, "3:62 5:61"),
    ("front_before_below", f"{SUB}.0.buffers.0.front", run("1:21 3:11"), TOP, "4:11 3:11"),
    ("front_before_below", f"{SUB}.0.buffers.0.front", run("1:21 4:11"), TOP, "4:11 4:11"),
    ("front_before_below", "buffers.1.front", run("2:26 6:9"), TOP, "4:11 6:9"),
    ("front_before_below", f"{LONE}.buffers.0.front", run("7:25"), MIDDLE, "2:26 7:25"),
    ("front_before_below", "buffers.2.front", run("1:26"), MIDDLE, "2:26 1:26"),
    ("key_ranges_partition", "levels.1.least_keys", (0,), LOWER, ""),
    ("key_ranges_partition", "levels.0.least_keys.1", LOWEST.key, UPPER, ""),
    ("key_ranges_partition", "levels.0.least_keys", (LOWEST.key, 5, 4), UPPER, ""),
    ("key_ranges_partition", "levels.0.least_keys.1", 6, UPPER, "5:22"),
    ("key_ranges_partition", "levels.0.least_keys.1", 4, UPPER, "4:41"),
    ("key_ranges_partition", f"{SUB}.0.buffers.0.front", run("7:41"), UPPER, "7:41"),
    ("key_ranges_partition", f"{SUB}.0.buffers.0.kills.0.key", 5, UPPER, ""),
    ("key_ranges_partition", f"{SUB}.0.buffers.0.kills.0.key", 7, UPPER, ""),
    ("key_ranges_partition", f"{SUB}.1.buffers.0.kills.0.key", 4, UPPER, ""),
    ("level_above_nonempty_buffer", f"{LONE}.buffers.0.front", (), LOWER, "3:60 5:61"),
    ("level_above_nonempty_buffer", SUB, (), UPPER, UNDER_UPPER),
    ("counters_exact", "levels.0.kills", 2, UPPER, ""),
    ("counters_exact", "levels.0.kills", 4, UPPER, ""),
    ("counters_exact", "levels.0.elements", 7, UPPER, ""),
    ("counters_exact", "levels.0.elements", 9, UPPER, ""),
    ("counters_exact", "levels.0.counters", (3, 8), UPPER, ""),
    ("counters_exact", "levels.0.counters", (9, 2), UPPER, ""),
    ("within_sizes", "capacity", 23, "its parts", ""),
    ("within_sizes", "buffers.0.front_capacity", 1, TOP, ""),
    ("within_sizes", "buffers.0.rear_capacity", 3, TOP, ""),
    ("within_sizes", "buffers.2.rear_capacity", 0, BOTTOM, ""),
    ("within_sizes", "levels.0.capacity", 10, UPPER, ""),
    ("within_sizes", "levels.1.max_subtreaps", 0, LOWER, ""),
    ("limits_divide", "buffers.0.limit", one("3:11"), TOP, "4:11"),
    ("limits_divide", "buffers.0.limit", one("9:12"), TOP, "9:12"),
    ("limits_divide", "buffers.1.rear", run("2:26"), MIDDLE, "2:26"),
    ("limits_divide", f"{LONE}.buffers.0.front", run("2:26"), MIDDLE, "2:26"),
    ("floors_bound", "levels.0.floor", one("6:25"), UPPER, "6:25"),
    ("floors_bound", f"{LONE}.buffers.0.front", run("1:25"), UPPER, "1:25"),
    ("floors_bound", "levels.1.floor", one("3:60"), LOWER, "3:60"),
    ("greatest_bounds_keys", "levels.1.greatest", 6, LOWER, ""),
    ("greatest_bounds_keys", f"{SUB}.1.buffers.0.kills.0.key", 9, UPPER, ""),
    ("greatest_bounds_keys", "levels.0.least_keys.1", 9, UPPER, ""),
    ("kills_reach_no_front", "buffers.0.kills", everywhere(9, 3), TOP, ""),
    ("kills_reach_no_front", "buffers.0.kills", everywhere(3, 3), TOP, ""),
    ("kills_reach_no_front", "buffers.0.kills.1.reach", 2, TOP, ""),
    ("kills_reach_no_front", "buffers.0.kills.1.reach", EVERYWHERE + 1, TOP, ""),
    ("last_has_nothing_below", "buffers.1.last", False, MIDDLE, ""),
    ("last_has_nothing_below", "buffers.0.last", False, MIDDLE, ""),
    ("last_has_nothing_below", "buffers.2.kills", everywhere(1), BOTTOM, ""),
    ("last_has_nothing_below", f"{LONE}.buffers.0.last", True, LOWER, "3:60 5:61"),
    ("last_has_nothing_below", f"{SUB}.1.buffers.0.last", True, UPPER, UNDER_UPPER),
]
QUEUE_CORRUPTIONS = [
    ("head_is_a_log", "head.size", 8, HEAD, ""),
    ("head_is_a_log", "head.kills", (Kill(1, 9),) * 10, HEAD, ""),
    ("head_is_a_log", "head.kills.0.reach", -1, HEAD, ""),
    ("head_is_a_log", "head.kills.1.reach", 3, HEAD, ""),
    ("head_is_a_log", "head.kills.2.reach", 10, HEAD, ""),
    ("head_limit_divides", f"{READY}.limit", one("29:5"), HEAD, "29:5"),
    ("head_index_ordered", f"{READY}.first", -1, HEAD, ""),
    ("head_index_ordered", f"{READY}.first", 5, HEAD, ""),
    ("head_index_ordered", f"{READY}.seen", 3, HEAD, ""),
    ("head_index_ordered", f"{READY}.seen", 10, HEAD, ""),
    ("head_index_ordered", f"{READY}.kills_seen", -1, HEAD, ""),
    ("head_index_ordered", f"{READY}.kills_seen", 4, HEAD, ""),
    ("head_index_ordered", f"{READY}.loaded", 5, HEAD, "26:4 21:0"),
    ("head_index_ordered", "head.elements.1", one("22:1"), HEAD, "22:1 22:1"),
    ("head_index_ordered", f"{READY}.heap.1", one("20:0"), HEAD, "21:0 20:0"),
    ("head_index_ordered", f"{READY}.heap.2", one("20:0"), HEAD, "21:0 20:0"),
    ("head_index_ordered", f"{READY}.heap", run("1:1 5:5 2:2 4:4"), HEAD, "5:5 4:4"),
    ("head_index_ordered", f"{READY}.heap", run("1:1 2:2 9:9 3:3 4:4 5:5"), HEAD, "9:9 5:5"),
    ("head_index_ordered", f"{READY}.room", 1, HEAD, ""),
    ("head_index_ordered", f"{READY}.room", 3, HEAD, ""),
    (
        "head_index_ordered",
        READY,
        QUEUE.head.ready._replace(room=0, slots=slots_of(STATES | {1: 1, 2: 1})),
        HEAD,
        "",
    ),
    ("head_index_ordered", f"{READY}.slots", slots_of(STATES)[::-1], HEAD, ""),
    ("head_index_exact", f"{READY}.first", 0, HEAD, "22:1"),
    ("head_index_exact", f"{READY}.first", 2, HEAD, "24:2"),
    ("head_index_exact", f"{READY}.seen", 9, HEAD, "28:5"),
    ("head_index_exact", f"{READY}.kills_seen", 3, HEAD, "24:2"),
    ("head_index_exact", f"{READY}.kills_seen", 1, HEAD, "26:4"),
    ("head_index_exact", f"{READY}.seen", 7, HEAD, ""),
    ("head_index_exact", f"{READY}.heap", run("21:0 23:2"), HEAD, ""),
    ("head_index_exact", f"{READY}.slots", slots_of(STATES | {23: 1}), HEAD, "23:2"),
    ("head_index_exact", f"{READY}.slots", slots_of(STATES | {23: 2 * 5}), HEAD, ""),
    ("head_index_exact", f"{READY}.slots", slots_of(STATES | {23: 2 * 8}), HEAD, ""),
    ("head_index_exact", f"{READY}.slots", slots_of(STATES | {26: 2}), HEAD, ""),
    ("ghosts_are_expected", "reinsert", True, KEYS, ""),
    ("ghosts_are_expected", "retired.highest", RECORD.highest - 1, KEYS, ""),
    ("ghosts_are_expected", "retired.haunted", False, KEYS, f"{A}:95"),
    ("ghosts_are_expected", "retired.logged", (3, 20, 22), KEYS, "20:6"),
    ("table_within_sizes", f"{SLOTS}.2", (RETIRED, E), KEYS, ""),
    ("table_within_sizes", SLOTS, (*TABLE.slots, NONE), KEYS, ""),
    ("table_within_sizes", SLOTS, TABLE.slots + (NONE,) * 4, KEYS, ""),
    ("table_finds_keys", f"{SLOTS}.0", NONE, KEYS, ""),
    ("table_finds_keys", f"{SLOTS}.1", (RETIRED, A), KEYS, ""),
    ("table_finds_keys", f"{SLOTS}.1", (RETIRED, B), KEYS, ""),
    ("table_finds_keys", f"{SLOTS}.3", (RETIRED, E), KEYS, ""),
    ("table_finds_keys", f"{SLOTS}.3", (2, D), KEYS, ""),
    ("screen_passes_keys", "retired.tables.0.screen", screen_of((A, B, C, F)), KEYS, ""),
    ("screen_passes_keys", "retired.tables.0.screen", ((-1, 0), (-1, -1)), KEYS, ""),
    ("screen_passes_keys", "retired.tables.0.screen", ((-1, -1), (0, -1)), KEYS, ""),
]
IN_SPINE = "spine.levels.0.subtreaps.1"


def failure(check, *arguments):
    with pytest.raises(Violation) as caught:
        check(*arguments)
    found = caught.value
    assert len(found.reason.split()) > 3 and "None" not in found.reason
    return found.invariant, found.buffer, found.elements


def test_sound_snapshots_pass_and_are_counted_at_every_depth():
    counts = Counter()
    check_queue(QUEUE, counts)
    assert set(counts) == set(NAMED)
    assert (counts["floors_bound"], counts["head_is_a_log"], counts["table_finds_keys"]) == (
        6,
        1,
        1,
    )
    check_treap(LoneTreap(DEEP, RECORD), counts)
    assert (counts["floors_bound"], counts["table_finds_keys"]) == (13, 2)
    check_treap(DEEP, counts)
    assert (counts["floors_bound"], counts["table_finds_keys"]) == (20, 2)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (READY, None),
        (f"{READY}.heap", run("21:0 21:0 27:1 23:2")),
        ("head.kills", (Kill(22, 4), Kill(26, 4), *[Kill(1, 9)] * 7)),
        ("retired", RECORD._replace(logged=(20,), stale=True, haunted=False)),
        ("retired.tables.0.screen", ()),
        ("retired.tables.0.screen", ((-1, -1),)),
        (
            "spine.levels.0",
            changed(
                changed(QUEUE.spine.levels[0], "greatest", HIGHEST.key),
                "subtreaps.1.buffers.0.kills.1.key",
                HIGHEST.key,
            ),
        ),
    ],
)
def test_these_are_sound_too(path, value):
    check_queue(changed(QUEUE, path, value))


def test_every_invariant_has_a_corruption():
    assert {row[0] for row in TREAP_CORRUPTIONS + QUEUE_CORRUPTIONS} == set(NAMED)


@pytest.mark.parametrize(("name", "path", "value", "place", "elements"), TREAP_CORRUPTIONS)
def test_a_corrupted_treap_fails(name, path, value, place, elements):
    corrupted = changed(TREAP, path, value)
    assert failure(NAMED[name], corrupted) == (name, place, run(elements))
    nested = changed(DEEP, "levels.1.subtreaps.1", corrupted)
    assert failure(check_treap, nested)[1].startswith("lower level, subtreap 1 > ")
    in_spine = failure(check_queue, changed(QUEUE, IN_SPINE, corrupted))
    assert in_spine[1].startswith("spine > level 0, subtreap 1 > ")


@pytest.mark.parametrize(("name", "path", "value", "place", "elements"), QUEUE_CORRUPTIONS)
def test_a_corrupted_queue_fails(name, path, value, place, elements):
    corrupted = changed(QUEUE, path, value)
    part = corrupted.retired.tables[0] if NAMED[name] in TABLE_INVARIANTS else corrupted
    assert failure(NAMED[name], part) == (name, place, run(elements))
    failure(check_queue, corrupted)
    if NAMED[name] in TABLE_INVARIANTS:
        assert failure(check_treap, LoneTreap(TREAP, corrupted.retired))[0] == name


@pytest.mark.parametrize(("runs", "elements"), [(1, "2:20 1:21"), (0, "2:20 1:21")])
def test_a_base_case_has_no_more_runs_than_it_records(runs, elements):
    corrupted = changed(RUNS, "buffers.0.runs", runs)
    assert failure(check_treap, corrupted) == ("sorted_by_key", "base case", run(elements))


def test_a_rear_with_elements_is_at_least_one_run():
    corrupted = base_case("", "1:5", "0:0", runs=0)
    assert failure(check_treap, corrupted) == ("sorted_by_key", "base case", run("1:5"))


@pytest.mark.parametrize("reach", [-1, 5, EVERYWHERE])
def test_a_base_cases_kill_stays_within_its_rear(reach):
    corrupted = changed(RUNS, "buffers.0.kills.0.reach", reach)
    assert failure(check_treap, corrupted) == ("kills_reach_no_front", "base case", ())


def test_only_a_treap_that_may_forget_kills_has_a_subtreap_that_may():
    buffers = tuple(each._replace(last=False) for each in DEEP.buffers)
    assert failure(check_treap, DEEP._replace(buffers=buffers))[:2] == (
        "last_has_nothing_below",
        LOWER,
    )
    corrupted = changed(QUEUE, "spine.buffers.0.last", False)
    assert failure(check_queue, corrupted)[:2] == ("last_has_nothing_below", "spine > buffer 0")


def test_a_lone_treap_has_no_unexpected_ghost():
    corrupted = LoneTreap(TREAP, RECORD._replace(logged=(7,)))
    assert failure(check_treap, corrupted) == ("ghosts_are_expected", KEYS, run("7:10"))


@pytest.mark.parametrize(("name", "path", "value"), [row[:3] for row in TREAP_CORRUPTIONS])
def test_a_refused_allocation_excuses_only_sizes_and_invariant_5(name, path, value):
    spine = changed(TREAP, path, value)
    damaged = QUEUE._replace(spine=spine, damaged=True, head=QUEUE.head._replace(ready=None))
    if name == "level_above_nonempty_buffer":
        assert failure(check_queue, damaged)[0] in ("well_formed", "counters_exact")
    elif name == "within_sizes":
        passed = set()
        check_queue(damaged, None, passed)
        assert failure(check_queue, damaged._replace(damaged=False), None, passed)[0] == name
    else:
        failure(check_queue, damaged)


def test_an_empty_level_over_elements_is_excused_until_it_is_mended():
    emptied = changed(TREAP, "levels.1", level((), [], 0, 0, LOWEST))
    queue = QUEUE._replace(spine=emptied, head=QUEUE.head._replace(ready=None))
    check_queue(queue._replace(damaged=True))
    assert failure(check_queue, queue)[0] == "level_above_nonempty_buffer"


def test_only_what_passed_is_skipped():
    passed, counts = set(), Counter()
    corrupted = changed(QUEUE, f"{IN_SPINE}.levels.0.kills", 2)
    for _ in range(2):
        failure(check_queue, corrupted, None, passed)
    check_queue(QUEUE, counts, passed)
    check_treap(TREAP, counts, passed)
    check_treap(LoneTreap(TREAP, RECORD), counts, passed)
    assert (counts["floors_bound"], counts["table_finds_keys"]) == (2, 1)


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (f"{IN_SPINE}.{SUB}.0.buffers.0.rear", run("4:40 3:41 2:42 1:43"), "has 4 sorted runs"),
        (f"{IN_SPINE}.levels.0.least_keys", (-7, 5), "no range has keys below -7"),
        (f"{IN_SPINE}.{SUB}.0.buffers.0.kills.1.key", 6, "subtreap 0 holds a kill of key 6,"),
        ("head.kills.1.reach", 3, r"reach over \[4, 3, 9\] of 9 elements"),
        (f"{READY}.first", 5, r"marks are \(5, 4, 8, 9\)"),
        (f"{SLOTS}.0", NONE, f"a slot of key {C}$"),
        (f"{SLOTS}.7", NONE, f"a slot of key {B}$"),
    ],
)
def test_a_violation_has_the_right_numbers(path, value, words):
    with pytest.raises(Violation, match=words):
        check_queue(changed(QUEUE, path, value))


def test_a_violation_reads_well_and_pickles():
    with pytest.raises(Violation) as caught:
        check_treap(changed(DEEP, f"levels.1.subtreaps.1.{SUB}.1.buffers.0.limit", one("0:0")))
    assert str(pickle.loads(pickle.dumps(caught.value))) == (
        "limits_divide fails in lower level, subtreap 1 > upper level, subtreap 1 > base case: "
        "the front exceeds 0:0 (key:priority 5:22)"
    )
    assert str(Violation("a", "b", "c")) == "a fails in b: c"
    assert str(Violation("a", "b", "c", run("1:2 " * 6))).endswith(" 1:2 1:2)")
    assert str(Violation("a", "b", "c", run("1:2 " * 7))).endswith("1:2 " * 6 + "and 1 more)")


TREAP_REP = run("7:10 4:11 9:12 2:20 1:21 5:22 6:25 8:90")
QUEUE_REP = run("31:-1 21:0 27:1 23:2 28:5 29:5 20:6") + TREAP_REP
RETIRED_KEYS = tuple(sorted((40, A, B, C, D, F)))


def doubled(word):
    return 2 * word


def test_the_abstraction_drops_stale_copies_the_killed_and_ghosts():
    assert treap_rep(TREAP) == TREAP_REP
    assert abstract(QUEUE) == (QUEUE_REP, RETIRED_KEYS)
    assert abstract(LoneTreap(RUNS, RECORD), doubled).rep == run("2:40 1:42 3:80")


def test_a_snapshot_must_represent_the_spec():
    state, counts = abstract(QUEUE), Counter()
    check_represents(QUEUE, state._replace(retired=RETIRED_KEYS[::-1]), counts)
    check_represents(QUEUE, abstract(QUEUE, doubled), counts, doubled)
    assert counts == {"represents_spec": 2}
    with pytest.raises(Violation, match="whether key 1 is retired"):
        check_represents(QUEUE, state._replace(retired=(1, 2, *RETIRED_KEYS)))
    for wrong, place, elements in [
        (state._replace(rep=QUEUE_REP[1:]), "rep", "31:-1"),
        (state._replace(rep=QUEUE_REP + run("40:99")), "rep", "40:99"),
        (state._replace(rep=QUEUE_REP[:-1]), "rep", "8:90"),
        (state._replace(retired=RETIRED_KEYS[1:]), KEYS, ""),
        (state._replace(retired=RETIRED_KEYS[:-1]), KEYS, ""),
        (state._replace(rep=run("31:-2") + QUEUE_REP[1:]), "rep", "31:-2"),
    ]:
        assert failure(check_represents, QUEUE, wrong) == ("represents_spec", place, run(elements))


def test_the_oracle_may_stand_for_the_spec():
    oracle = Oracle()
    for priority, key in QUEUE_REP:
        oracle.update(key, priority)
    oracle.retired = set(RETIRED_KEYS)
    check_represents(QUEUE, oracle)
    oracle.update(8, 89)
    assert failure(check_represents, QUEUE, oracle) == ("represents_spec", "rep", run("8:89"))
