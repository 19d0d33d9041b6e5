"""`xtreap audit --target` and `--exec`, as a user meets them."""

import csv
import json
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from xtreap_audit.report import page

CLAIMANTS = Path(__file__).with_name("claimants.py")
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
OUT = Path("xtreap-audit")
TRACE = OUT / "counterexample.trace"
QUICK = ("--workload", "every-method", "--n", 40)
EVERY_EXTRA = (
    "set_priority,peek_min,len,contains,is_empty,update_many,extract_many,delete_many,meld,clear"
)


def target(name):
    return "--target", f"{CLAIMANTS}:{name}"


def program(*words):
    return "--exec", shlex.join([sys.executable, "-S", str(CLAIMANTS), *words])


def saved_calls():
    return [line for line in TRACE.read_text().splitlines() if not line.startswith("#")]


@pytest.fixture
def audit(xtreap, monkeypatch):
    """Without the page, which takes longer to draw than these audits take."""
    monkeypatch.setattr(page, "render", lambda audit: "")

    def run(*words):
        result = xtreap("audit", *words)
        if result.code != 2:
            result.data = json.loads((OUT / "audit.json").read_text())
        return result

    return run


@pytest.mark.parametrize(
    ("name", "category", "check", "length", "said"),
    [
        ("StartsHigh", "cost", "Φ = 0 at the start", 1, "Φ starts at 5"),
        ("GoesNegative", "cost", "Φ ≥ 0", 3, "Φ = -1"),
        ("TooTight", "cost", "cost + ΔΦ ≤ bound", 8, "cost + ΔΦ = 7"),
        ("OverByAHair", "cost", "cost + ΔΦ ≤ bound", 1, "the excess of 1e-30"),
        ("BrokenInvariant", "invariant", "the target's check", 6, "check returned False"),
        ("WrongAnswer", "answer", "the spec's answer", 5, "actual:   empty"),
        ("Crashes", "exception", "no crash", 3, "status 7"),
    ],
)
def test_a_fault_is_named_shrunk_and_replayed(audit, xtreap, name, category, check, length, said):
    result = audit(*target(name), *QUICK)
    failure = result.data["runs"][-1]["failures"][0]
    assert (result.code, failure["category"], failure["check"]) == (1, category, check)
    assert len(saved_calls()) == result.data["target"]["counterexample"]["operations"] == length
    assert said in result.out
    replayed = xtreap(*shlex.split(result.out.partition("again: xtreap")[2].splitlines()[0]))
    assert replayed.code == 1
    assert said in replayed.err


def test_a_counterexample_is_a_trace_to_audit_and_is_not_overwritten(audit, xtreap):
    audit(*target("TooTight"), *QUICK)
    TRACE.write_text(text := TRACE.read_text() + "# mine\n")
    result = audit(*target("TooTight"), "--trace", TRACE)
    assert (result.code, result.data["runs"][0]["failures"][0]["line"]) == (1, 10)
    assert TRACE.read_text() == text
    assert audit(*target("Honest"), "--trace", TRACE).code == 0
    assert xtreap("replay", TRACE, *target("Honest")).code == 0
    assert xtreap("replay", TRACE, *target("NanCost")).code == 2


def test_the_search_goes_beyond_the_workloads(audit):
    assert audit(*target("TightWhenLarge"), *QUICK).code == 0
    result = audit(*target("TightWhenLarge"), *QUICK, "--no-decrease", "--runs", 1)
    assert (result.code, result.data["runs"][-1]["name"]) == (1, "search")
    assert len(saved_calls()) == 101


def test_every_method_is_billed(audit, xtreap):
    flags = "--also", EVERY_EXTRA, "--retired", "return", "--min-key", 5, "--max-key", 60
    result = audit(*target("Honest"), *flags, "--n", 100, "--runs", 10, "--ledger")
    assert result.code == 0, result.out
    closest = {each["method"]: each for each in result.data["target"]["closest"]}
    assert set(closest) == {"update", "delete", "extract_min", *EVERY_EXTRA.split(",")}
    assert closest["meld"]["share"] == closest["update_many"]["share"] == 1
    assert xtreap("replay", OUT / closest["meld"]["trace"], *target("Honest")).code == 0
    rows = list(csv.DictReader((OUT / "ledger.csv").read_text().splitlines()))
    assert len(rows) == sum(run["operations"] for run in result.data["runs"])
    assert "return-reschedule" in [run["name"] for run in result.data["runs"]]


def test_tenths_are_added_exactly(audit):
    assert audit(*target("InDecimals"), *QUICK).code == 0


def test_the_command_in_the_record_gives_the_same_record(audit):
    flags = "--no-decrease", "--min-priority=-9", "--also", "len,peek_min", "--runs", 20
    first = audit(*target("Honest"), *QUICK, *flags).data
    assert audit(*shlex.split(first["command"])[2:]).data == first
    assert first["format"] == 1
    assert "not exercised: set_priority, contains" in first["notes"][0]


@pytest.mark.parametrize(
    ("flags", "unit", "like"),
    [
        ((*target("Plain"), "--no-decrease", "--priorities", "float"), "comparisons", "log N"),
        (program("Scans", "potential=none"), "units", "N"),
    ],
)
def test_without_a_potential_it_reports_growth_and_is_undecided(audit, flags, unit, like):
    result = audit(*flags, *QUICK)
    found = {row["method"]: row["like"] for row in result.data["target"]["growth"]}
    assert (result.code, result.data["target"]["unit"]) == (3, unit)
    assert found["extract_min"] == like
    assert unit == "comparisons" or found["update"] == "1"


def test_a_comparison_of_two_tuples_counts_once(audit):
    Path("three").write_text("update 1 5\nupdate 2 4\nupdate 3 3\nextract_min\n")
    costs = audit(*target("Plain"), "--no-decrease", "--trace", "three").data["runs"][0]["costs"]
    assert (costs["update"]["transfers"], costs["extract_min"]["transfers"]) == (2, 1)


@pytest.mark.parametrize(
    ("name", "said"), [("Idle", "cost never rose"), ("Converts", "no comparison of priorities")]
)
def test_a_cost_that_is_never_seen_is_no_pass(audit, name, said):
    result = audit(*target(name), *QUICK, "--no-decrease")
    assert (result.code, said in result.out) == (3, True)
    assert "looks constant" not in result.out


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (target("NanCost"), "cost returned nan, not a finite number (at operation 3, update"),
        (target("FallingCost"), "fell from 40 to 39 (at operation 41, extract_min)"),
        (target("TextPotential"), "potential returned 'none', not a finite number"),
        (target("RaisingPotential"), "potential raised ZeroDivisionError"),
        (target("NoBound"), "it has potential() but no bound(operation, size)"),
        (target("InfiniteBound"), "bound returned inf"),
        (target("HugeBound"), "10^100 or more"),
        (target("ForgetsDelete"), "bound delete 39 raised KeyError: 'delete'"),
        (target("OneArgument"), "takes 2 positional arguments but 3 were given"),
        ((*target("WantsExactInts"), "--no-decrease"), "it needs a cost()"),
        (target("Absent"), "cannot load"),
        (program("Honest", "cost=none"), "count its own work"),
        (program("Honest", "cost=NaN"), "answered 'cost' with 'NaN'"),
        (program("Honest", "bound=none"), "answered 'bound update 0' with 'none'"),
        (program("Scans"), "it must answer the line 'potential'"),
        ((*program("Honest", "bound="), "--timeout", 2), "must answer the line 'bound update 0'"),
        ((*target("Honest"), "--lam", 8), "--lam has a meaning only without --target"),
        (("--seconds", 5), "--seconds has a meaning only with --target"),
        (("--no-delete",), "--no-delete describes your own queue"),
        ((), "the workload every-method needs --target"),
    ],
)
def test_what_cannot_be_judged_is_refused_in_one_line(audit, flags, said):
    result = audit(*flags, *QUICK)
    errors = [line for line in result.err.splitlines() if "shrinking" not in line]
    assert (result.code, result.out, OUT.exists()) == (2, "", False)
    assert said in errors[-1]
    assert "Traceback" not in result.err


def test_a_program_is_held_to_its_claim(audit, xtreap):
    assert audit(*program("Honest"), *QUICK).code == 0
    assert audit(*program("Honest", "bound=13/2"), *QUICK).code == 1
    assert len(saved_calls()) == 8
    assert xtreap("replay", TRACE, *program("Honest", "bound=6.99")).code == 1
    assert xtreap("replay", TRACE, *program("Honest", "bound=7.0")).code == 0


@pytest.mark.skipif(shutil.which("node") is None, reason="Node.js is not installed")
def test_the_javascript_heap_keeps_its_claim(audit):
    flags = "--priorities", "float", "--also", "set_priority,peek_min,len,check"
    assert audit("--exec", f"node {EXAMPLES / 'heap.js'}", *flags, *QUICK).code == 0


def test_a_search_that_had_no_time_is_no_pass(audit):
    result = audit(*target("Honest"), *QUICK, "--seconds", 0.001)
    assert (result.code, "the time ran out" in result.data["reasons"][0]) == (3, True)


@pytest.mark.parametrize(
    ("name", "section"),
    [("Honest", "closest"), ("TooTight", "counterexample"), ("Scans", "growth")],
)
def test_the_page_has_the_targets_parts_and_none_of_the_x_treaps(xtreap, name, section):
    xtreap("audit", *target(name), *QUICK)
    text = (OUT / "report.html").read_text(encoding="utf-8")
    assert f'id="{section}"' in text
    assert 'id="figure-totals"' in text
    assert not [word for word in ("x-treap", "baselines", "#lemmas", "LRU") if word in text]
