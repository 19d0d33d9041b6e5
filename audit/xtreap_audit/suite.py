"""A whole audit: its parts, how each is run, and the one verdict that they add up to."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Final

from xtreap.errors import InputError
from xtreap.graphs import Graph
from xtreap_audit.claims.record import TargetRecord
from xtreap_audit.compare import points as compare
from xtreap_audit.queue.parameters import LARGE_CACHE, LARGE_FROM, Parameters, Wishes
from xtreap_audit.queue.run import audit_queue
from xtreap_audit.repository import run as tree
from xtreap_audit.repository.workloads import WORKLOADS as TREE_WORKLOADS
from xtreap_audit.run.findings import Verdict, describe, worst
from xtreap_audit.run.runner import AnyRun, Progress, no_progress
from xtreap_audit.run.schedule import ALLOWANCE
from xtreap_audit.searches.run import GraphAudit, audit_algorithm
from xtreap_audit.workloads.catalog import AUDITED

# Just enough for a third treap, and so for subtreaps within subtreaps, at the default λ.
UPDATES: Final = 5000
COMPARED_AT: Final = tuple(2**power for power in range(12, 17))


@dataclass
class Audit:
    """`troubles` has a verdict and a reason for each part that did not get to its end.

    `target` is for someone else's queue, and `traces` has the text of its trace files by name.
    """

    subject: str
    command: str
    runs: list[AnyRun] = field(default_factory=list)
    repository: tree.RepositoryAudit | None = None
    algorithm: GraphAudit | None = None
    comparisons: list[compare.Comparison] = field(default_factory=list)
    troubles: list[tuple[Verdict, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    target: TargetRecord | None = None
    traces: dict[str, str] = field(default_factory=dict)

    @property
    def verdict(self) -> Verdict:
        return worst(verdict for verdict, _ in self._outcomes())

    @property
    def reasons(self) -> list[str]:
        """Why the verdict is not a pass."""
        overall = self.verdict
        found = (reason for verdict, reason in self._outcomes() if verdict == overall != "pass")
        return list(dict.fromkeys(found))

    @property
    def all_notes(self) -> list[str]:
        many = len(self.runs) > 1
        return self.notes + [f"{run.name}: " * many + n for run in self.runs for n in run.notes]

    def add_workloads(
        self,
        names: Sequence[str],
        n: int,
        seed: int,
        parameters: Parameters,
        every: int | None = None,
        progress: Progress = no_progress,
    ) -> None:
        """Several workloads share half an allowance for snapshots, to be done within a minute."""
        for done, name in enumerate(names):

            def overall(number: int, operations: int, done: int = done) -> None:
                progress(done * n + n * number // operations, len(names) * n)

            run = audit_queue(
                name,
                AUDITED[name](n, seed, parameters.geometry),
                parameters,
                reinsert=AUDITED[name].reinsert,
                every=every,
                allowance=ALLOWANCE // (2 * len(names) - 1),
                progress=overall,
            )
            self.runs.append(run)

    def add_repository(self, seed: int, progress: Progress = no_progress) -> None:
        total = len(tree.SETTINGS) * len(TREE_WORKLOADS)
        done = iter(range(1, total + 1))
        with self._guard("the repository tree"):
            self.repository = tree.audit_repository(
                seed=seed, progress=lambda _: progress(next(done), total)
            )

    def add_algorithm(
        self,
        graph: Graph,
        source: Hashable,
        name: str,
        wishes: Wishes,
        progress: Progress = no_progress,
    ) -> None:
        """Unless the user gave a λ, the search takes its own from E/V."""
        # The repository tree's bounds do not reach down to the small cache.
        cache = wishes.choose(LARGE_FROM).cache
        with self._guard(f"the {name} search"):
            self.algorithm = audit_algorithm(
                graph, source, name, cache, wishes.lam, wishes.alpha, progress
            )

    def add_comparison(self, progress: Progress = no_progress) -> None:
        """The costs of a structure that has failed would mean nothing."""
        if self.verdict != "fail":
            with self._guard("the comparison"):
                points = compare.sweep(COMPARED_AT, [LARGE_CACHE])
                self.comparisons = compare.compare(points, progress)

    def _outcomes(self) -> Iterator[tuple[Verdict, str]]:
        for run in self.runs:
            named = len(self.runs) > 1 and run.failures
            yield run.verdict, f"{run.name}, {run.reason}" if named else run.reason or ""
        for row in self.repository["rows"] if self.repository else ():
            yield row["verdict"], f"the repository tree on {row['workload']}: {row['reason']}"
        if search := self.algorithm:
            yield "pass" if search["verdict"] == "pass" else "fail", "; ".join(search["faults"])
        yield from self.troubles

    @contextmanager
    def _guard(self, part: str) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (MemoryError, OSError) as error:
            self.troubles.append(("undecided", f"{part}: no room on this machine: {error!r}"))
        except Exception as error:
            self.troubles.append(("fail", f"{part}: {describe(error)}"))
