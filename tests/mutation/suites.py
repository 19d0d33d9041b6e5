"""Which checks a mutant meets, the likeliest first. None is a record of earlier behaviour."""

import ast
import re
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
KERNELS = [
    f"{path.stem}.{name}"
    for path in sorted(ROOT.glob("impl/xtreap/kernels/*.py"))
    for name in re.findall(r"^def (\w+)", path.read_text(), re.MULTILINE)
    if path.stem != "cells"
]


def core(*names):
    return [f"tests/core/test_{name}.py" for name in names]


MACHINES = "stateful_tests/test_machines.py"
PROOF = "tests/mutation/proofs.py::"
MOST_PROOFS = 4
EXTRACTED = Path("build", "coq")
PARTS = core("small_parts", "shapes", "refusals")
TREE = ["tests/repository", "stateful_tests/test_repository_machine.py", *PARTS]
QUEUE = [MACHINES, *core("thrift"), *PARTS, "tests/costs", "stateful_tests/test_running_out.py"]
SPACE = core("addresses", "plain_memory", "simulated_memory", "mapping", "ram_limit")
# The first entry that is part of a mutant's path names its tests.
SUITES = {
    "xtreap_invariants/repository": ["tests/repository/test_tree_invariants.py", *TREE],
    "potential": ["tests/costs", "tests/errata"],
    "invariants/": ["tests/invariants", MACHINES, "tests/costs"],
    "/files/": ["tests/files", *core("refusals"), "tests/graphs", "tests/cli"],
    "structure/geometry": [*PARTS, *QUEUE],
    "structure/sorting": [*PARTS, *core("thrift")],
    "structure/retired": [*core("retired"), *QUEUE],
    "structure/key_index": [*core("retired"), *QUEUE],
    "structure/drainable": [*core("draining", "signals"), *QUEUE],
    "structure/last_resort": [*core("draining"), *QUEUE],
    "structure/in_place": [*core("draining"), *QUEUE],
    "structure/": [*QUEUE, "tests/core"],
    "repository": TREE,
    "/cascade": TREE,
    "/multiset": TREE,
    "/arcs": ["tests/graphs", "tests/files", *PARTS],
    "/offers": ["tests/graphs"],
    "/visit": ["tests/graphs"],
    "/radix": [*PARTS, *core("thrift")],
    "/screen": [*core("retired"), MACHINES],
    "kernels/contracts": ["tests/proofs/test_preconditions.py", MACHINES, "tests/proofs"],
    "kernels/": [MACHINES, "tests/proofs", *PARTS],
    "/graphs/": ["tests/graphs", *core("refusals"), "tests/files"],
    "/saving/": core("saving"),
    "/memory/": [*SPACE, "tests/core", "stateful_tests/test_memories_agree.py"],
    "": [*core("values", "priority_queue", "signals"), "tests/core", MACHINES],
}
# It makes the runs of 25 other tests again.
LEFT_OUT = (f"{MACHINES}::test_the_seeded_campaign_reaches_every_deep_state",)


def suite_for(mutant, source):
    path = Path(mutant.path)
    tests = next(tests for part, tests in SUITES.items() if part in mutant.path)
    own = [test for test in core(path.stem) if (ROOT / test).exists()]
    proofs = proofs_for(path, mutant.line, source)
    # A proof takes longer than most tests, but few tests see a change to a contract.
    first = proofs[:2] if "contracts" in path.parts else []
    parts = [*first, *own, *tests, *proofs]
    return list(dict.fromkeys(parts))


def proofs_for(path, line, source):
    """Those that rest on the definition which has the line, the nearest first.

    The structure's proof is about a model, so its check is the tie to that.
    """
    if "structure" in path.parts:
        return [f"{PROOF}test_the_tie_holds"]
    if "kernels" not in path.parts:
        return []
    found = [_defined(n) for n in ast.parse(source).body if n.lineno <= line <= n.end_lineno]
    kernels = {name.partition(".")[2]: name for name in KERNELS}
    for name in found:  # It grows, up to the first kernels on each way.
        if name not in kernels:
            found += [user for user in _users(name) if user not in found]
    if "contracts" in path.parts:  # A weaker promise shows only in a caller's proof.
        found += [user for name in found if name in kernels for user in _users(name)]
    names = dict.fromkeys(kernels[name] for name in found if name in kernels)
    return [f"{PROOF}test_no_proof_fails[{name}]" for name in list(names)[:MOST_PROOFS]]


def _defined(node):
    return getattr(node, "name", None) or re.match(r"\W*(\w*)", ast.unparse(node))[1]


def _users(name):
    return [user for user, words in _definitions() if name in words and user != name]


@cache
def _definitions():
    """The name and the words of each kernel, contract and predicate."""
    paths = sorted(ROOT.glob("impl/xtreap/kernels/**/*.py"))
    nodes = [node for path in paths for node in ast.parse(path.read_text()).body]
    kinds = ast.FunctionDef | ast.Assign | ast.AnnAssign
    return [
        (_defined(node), set(re.findall(r"\w+", ast.unparse(node).replace("\\n", " "))))
        for node in nodes
        if isinstance(node, kinds)
    ]
