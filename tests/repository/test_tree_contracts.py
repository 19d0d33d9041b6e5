"""The tree's contracts refute faulty kernels. That they confirm ours is tested with all others."""

import inspect

import pytest

from xtreap.kernels import cascade, multiset
from xtreap.repository import split
from xtreap_proofs.outcome import Verdict
from xtreap_proofs.symbolic import explore
from xtreap_proofs.symbolic.contract import all_contracts

MUTANTS = [
    ("merge_live", multiset.merge_live, "range(cursors + 1,", "range(cursors + 2,"),
    ("merge_live", multiset.merge_live, "skip_through(cells, start, end, key)", "start + 1"),
    ("find_a_key", multiset.bisect, "[KEY] < key", "[KEY] <= key"),
    ("stack", multiset.settle, "join(cells, start, middle, stop, spare)", "pass"),
    ("stack", cascade.search_stack, "unit <= length", "unit < length"),
    ("sample", cascade.sample, "(entry, load", "(entry + 1, load"),
    ("search_guides", cascade.weave, "start + stride - 1", "start"),
    ("search_guides", cascade.weave, "out == guide or key != previous", "True"),
    ("search_guides", cascade.search_guides, "ENTRY)[KEY] < key", "ENTRY)[KEY] <= key"),
    ("search_guides", cascade.note_hit, "!= tombstone", "!= tombstone + 1"),
    ("key_at", split.key_at, "rank < 0", "rank <= 0"),
    ("cut", split.cut, "Piece(before, key - 1)", "Piece(before, key)"),
    ("x_box", split.cut, "Piece(before, key - 1)", "Piece(before, key)"),
]


@pytest.mark.parametrize(("name", "function", "old", "new"), MUTANTS)
def test_a_faulty_kernel_is_refuted(name, function, old, new, monkeypatch):
    source, made = inspect.getsource(function).removeprefix("@kernel\n"), {}
    assert old in source
    exec(source.replace(old, new), dict(function.__globals__), made)
    monkeypatch.setattr(function, "__code__", made[function.__name__].__code__)
    (contract,) = [each for each in all_contracts() if each.name == f"repository.{name}"]
    assert explore.check(contract).verdict is Verdict.REFUTED
