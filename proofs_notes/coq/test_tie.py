"""The tie breaks on a fault in either side. These tests need Coq, so `make theorems` runs them."""

from itertools import product

import pytest
from hypothesis import given, seed, settings
from tie.compare import compare
from tie.model import Broken, branches, compile_model, running
from tie.sequences import Sequence, drawn

from xtreap.parameters import MAX_LAM
from xtreap.structure.buffer import Buffer
from xtreap.structure.geometry import BufferSizes, Geometry
from xtreap.structure.level import Level
from xtreap_spec.operations import Update
from xtreap_stateful.core.faults import Fault
from xtreap_stateful.queue.machines import geometries
from xtreap_stateful.queue.planted import FAULTS

CODE_FAULTS = {
    name: FAULTS[name]
    for name in (
        "merge_keeps_the_older_priority",
        "level_forgets_its_greatest_key",
        "base_case_miscounts_its_runs",
        "every_subtreap_forgets_kills",
        "kill_misses_the_latest_element",
        "pull_leaves_the_level_empty",
    )
} | {
    # These two change no answer and break no invariant.
    "one_more_subtreap": Fault(Level, "_parts", lambda real, *given: real(*given) + 1),
    "head_loads_one_element": Fault(Buffer, "bound_for", lambda real, top, _: real(top, 1)),
}
MODEL_FAULTS = {
    "merge_keeps_the_greater": ("Runs", r"\(lesser a b\)", "(greater a b)"),
    "floor_is_not_lowered": ("Level", r"else coq_LOWEST\)", "else v.floor)"),
    "another_policy": ("Policy", r"Z\.max z\.fill brought", "z.fill"),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    compile_model(path := tmp_path_factory.mktemp("model"))
    return path


@pytest.fixture(scope="module")
def sequences():
    return [sequence for number in range(3) for sequence in drawn(number)]


def play(folder, sequences):
    with running(folder) as model:
        for sequence in sequences:
            compare(model, sequence)


@pytest.mark.parametrize("name", CODE_FAULTS)
def test_a_fault_in_the_code_breaks_the_tie(folder, sequences, name):
    with CODE_FAULTS[name].planted(), pytest.raises(Broken, match="the code has"):
        play(folder, sequences)


@pytest.mark.parametrize("name", MODEL_FAULTS)
def test_a_fault_in_the_model_breaks_the_tie(tmp_path, sequences, name):
    compile_model(tmp_path, MODEL_FAULTS[name])
    with pytest.raises(Broken, match="the code has"):
        play(tmp_path, sequences)


def test_branches_that_no_call_took_are_counted_as_such(folder):
    (folder / "ocamlprof.dump").unlink(missing_ok=True)
    play(folder, [Sequence(Geometry(16), False, [Update(1, 1)])])
    taken = {branch.place.split(":")[0] for branch in branches(folder) if branch.taken}
    missed = {branch.place.split(":")[0] for branch in branches(folder) if not branch.taken}
    assert "Queue0.step" in taken
    assert "Row.pull_round" in missed - taken


def test_every_geometry_meets_the_conditions(folder):
    """The model itself decides, for the head and for the storeys that 2^64 elements would fill."""
    shares = ("fill", "base_fill", "rear", "level", "load", "least", "log", "garbage")
    extremes = product((2, 3, 2**20, MAX_LAM), (1e-9, 0.5, 1), (1e-9, 0.999))

    with running(folder) as model:

        def meets(geometry):
            model.start(geometry, False)
            storeys = 1
            while geometry.storey(storeys)[0].size < 2**64:
                storeys += 1
            model.need(storeys + 1)

        for lam, alpha, share in extremes:
            meets(Geometry(lam, alpha, **dict.fromkeys(shares, share)))
        seed(1)(settings(database=None, deadline=None)(given(geometries)(meets)))()


def test_an_illegal_geometry_is_refused(folder):
    class Rearless(Geometry):
        def storey(self, number):
            return BufferSizes(4, 1, 2, -1), super().storey(number)[1]

    with running(folder) as model:
        model.start(Rearless(), False)
        with pytest.raises(Broken, match="conditions"):
            model.need(1)
