"""The audit passes our tree, and flags faults that change a cost and no answer."""

import json

import numpy as np
import pytest

from xtreap.errors import InputError
from xtreap.kernels import cascade
from xtreap.memory.simulated import Cache
from xtreap.repository import chain, xbox
from xtreap.repository.base import BaseCase
from xtreap.repository.geometry import BoxGeometry
from xtreap.repository.space import Space
from xtreap.repository.tree import Tree
from xtreap_audit.costs.ledger import AMORTIZED
from xtreap_audit.repository import run
from xtreap_audit.repository.meter import Metered
from xtreap_audit.repository.run import audit_repository, audit_workload
from xtreap_audit.repository.workloads import Batch, Workload, answers, workload
from xtreap_spec import repository

SMALL = Cache(16, 2**11), BoxGeometry(2**10, 1)


@pytest.fixture(scope="module")
def default():
    return audit_repository()


def test_the_default_audit_passes_and_reaches_every_step(default):
    assert default["verdict"] == "pass"
    assert json.loads(json.dumps(default, allow_nan=False)) == default
    assert all(check["measured"] > 0 for row in default["rows"] for check in row["checks"])
    assert max(row["slack"] for row in default["rows"]) <= 50
    seen = {event for row in default["rows"] for event in row["events"]}
    assert {"split", "pile", "keep", "group", "upper_overflow", "lower_overflow", "rebuild"} <= seen


def test_costs_stay_near_the_binary_tree(default):
    """The bounds are for the worst case, so a loss of a small factor would pass them."""
    for row in default["rows"]:
        if row["workload"] in ("uniform", "search"):
            assert row["xtreap"]["insert"] < row["binary_tree"]["insert"]
            assert row["xtreap"]["extract"] < 4 * row["binary_tree"]["extract"]


@pytest.mark.parametrize(
    ("cache", "geometry", "words"),
    [
        (Cache(16, 256), BoxGeometry(128, 1), "32 blocks"),
        (Cache(16, 2048), BoxGeometry(2048, 1), "M/2"),
        (Cache(4, 512), BoxGeometry(256, 1), "512"),
        (Cache(128, 4096), BoxGeometry(1024, 1), "B/2"),
        (Cache(1, 2048), BoxGeometry(1024, 1, 2), "stride"),
    ],
)
def test_outside_the_range_it_is_undecided(cache, geometry, words):
    result = audit_repository([(cache, geometry)], 3000, ["search"])
    (row,) = result["rows"]
    assert result["verdict"] == "undecided" and words in row["reason"]
    assert row["bound"] is None and not row["checks"]


def test_the_passes_of_nested_boxes_are_accounted_for(monkeypatch):
    """In the bounds' range, boxes nest only after millions of inserts. This lemma needs none."""
    monkeypatch.setattr(run, "out_of_range", lambda *_: None)
    row = audit_workload(workload("search", 2**13), Cache(4, 256), BoxGeometry(16, 1))
    (passes,) = [each for each in row["lemmas"] if each["name"] == "passes"]
    assert "account: splits at x = 16" in [each["name"] for each in row["lemmas"]]
    assert passes["holds"]


def test_the_expected_answers_are_the_specs():
    work, state, due = workload("skewed", 3000), repository.EMPTY, []
    for step in work.steps:
        if isinstance(step, Batch):
            pairs = zip(step.keys.tolist(), step.values.tolist(), strict=True)
            state = repository.insert_many(state, pairs)
        else:
            state, values = repository.extract(state, step)
            due.append(values)
    assert [values.tolist() for values in answers(work)] == due and not state


def test_an_audit_of_nothing_is_undecided():
    assert audit_repository([])["verdict"] == "undecided"


@pytest.mark.parametrize("options", [{"inserts": 0}, {"names": ["absent"]}])
def test_bad_parameters_are_refused(options):
    with pytest.raises(InputError):
        audit_repository(**options)


def test_a_wrong_answer_fails_even_outside_the_range(monkeypatch):
    real = Tree.extract
    monkeypatch.setattr(Tree, "extract", lambda tree, key: real(tree, key)[1:])
    result = audit_repository([(Cache(16, 256), BoxGeometry(128, 1))], 1000, ["uniform"])
    assert result["verdict"] == "fail" and "wrong values" in result["rows"][0]["reason"]


def distinct(count, extracts, ballast=0, size=512):
    """Keys from 1. Extracting the ballast, under key 0, sends all to one output buffer."""
    keys = np.random.default_rng(0).permutation(count) + 1
    steps = [Batch(keys[at : at + size], keys[at : at + size]) for at in range(0, count, size)]
    if ballast:
        steps += [Batch(np.zeros(ballast, np.int64), np.zeros(ballast, np.int64)), 0]
    return Workload("distinct", count + 1, count + ballast, steps + keys[:extracts].tolist())


def guides_are_too_sparse(patch):
    real = cascade.weave
    call = Metered.call

    def sparse(memory, kernel, *args):
        return call(memory, kernel, *((*args[:2], 2**20, *args[3:]) if kernel is real else args))

    patch.setattr(Metered, "call", sparse)


def base_case_is_scanned_as_in_the_paper(patch):
    real = Tree.search

    def scan(tree, key, hits):
        for layer in tree.boxes[0].upper.parts[0].box.layers:
            tree.memory.get(*layer.buffers[0].elements)
        real(tree, key, hits)

    patch.setattr(Tree, "search", scan)


def every_merge_is_done_twice(patch):
    real = Space.merge_into

    def twice(space, out, batch):
        length = out.length
        real(space, out, batch)
        out.length = length
        real(space, out, batch)

    patch.setattr(Space, "merge_into", twice)


def resized(patch, change):
    """The tree gets other sizes than the auditor's."""
    real = xbox.initialize

    def initialize(space, shape, *others):
        return real(space, change(shape), *others)

    for module in xbox, chain:
        patch.setattr(module, "initialize", initialize)


def levels_overflow_at_half(patch):
    resized(patch, lambda shape: shape._replace(levels=tuple(n // 2 for n in shape.levels)))


def sub_boxes_split_at_half(patch):
    resized(patch, lambda shape: shape if shape.sub else shape._replace(capacity=512))


def every_batch_is_grouped(patch):
    real = BaseCase.batched_insert

    def insert(box, batch):
        box.shape = box.shape._replace(groups=(box.load + 1,))
        return real(box, batch)

    patch.setattr(BaseCase, "batched_insert", insert)


def every_spill_flushes_the_chain(patch):
    real = Tree._spill
    patch.setattr(Tree, "_spill", lambda tree, *batch: (real(tree, *batch), tree._rebuild()))


def every_extraction_rebuilds(patch):
    real = Tree.extract
    patch.setattr(Tree, "extract", lambda tree, key: (real(tree, key), tree._rebuild())[0])


def extracted_elements_stay(patch):
    patch.setattr(Tree, "_rebuild", lambda tree: None)


def a_box_reserves_its_whole_capacity(patch):
    real = xbox.XBox.batched_insert

    def insert(box, batch):
        box.space.free(box.space.allocate(box.shape.capacity))
        return real(box, batch)

    patch.setattr(xbox.XBox, "batched_insert", insert)


LARGE = Cache(16, 2**17), BoxGeometry(2**16, 0.5)
FAULTS = [
    (guides_are_too_sparse, "extract", SMALL, lambda: distinct(2**15, 20, 2**16 + 2**12)),
    (base_case_is_scanned_as_in_the_paper, AMORTIZED, LARGE, lambda: distinct(2**18, 20)),
    (every_merge_is_done_twice, "passes", SMALL, lambda: distinct(2**13, 0)),
    (levels_overflow_at_half, "an overflow is due", SMALL, lambda: distinct(2**14, 0)),
    (sub_boxes_split_at_half, "a Split is due", SMALL, lambda: distinct(2**13, 0)),
    (every_batch_is_grouped, "account: groups at x = 32", SMALL, lambda: distinct(2**18, 0)),
    (every_spill_flushes_the_chain, "account: rebuild", SMALL, lambda: distinct(2**13, 0)),
    (every_extraction_rebuilds, "account: rebuild", SMALL, lambda: distinct(2**13, 2)),
    (extracted_elements_stay, "space", SMALL, lambda: workload("uniform", 2**14)),
    (a_box_reserves_its_whole_capacity, "peak space", SMALL, lambda: distinct(2**13, 0)),
]


@pytest.mark.parametrize(
    ("plant", "check", "setting", "make"), FAULTS, ids=[each[0].__name__ for each in FAULTS]
)
def test_a_fault_of_cost_alone_is_flagged(plant, check, setting, make, monkeypatch):
    monkeypatch.setattr(run, "_binary_tree_costs", lambda *arguments: None)
    work = make()
    assert audit_workload(work, *setting)["verdict"] == "pass"
    plant(monkeypatch)
    row = audit_workload(work, *setting)
    assert row["verdict"] == "fail" and "wrong" not in row["reason"]
    assert check in [each["name"] for each in row["lemmas"] if not each["holds"]]


def erratic(seed):
    """Batches of any size, on keys of any skew, with extractions at any rate."""
    chance, steps, inserts = np.random.default_rng(seed), [], 0
    keys = int(chance.choice([3, 40, 2000, 10**6]))
    while inserts < 40_000:
        size, shape = int(chance.choice([1, 7, 60, 500, 1100, 5000])), chance.integers(4)
        for _ in range(int(chance.integers(1, 2 + min(150, 8000 // size)))):
            drawn = [
                chance.integers(0, keys, size),
                np.arange(inserts, inserts + size) % keys,
                chance.zipf(1.2, size) % keys,
                np.full(size, inserts % keys),
            ][shape]
            steps.append(Batch(drawn, np.arange(size)))
            steps += drawn[: chance.choice([0, 0, 1, 30])].tolist()
            inserts += size
    return Workload("erratic", keys, inserts, steps)


@pytest.mark.parametrize("seed", range(4))
def test_no_lemma_raises_a_false_alarm(seed, monkeypatch):
    monkeypatch.setattr(run, "_binary_tree_costs", lambda *arguments: None)
    row = audit_workload(erratic(seed), *[SMALL, *run.SETTINGS][seed % 3])
    assert row["verdict"] == "pass", row["reason"]
