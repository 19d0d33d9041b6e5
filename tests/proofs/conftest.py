import inspect
import textwrap

import pytest


@pytest.fixture
def plant(monkeypatch, tmp_path):
    """Change a piece of a shipped function's source, in this process and for one test.

    The new text is put in a file, where the prover finds it as it would an installed one.
    """

    def change(function, old, new):
        source = textwrap.dedent(inspect.getsource(function)).removeprefix("@kernel\n")
        assert old in source, f"{function.__qualname__} no longer has {old!r}"
        path, scope = tmp_path / f"planted_{len(list(tmp_path.iterdir()))}.py", {}
        path.write_text(source.replace(old, new, 1))
        exec(compile(path.read_text(), path, "exec"), function.__globals__, scope)
        monkeypatch.setattr(function, "__code__", scope[function.__name__].__code__)

    return change


@pytest.fixture
def briefly(monkeypatch):
    """Give up on a condition early, so that a proof that must fail does so soon."""
    from xtreap_proofs.kernels import prover, solver

    monkeypatch.setattr(solver, "ATTEMPTS", solver.ATTEMPTS[:4])
    monkeypatch.setattr(prover, "_ANSWERED", {})
