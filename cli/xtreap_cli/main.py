"""Finds the subcommand, runs it and turns its outcome into an exit code."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module, metadata
from typing import NoReturn

from xtreap_cli import exits

# Each module has `configure(parser)` and `run(arguments) -> exit code`. Only the chosen one is
# imported, so no command waits for another's libraries.
COMMANDS = {
    "audit": ("audit", "check answers, invariants and costs, and write a report"),
    "fuzz": ("fuzz", "run state machines on this queue or on yours"),
    "replay": ("replay", "run a trace against the spec and a queue"),
    "prove": ("prove", "run every proof obligation"),
    "errata": ("errata", "run the counterexamples to the paper's text"),
    "compare": ("compare", "count transfers beside the baselines"),
    "calibrate": ("calibrate", "test the auditor with cost faults, or for false alarms"),
    "sssp": ("graphs", "shortest distances from a vertex"),
    "bfs": ("graphs", "breadth-first depths from a vertex"),
    "dfs": ("graphs", "depth-first preorder numbers from a vertex"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        message = message.replace("\n", "\\n")
        self.exit(exits.BAD_INPUT, f"{self.prog}: {message} (see {self.prog} --help)\n")


class _StoreOnce(argparse.Action):
    """Left to itself, argparse lets the later of two values win in silence."""

    is_given = False

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: object,
        option_string: str | None = None,
    ) -> None:
        if self.is_given:
            parser.error(f"{option_string} is given twice, and only one can be used")
        self.is_given = True
        setattr(namespace, self.dest, values)


def main(argv: Sequence[str] | None = None) -> int:
    """Left to Python, any exception would exit with 1, which stands for a violation."""
    try:
        from xtreap_cli.streams import guarded_streams  # Importing the library can fail too.

        with guarded_streams():
            code = _run(list(sys.argv[1:] if argv is None else argv))
            sys.stdout.flush()
            sys.stderr.flush()
    except _Parsed as parsed:
        raise SystemExit(parsed.code) from None
    except BaseException as error:
        return exits.report(error)
    return code


class _Parsed(SystemExit):
    """The parser has printed the help, the version or an error, and nothing is to be run."""


def _run(words: list[str]) -> int:
    try:
        arguments = _parser(words).parse_args(words)
    except SystemExit as stop:
        sys.stdout.flush()
        raise _Parsed(stop.code) from None
    if not exits.is_posix():
        for flag in ("target", "exec", "jobs"):
            if getattr(arguments, flag, None) not in (None, 1):
                raise OSError(f"--{flag} is {exits.UNSUPPORTED}")
    return int(arguments.run(arguments))


def _parser(words: list[str]) -> _Parser:
    parser = _Parser(
        prog="xtreap",
        description="A checked cache-oblivious priority queue with decrease-key.",
        epilog="Exit codes: 0 all holds, 1 a violation, 2 bad input or output that could not be "
        "written, 3 undecided, 70 an internal error.",
    )
    parser.add_argument("--version", action="version", version=metadata.version("xtreap"))
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (module_name, summary) in COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, description=f"{summary.capitalize()}.", allow_abbrev=False
        )
        if words[:1] == [name]:
            module = import_module(f"xtreap_cli.{module_name}")
            command.register("action", None, _StoreOnce)
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser
