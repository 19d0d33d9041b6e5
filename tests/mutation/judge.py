"""Chooses the tests for a mutant, and believes a failure only if the test passes without it."""

import math
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from suites import LEFT_OUT, PROOF, suite_for
from trials import trial

GUESSED_COST = 0.02
# After a test that does not end, another may still fail.
MOST_HANGS = 3


@dataclass
class Plan:
    """Which tests a trial runs: all that are not `barred`, or `only` some."""

    costs: dict
    budget: float
    kills: Counter
    barred: set
    only: list | None = None

    def order(self, names):
        """First what killed nearby, then the cheapest, mixing the cases of different functions."""
        if self.only is not None:
            return [name for name in self.only if name in names]
        turns, ranks = Counter(), {}
        for name in names:
            function, cost = name.partition("[")[0], self.costs.get(name, 0) + GUESSED_COST
            turns[function] += 1
            ranks[name] = (-self.kills[name] / cost, cost * math.sqrt(turns[function]))
        return sorted((name for name in names if name not in self.barred), key=ranks.get)


@dataclass
class Judge:
    """`sound` says of each test that has failed on a mutant whether it passes on the original."""

    tree: Path
    budget: float
    results: dict
    costs: dict
    sound: dict

    def __call__(self, mutant):
        source = (self.tree / mutant.path).read_text()
        mutated = mutant.applied_to(source)
        pairs = zip_longest(source.splitlines(), mutated.splitlines(), fillvalue="")
        was, now = next((old.strip(), new.strip()) for old, new in pairs if old != new)
        suite = suite_for(mutant, source)
        recompile = "@kernel" in source or "KERNELS" in source
        hung = []
        while True:
            with replaced(self.tree / mutant.path, mutated):
                verdict, news = self._try(mutant.path, suite, recompile, hung)
            test = None if verdict == "survived" else news.get("test")
            if test is None:
                break
            if not self._is_sound(test):
                if "::" not in test:
                    raise SystemExit(f"{test} cannot be collected on the unchanged copy")
            elif verdict == "timed out" and len(hung) + 1 < MOST_HANGS:
                hung.append(test)
            else:
                break
        if hung and verdict == "survived":
            verdict, test = "timed out", hung[0]
        details = {"test": test, "error": news.get("error"), "was": was, "now": now}
        return {"verdict": verdict, "path": mutant.path, **details}

    def _try(self, path, suite, recompile, hung):
        kills = Counter(
            result["test"]
            for result in self.results.values()
            if result["path"] == path and result["verdict"] == "killed"
        )
        barred = {*LEFT_OUT, *hung, *(name for name, sound in self.sound.items() if not sound)}
        # Most mutants fall to these, and then the other test files need not be imported.
        favourites = [name for name, _ in kills.most_common(3) if name and "::" in name]
        favourites = [name for name in favourites if name not in barred and PROOF not in name]
        if favourites:
            verdict, news = self._run_only(favourites, recompile)
            if verdict != "survived":
                return verdict, news
        plan = Plan(self.costs, self.budget, kills, barred | set(favourites))
        verdict, news = "survived", {}
        for part in suite:
            if part.startswith(PROOF):  # The budget is for the tests.
                if part not in barred:
                    verdict, news = self._run_only([part])
            elif plan.budget > 0:
                verdict, news = self._run([part], plan, recompile)
                plan.budget -= sum(news["costs"].values())
            if verdict != "survived":
                break
        return verdict, news

    def _is_sound(self, test):
        if test not in self.sound:
            self.sound[test] = self._run_only([test])[0] == "survived"
        return self.sound[test]

    def _run_only(self, names, recompile=False):
        files = sorted({name.partition("::")[0] for name in names})
        return self._run(files, Plan(self.costs, math.inf, Counter(), set(), names), recompile)

    def _run(self, files, plan, recompile):
        verdict, news = trial(self.tree, files, plan, recompile)
        for name, cost in news["costs"].items():
            self.costs[name] = max(cost, self.costs.get(name, 0))
        return verdict, news


@contextmanager
def replaced(path, text):
    """The original keeps its time stamp, so that Numba's cache stays valid."""
    original = path.replace(path.with_suffix(".original"))
    try:
        path.write_text(text)
        _forget_bytecode(path)
        yield
    finally:
        original.replace(path)
        _forget_bytecode(path)


def _forget_bytecode(path):
    """Python takes two mutants of one length, written within a second, for the same source."""
    for cached in path.parent.glob(f"__pycache__/{path.stem}.*.pyc"):
        cached.unlink()
