"""Nothing that ships is left out of `xtreap prove` unnoticed."""

import inspect
import pkgutil
from importlib import import_module

import xtreap
from xtreap.kernels import contracts
from xtreap.kernels.cells import KERNELS
from xtreap.kernels.contracts.contract import Contract, contract_of, names_in
from xtreap_proofs import obligations
from xtreap_proofs.kernels.prover import all_kernels, name_of
from xtreap_proofs.symbolic.contract import all_contracts
from xtreap_spec import operations, queue, rep, repository, returning, treap

TESTED_ONLY = {
    "xtreap.memory.lru": "it counts transfers, and no answer depends on it",
    "xtreap.files": "parsers work on bytes, and are no part of a structure",
}


def test_every_kernel_has_a_contract_and_a_row():
    for module in pkgutil.walk_packages(xtreap.__path__, "xtreap."):
        import_module(module.name)
    shipped = {each for each in KERNELS if each.__module__.startswith("xtreap.")}
    due = {each for each in shipped if not each.__module__.startswith(tuple(TESTED_ONLY))}
    assert len(due) > 50 and due == set(all_kernels())
    assert [name_of(each) for each in due if contract_of(each) is None] == []
    rows = {task.name: task.method for task in obligations.all_tasks() if "kernel." in task.name}
    assert rows == dict.fromkeys(map(name_of, due), "z3")


def test_no_contract_has_outlived_its_kernel():
    written = {
        each for each in names_in(contracts.__name__, but=str).values() if type(each) is Contract
    }
    assert written <= set(map(contract_of, all_kernels()))


def test_every_operation_of_the_spec_has_a_contract():
    due = {
        function
        for module in (rep, queue, returning, treap, operations, repository)
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__ and not name.startswith("_")
    }
    subjects = {code for each in all_contracts() if each.search is None for code in each.subjects}
    assert len(due) > 10
    assert sorted(each.__name__ for each in due - subjects) == []


def test_names_are_unique_and_claims_are_stated():
    for deep in (False, True):
        tasks = obligations.all_tasks(deep)
        assert len({task.name for task in tasks}) == len(tasks)
        assert [task.name for task in tasks if " " not in task.claim or not task.scope] == []
