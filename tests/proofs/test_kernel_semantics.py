"""The generator gives a kernel the meaning that CPython does, and refuses what it does not know.

A random kernel is run by CPython on fixed inputs. The prover must then prove exactly that outcome,
and fail to prove another; or, if the run raised or left 64 bits, prove nothing.
"""

import ast
import random
from collections import Counter

import pytest

from xtreap.kernels import cells as cells_module
from xtreap.kernels import runs
from xtreap.kernels.contracts import runs as contracts
from xtreap.kernels.contracts.contract import Contract
from xtreap_proofs.kernels import bits, prover, terms
from xtreap_proofs.kernels.aid import Aid, Loop
from xtreap_proofs.kernels.aids import runs as aids
from xtreap_proofs.kernels.expressions import OPERATORS
from xtreap_proofs.outcome import Verdict

pytestmark = pytest.mark.usefixtures("briefly")
HEAD = "def trial_kernel(cells: Cells, a: int, b: int) -> int:\n"
MEMORY = [(3, -2), (-5, 7), (3, 1)]


@pytest.fixture
def install(monkeypatch, tmp_path):
    def make(body, aid, **contract):
        path, scope = tmp_path / f"kernel_{len(list(tmp_path.iterdir()))}.py", {}
        path.write_text(HEAD + "".join(f"    {line}\n" for line in body.splitlines()))
        exec(compile(path.read_text(), path, "exec"), vars(runs), scope)
        cells_module.KERNELS.append(scope["trial_kernel"])
        monkeypatch.setattr(contracts, "trial_kernel", Contract("c", **contract), raising=False)
        monkeypatch.setattr(aids, "trial_kernel", aid, raising=False)
        return scope["trial_kernel"]

    listed = len(cells_module.KERNELS)
    yield make
    del cells_module.KERNELS[listed:]


def number(rng, depth):
    if depth == 0:
        return rng.choice(["a", "b", "a", "b", str(rng.randint(-3, 5))])
    x, y, small = number(rng, depth - 1), number(rng, depth - 1), rng.randint(1, 4)
    return rng.choice(
        [
            f"({x} {rng.choice('+-')} {y})",
            f"({x} {rng.choice(['*', '//', '%', '<<', '>>'])} {rng.choice([small] * 5 + [62])})",
            f"({rng.choice('-~')}{x} & 7)",
            f"{rng.choice(['min', 'max'])}({x}, {y})",
            f"({x} if {truth(rng, depth - 1)} else {y})",
            f"load(cells, {x} % {rng.choice([3] * 5 + [4])})[{rng.choice(['0', 'KEY', 'a % 2'])}]",
            f"({x} + ({truth(rng, depth - 1)}))",
        ]
    )


def truth(rng, depth):
    x, y, sign = number(rng, depth), number(rng, 0), rng.choice(["<", "<=", "==", "!=", ">", ">="])
    plain = [f"{x} {sign} {y}", f"a {sign} {x} <= {y}", f"({x}, b) {sign} load(cells, {y} % 3)"]
    if depth and rng.random() < 0.5:
        return f"(not {rng.choice(plain)} {rng.choice(['and', 'or'])} {truth(rng, depth - 1)})"
    return rng.choice(plain)


def statement(rng, in_loop):
    choices = [
        f"{rng.choice('ab')} {rng.choice(['=', '+=', '-='])} {number(rng, 2)}",
        f"a, b = b, {number(rng, 1)}",
        f"store(cells, {number(rng, 0)} % 3, ({number(rng, 1)}, {number(rng, 0)}))",
        f"if {truth(rng, 1)}:\n    a = {number(rng, 1)}\nelse:\n    b = {number(rng, 1)}",
        f"if {truth(rng, 0)}:\n    {rng.choice(['break', 'continue']) if in_loop else 'return b'}",
    ]
    return rng.choice(choices)


def program(rng):
    """It has one loop. `n` counts the turns, and is set just before it."""
    span = rng.choice(["3", "a % 3, 4", "4, -1, -2", "b % 3, 0", "-1, 5, 3"])
    head = rng.choice([f"for i in range({span}):", f"while n < 3 and {truth(rng, 0)}:"])
    inner = ["n += 1", *(statement(rng, True) for _ in range(2))]
    inner += ["b += i"] if head.startswith("for") else []
    body = "".join(f"\n    {line}" for each in inner for line in each.splitlines())
    return "\n".join([statement(rng, False), "n = 0", head + body, f"return {number(rng, 2)}"])


class Memory(dict):
    accesses = 0

    def __getitem__(self, address):
        self.accesses += 1
        return super().__getitem__(address)

    def __setitem__(self, address, cell):
        self.accesses += 1
        super().__setitem__(address, cell)


class Words(ast.NodeTransformer):
    def visit_BinOp(self, node):
        return ast.Call(ast.Name("word", ast.Load()), [self.generic_visit(node)], [])

    def visit_AugAssign(self, node):
        whole = ast.BinOp(ast.Name(node.target.id, ast.Load()), node.op, node.value)
        return ast.Assign([node.target], self.visit(whole))


def outcome(body, a, b):
    """The result (None if it strays or overflows), the end state, and those at the loop's head."""
    memory, states = Memory(enumerate(MEMORY)), []

    def word(value):
        if not -(2**63) <= value < 2**63:
            raise OverflowError
        return value

    def state():
        cells = " and ".join(f"cells[{at}] == {cell}" for at, cell in memory.items())
        return f"{cells} and accesses == {memory.accesses}"

    def note(a, b, n):
        states.append(f"turns == n == {n} and a == {a} and b == {b} and {state()}")

    lines = []
    for line in body.splitlines():
        indent = line[: len(line) - len(line.lstrip())]
        lines += [f"{indent}note(a, b, n)"] * (line.strip() == "continue")
        lines += [line] + ["note(a, b, n)"] * (line == "n = 0")
    lines.insert(-1, "    note(a, b, n)")
    tree = ast.parse(HEAD + "".join(f"    {line}\n" for line in lines))
    scope = vars(runs) | {"word": word, "note": note}
    exec(compile(ast.fix_missing_locations(Words().visit(tree)), "", "exec"), scope)
    try:
        result = scope["trial_kernel"](memory, a, b)
    except (KeyError, OverflowError):
        result = None
    return result, state(), memory.accesses, states


def test_random_kernels_mean_what_cpython_makes_of_them(install):
    seen = Counter()
    for seed in range(70):
        rng = random.Random(seed)
        body, a, b = program(rng), rng.randint(-9, 9), rng.randint(-9, 9)
        result, state, accesses, states = outcome(body, a, b)
        aid = Aid([Loop(" or ".join(f"({each})" for each in states) or "False", "3 - n")])
        given = " and ".join(f"cells[{at}] == {cell}" for at, cell in enumerate(MEMORY))

        def objection(ensures, most, body=body, aid=aid, a=a, b=b, given=given):
            requires = f"a == {a} and b == {b} and {given}"
            fixed = {"example": (), "requires": requires, "reads": "(0, 3)", "writes": "(0, 3)"}
            kernel = install(body, aid, ensures=ensures, accesses=str(most), **fixed)
            found = prover.objections(prover.generate(kernel))
            return next((each for each in found if each.startswith("not shown")), None)

        if result is None:
            assert any(each in objection("True", 99) for each in ("bounds", "overflow")), body
        else:
            cells = state.partition(" and accesses")[0]
            assert objection(f"result == {result} and {cells}", accesses) is None, body
            assert "postcondition" in objection(f"result != {result}", accesses), body
            assert "accesses <=" in objection("True", accesses - 1), body
        seen["fails" if result is None else f"{min(len(states), 3)} heads"] += 1
    assert min(seen[each] for each in ("fails", "1 heads", "3 heads")) >= 3, seen


def test_each_operation_on_bits_is_pythons():
    rng, x, y = random.Random(0), terms.apply(terms.INT, "x!"), terms.apply(terms.INT, "y!")
    known = {head: compute for head, compute in OPERATORS.values() if "_" in head}
    known |= {"lowest_bit": lambda a: a & -a, "bit_length": int.bit_length}
    for head, compute in known.items():
        for a in (-(2**63), 2**63 - 1, 0, -rng.getrandbits(40), rng.getrandbits(62)):
            given = [a, rng.randrange(64) if "shift" in head else rng.getrandbits(64) - 2**63]
            given = given[: 1 if head in ("lowest_bit", "bit_length") else 2]
            fixed = terms.all_of(map(terms.equal, (x, y), map(terms.number, given)))
            term = terms.apply(terms.INT, head, *(x, y)[: len(given)])
            for offset in (0, 1):
                claim = terms.equal(term, terms.number(compute(*given) + offset))
                assert bits.valid_on_bits(terms.implies(fixed, claim)) == (offset == 0)


@pytest.mark.parametrize(
    "body",
    [
        "return a / b",
        "return a ** 2",
        "return abs(a)",
        "return int(1.5)",
        "return a and b",
        "return a is b",
        "return a in (1, 2)",
        "return (a < b) + (b < a)",
        "return a < b",
        "return min(a, b, 3)",
        "return min(a, b, key=abs)",
        "return [a, b][0]",
        "return cells[a][0]",
        "return (c := a)",
        "return a.real",
        "return trial_kernel",
        "cells[a] = (a, b)\nreturn a",
        "store(cells, 0, (a, b, a))\nreturn a",
        "return a if fill(cells, 0, 1, (a, b)) else b",
        "return a if a < b else copy(cells, 0, 1, 0)",
        "assert a\nreturn a",
        "c: int = a\nreturn c",
        "global KEY\nreturn a",
        "try:\n    return a\nfinally:\n    pass",
        "if a < b:\n    KEY = 0\nreturn KEY",
        "for c in (1, 2):\n    pass\nreturn a",
        "for c in range(2):\n    pass\nreturn c",
        "for c in range(2):\n    a = a < b\nreturn b",
        "while a < b:\n    a += 1\nelse:\n    pass\nreturn a",
        "a, *c = a, b\nreturn a",
        "pass",
    ],
)
def test_what_has_no_stated_meaning_is_refused(install, body):
    aid = Aid([Loop("True", "b - a")] * body.startswith(("for", "while")))
    kernel = install(body, aid, example=([(0, 0)], (0, 0)), reads="(0, 1)", writes="(0, 1)")
    finding = prover.prove(kernel)
    assert finding.verdict is Verdict.UNDECIDED and finding.detail.startswith("refused")
