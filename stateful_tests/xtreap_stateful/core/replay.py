"""Replays a script on any subject."""

from collections.abc import Generator, Iterable
from contextlib import closing

from xtreap_spec.rep import Element
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.subject import Call, Finding, Mirror, Subject


class ReplayFailure(Exception):
    """The call that starts at `line` answered wrongly, raised, or broke an invariant."""

    def __init__(self, line: int, finding: Finding) -> None:
        super().__init__(line, finding)
        self.line = line
        self.finding = finding
        self.message = finding.text

    def __str__(self) -> str:
        return f"line {self.line}: {self.message}"


def replay(
    subject: Subject[Call], script: Iterable[tuple[int, Call]], census: Census | None = None
) -> Generator[Element | None, None, None]:
    """The result of each extraction, until a `ReplayFailure`. A script numbers its calls."""
    with closing(subject.mirror(census or Census())) as mirror:
        yield from replay_on(mirror, script)


def replay_on(
    mirror: Mirror[Call], script: Iterable[tuple[int, Call]]
) -> Generator[Element | None, None, None]:
    line, checked = 1, False
    try:
        for line, call in script:  # noqa: B007 - a failure names the line
            extracted = mirror.play(call)
            if checked := mirror.is_check_due():
                mirror.check()
            yield from extracted
        if not checked:
            mirror.check()
    except Exception as error:
        if (finding := mirror.explain(error)) is None:
            raise
        raise ReplayFailure(line, finding) from error
