import runpy
import shlex
import sys
import time
import uuid
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from xtreap_cli.main import main

MISFITS = Path(__file__).with_name("misfits.py")
RICH = Path(__file__).with_name("rich.py")


@pytest.fixture
def survivors(monkeypatch):
    """Lists the processes that this test started, however indirectly, and that will not end."""
    mark = uuid.uuid4().hex
    monkeypatch.setenv("XTREAP_TEST_MARK", mark)

    def marked():
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("XTREAP_TEST_MARK") == mark:
                    yield process

    def find(patience=20):
        deadline = time.monotonic() + patience
        while (found := list(marked())) and time.monotonic() < deadline:
            time.sleep(0.05)
        return found

    return find


@pytest.fixture
def xtreap(tmp_path, monkeypatch, capsys, survivors):
    """Runs a command in an empty folder, and checks that it leaves no process behind."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        try:
            code = main(list(map(str, words)))
        except SystemExit as stop:
            code = stop.code
        assert survivors() == []
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return run


def _flags(path, name, program=False):
    if program:
        return "--exec", shlex.join([sys.executable, "-S", str(path), name])
    return "--target", f"{path}:{name}"


@pytest.fixture
def misfit():
    return partial(_flags, MISFITS)


@pytest.fixture
def rich():
    return partial(_flags, RICH)


@pytest.fixture
def queues():
    """The classes of rich.py, in this process."""
    return SimpleNamespace(**runpy.run_path(str(RICH)))


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "xtreap-fuzz" / "counterexample.trace"

    def operations():
        return [line for line in path.read_text().splitlines() if not line.startswith("#")]

    return SimpleNamespace(path=path, operations=operations)
