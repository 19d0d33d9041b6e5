"""Runs pytest on the copy in a forked child, so that the large libraries are imported only once."""

import json
import os
import resource
import signal
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import hypothesis.stateful
import numba
import pytest
from numba.core import event
from suites import PROOF

PACKAGE_FOLDERS = ("spec", "impl", "invariants", "stateful_tests", "proofs_notes", "audit", "cli")
# A mutant may ask for any amount of memory or disk, or wait for ever.
MOST_BYTES = 8 * 2**30
MOST_WALL_SECONDS = 300
COMPILE_SECONDS = 60
# For a test whose cost is not known yet.
UNKNOWN_SECONDS = 15
# A proof that fails has tried every solver first.
PROOF_SECONDS = 60


class Trial(event.Listener):
    """Runs tests, the most promising first, until one fails or the budget is spent."""

    def __init__(self, plan, report):
        self.plan = plan
        self.report = report
        self.news = {"costs": {}}
        self.compiling = self.started = self.paused = 0.0
        self.nesting = 0
        event.register("numba:compiler_lock", self)
        signal.setitimer(signal.ITIMER_PROF, UNKNOWN_SECONDS)

    def pytest_collection_modifyitems(self, items):
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[name] for name in self.plan.order(by_name)]

    def pytest_runtestloop(self, session):
        left = self.plan.budget
        for item in [] if session.testsfailed else session.items:
            known = self.plan.costs.get(item.nodeid)
            if left <= 0 or session.testsfailed:
                break
            self._tell(test=item.nodeid)
            limit = UNKNOWN_SECONDS if known is None else 3 + 3 * known
            limit = PROOF_SECONDS if item.nodeid.startswith(PROOF) else limit
            signal.setitimer(signal.ITIMER_PROF, limit)
            signal.alarm(MOST_WALL_SECONDS)
            start = _cpu_seconds() - self.compiling
            item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
            if not session.testsfailed:
                self.news["costs"][item.nodeid] = _cpu_seconds() - self.compiling - start
                left -= self.news["costs"][item.nodeid]
        self._tell()
        return True

    def pytest_exception_interact(self, node, call):
        self._tell(test=node.nodeid, error=call.excinfo.exconly()[:200])

    # Numba's work is charged to no test. Its lock is re-entrant, so these two calls nest.
    def on_start(self, compilation):
        self.nesting += 1
        if self.nesting == 1:
            self.started = _cpu_seconds()
            self.paused = signal.setitimer(signal.ITIMER_PROF, COMPILE_SECONDS)[0]

    def on_end(self, compilation):
        self.nesting -= 1
        if self.nesting == 0:
            self.compiling += _cpu_seconds() - self.started
            signal.setitimer(signal.ITIMER_PROF, self.paused)

    def _tell(self, **news):
        self.news |= news
        self.report(self.news)


def _cpu_seconds():
    return time.process_time() + sum(os.times()[2:4])


def trial(tree, files, plan, recompile=False):
    """The verdict on the tree as it stands, with the last test, its error and the tests' costs."""
    with tempfile.TemporaryDirectory(dir=tree.parent) as scratch:
        path = Path(scratch, "news.json")
        child = os.fork()
        if child == 0:
            status = 99
            try:
                _enter(tree, scratch, recompile)
                plugin = Trial(plan, lambda news: path.write_text(json.dumps(news)))
                status = pytest.main(["-q", "--tb=no", "-p", "no:cacheprovider", *files], [plugin])
            finally:
                os._exit(status)
        try:
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        finally:
            with suppress(ProcessLookupError):
                os.killpg(child, signal.SIGKILL)  # Its own group, with whatever it started.
        news = {"costs": {}} | json.loads((path.exists() and path.read_text()) or "{}")
    if status == pytest.ExitCode.USAGE_ERROR:
        news |= {"test": files[0], "error": "its conftest.py cannot be imported"}
    if "error" in news or status in (-signal.SIGSEGV, -signal.SIGBUS, -signal.SIGABRT):
        return "killed", news
    if status in (-signal.SIGPROF, -signal.SIGALRM):
        return "timed out", news
    passed = (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED)
    return ("survived" if status in passed else "undecided"), news


def _enter(tree, scratch, recompile):
    os.setsid()
    os.chdir(tree)
    folders = [str(tree / folder) for folder in PACKAGE_FOLDERS]
    sys.path[:0] = folders
    os.environ["PYTHONPATH"] = os.pathsep.join(folders)
    os.environ["TMPDIR"] = tempfile.tempdir = scratch
    for limit in (resource.RLIMIT_DATA, resource.RLIMIT_FSIZE):
        resource.setrlimit(limit, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    signal.alarm(MOST_WALL_SECONDS)
    hypothesis.settings.register_profile("unshrunk", phases=["explicit", "generate"])
    hypothesis.settings.load_profile("unshrunk")
    if recompile:
        # All kernels are compiled anew for this mutant, and are not worth keeping.
        os.environ["NUMBA_CACHE_DIR"] = numba.config.CACHE_DIR = scratch


def warm_up():
    """Pay here, once, for what Numba and the tests' libraries set up at first use."""
    numba.njit(lambda number: number + 1)(1)
    for name in ("networkx", "scipy.sparse.csgraph", "tqdm"):
        __import__(name)
