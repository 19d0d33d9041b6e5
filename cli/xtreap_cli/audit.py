"""`xtreap audit`: the spec beside the queue, with invariants and costs checked, and a report."""

import argparse
import io
import shlex
import sys
from dataclasses import fields
from pathlib import Path

from xtreap.errors import InputError
from xtreap.files.options import Format
from xtreap.files.text import fault
from xtreap_audit.claims.workloads import NAMES, SUMMARIES
from xtreap_audit.queue.parameters import Parameters, Wishes
from xtreap_audit.queue.run import QueueRun, audit_queue
from xtreap_audit.report import files as output
from xtreap_audit.report.summary import summary
from xtreap_audit.searches.run import ALGORITHMS
from xtreap_audit.searches.trace import search_trace
from xtreap_audit.suite import UPDATES, Audit
from xtreap_audit.workloads.catalog import AUDITED
from xtreap_audit.workloads.traces import Trace, read_trace
from xtreap_cli import claims, graphs
from xtreap_cli.common import HOLDS, UNDECIDED, VIOLATION, positive_int, progress
from xtreap_spec.operations import SetPriority, Update

EXIT_CODES = {"pass": HOLDS, "fail": VIOLATION, "undecided": UNDECIDED}
# The flags that have a meaning for each kind of input, beside those that always do.
GRAPH_FLAGS = ("graph", "source", "algorithm", "undirected", *(f.name for f in fields(Format)))
TRACE_FLAGS = ("trace", "encoding", "retired")
WORKLOAD_FLAGS = ("workload", "n", "seed")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    summaries = {name: recipe.summary for name, recipe in AUDITED.items()} | SUMMARIES
    parser.epilog = "workloads:\n" + "\n".join(f"  {n:<23}{s}" for n, s in summaries.items())
    what = parser.add_argument_group(
        "what to audit",
        "By default, every workload and the repository tree.\n"
        "For a trace on our queue, --retired is stay (default) or return.",
    )
    add = what.add_mutually_exclusive_group().add_argument
    add("--trace", metavar="FILE", help="a trace in the line format or in DIMACS's")
    add("--graph", metavar="FILE", help="a search of a graph, and its operations on the queue")
    add("--workload", choices=NAMES, metavar="NAME", help="one of the workloads below")
    add = what.add_argument
    add("--source", metavar="VERTEX", help="where the search of the graph starts")
    add("--algorithm", choices=ALGORITHMS, help="the search of the graph (default: sssp)")
    default = f"(default: {UPDATES}; for your own queue, {claims.UPDATES})"
    add("--n", type=positive_int, help=f"updates in a workload, such as 2^20 {default}")
    add("--seed", type=int, metavar="N", help="of the workloads (default: 0)")
    add = parser.add_argument_group(
        "parameters", "Those left out are chosen to fit the others and the range of the bounds."
    ).add_argument
    add("--lam", type=positive_int, metavar="N", help="the paper's λ")
    add("--alpha", type=float, metavar="X", help="the paper's α, above 0 and at most 1")
    add("--block", type=positive_int, metavar="B", help="elements in a block")
    add("--memory", type=positive_int, metavar="M", help="elements in the cache")
    add("--every", type=positive_int, metavar="N", help="check invariants every N operations")
    add = parser.add_argument_group("results").add_argument
    add("--out", default="xtreap-audit", metavar="DIR", help="(default: %(default)s)")
    add("--ledger", action="store_true", help="write each operation's costs to DIR/ledger.csv")
    add("--no-compare", action="store_true", help="leave out the comparison with the baselines")
    claims.add_arguments(parser)
    graphs.add_file_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    theirs = claims.subject(arguments)
    _refuse_stray_flags(arguments, any_retired=theirs is not None)
    wishes = Wishes(arguments.lam, arguments.alpha, arguments.block, arguments.memory)
    folder = Path(arguments.out)
    output.check_folder(folder, arguments.ledger, arguments.trace or arguments.graph)
    if theirs is not None:
        audit = claims.audit_target(arguments, theirs)
    elif arguments.graph is not None:
        audit = _audit_graph(arguments, wishes)
    elif arguments.trace is not None:
        audit = _audit_trace(arguments, wishes)
    else:
        audit = _audit_workloads(arguments, wishes)
    if theirs is None and not arguments.no_compare:
        with progress("comparing", " runs") as report:
            audit.add_comparison(report)
    output.write(audit, folder, arguments.ledger)
    if not arguments.ledger and (folder / output.LEDGER).exists():
        print(f"xtreap: note: {folder / output.LEDGER} is not from this run", file=sys.stderr)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # The locale's code page may lack λ.
    print(summary(audit), *claims.last_words(audit, arguments), sep="\n")
    print(f"report: {folder / output.REPORT}")
    return EXIT_CODES[audit.verdict]


def _audit_workloads(arguments: argparse.Namespace, wishes: Wishes) -> Audit:
    n, seed, name = arguments.n or UPDATES, arguments.seed or 0, arguments.workload
    parameters = wishes.choose(n)
    subject = f"the workload {name}" if name else "the built-in workloads"
    command = _command(arguments, n=n, seed=seed, **_as_flags(parameters))
    audit = Audit(subject, command)
    with progress("auditing", " updates") as report:
        names = [name] if name else list(AUDITED)
        audit.add_workloads(names, n, seed, parameters, arguments.every, report)
    if not name:
        with progress("repository tree", " runs") as report:
            audit.add_repository(seed, report)
    return audit


def _audit_trace(arguments: argparse.Namespace, wishes: Wishes) -> Audit:
    with progress("reading", "B") as report:
        trace = read_trace(arguments.trace, arguments.encoding, report)
    for line, operation in zip(trace.lines, trace.operations, strict=True):
        if isinstance(operation, SetPriority) and arguments.retired != "return":
            raise fault(arguments.trace, line, "set_priority needs --retired return")
    parameters = wishes.choose(_updates(trace))
    command = _command(arguments, **_as_flags(parameters))
    result = _audit_queue(arguments.trace, trace, parameters, arguments)
    return Audit(arguments.trace, command, [result])


def _audit_graph(arguments: argparse.Namespace, wishes: Wishes) -> Audit:
    algorithm = arguments.algorithm or "sssp"
    subject = f"{algorithm.upper()} on {arguments.graph} from {arguments.source}"
    with graphs.load(arguments.graph, arguments) as graph:
        source = graph.vertices.parse(arguments.source)
        trace = search_trace(graph, source, algorithm)
        # The two parts have different defaults, so the command cannot spell them out.
        audit = Audit(subject, _command(arguments, algorithm=algorithm), notes=list(graph.notes))
        with progress("searching", " vertices") as report:
            audit.add_algorithm(graph, source, algorithm, wishes, report)
    parameters = wishes.choose(_updates(trace))
    audit.runs.append(_audit_queue(arguments.graph, trace, parameters, arguments))
    return audit


def _updates(trace: Trace) -> int:
    return sum(isinstance(operation, Update | SetPriority) for operation in trace.operations)


def _audit_queue(
    name: str, trace: Trace, parameters: Parameters, arguments: argparse.Namespace
) -> QueueRun:
    reinsert = arguments.retired == "return"
    with progress("auditing", " operations") as report:
        return audit_queue(
            name, trace, parameters, reinsert=reinsert, every=arguments.every, progress=report
        )


def _as_flags(parameters: Parameters) -> dict[str, float]:
    geometry, cache = parameters
    return {"lam": geometry.lam, "alpha": geometry.alpha, **vars(cache)}


def _meaningful(arguments: argparse.Namespace) -> tuple[str, ...]:
    if arguments.graph is not None:
        return GRAPH_FLAGS
    return WORKLOAD_FLAGS if arguments.trace is None else TRACE_FLAGS


def _given(arguments: argparse.Namespace, name: str) -> bool:
    value = getattr(arguments, name)
    return value is not None and (value is not False or name == "header")


def _refuse_stray_flags(arguments: argparse.Namespace, any_retired: bool) -> None:
    """A flag that was silently ignored would let the user believe in an audit that never ran."""
    if arguments.graph is not None and arguments.source is None:
        raise InputError("--graph needs --source VERTEX, where the search starts")
    kinds = {"--graph": GRAPH_FLAGS, "a workload": WORKLOAD_FLAGS}
    kinds["--trace"] = () if any_retired else ("retired",)
    for needed, names in kinds.items():
        for name in names:
            if _given(arguments, name) and name not in _meaningful(arguments):
                raise InputError(f"{_flag(name)} has a meaning only with {needed}")


def _command(arguments: argparse.Namespace, **defaults: object) -> str:
    """With `defaults` spelt out, so that it gives the same run after they have changed."""
    spelt = argparse.Namespace(**vars(arguments) | defaults)
    words = ["xtreap", "audit"]
    for name in (*_meaningful(spelt), "lam", "alpha", "block", "memory", "every", "no_compare"):
        if not _given(spelt, name):
            continue
        value = getattr(spelt, name)
        if isinstance(value, bool):
            words.append(_flag(name if value else f"no_{name}"))
        elif str(value).startswith("-"):
            words.append(f"{_flag(name)}={value}")
        else:
            words += [_flag(name), str(value).removesuffix(".0" * isinstance(value, float))]
    return shlex.join(words)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
