"""Writes an audit's files. Earlier results stay whole until all the new ones are ready."""

import csv
import json
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Final, TextIO

from xtreap.errors import InputError
from xtreap_audit.queue.subject import QueueSubject
from xtreap_audit.report.data import audit_data
from xtreap_audit.suite import Audit

REPORT: Final = "report.html"
RECORD: Final = "audit.json"
LEDGER: Final = "ledger.csv"
COLUMNS: Final = (
    "run",
    "operation",
    "kind",
    "transfers",
    "potential_change",
    "amortized",
    "bound",
    "paper_potential_change",
    "paper_amortized",
)


def file_names(ledger: bool) -> list[str]:
    return [LEDGER] * ledger + [REPORT, RECORD]


def check_folder(folder: Path, ledger: bool, read: str | None = None) -> None:
    """Refuse a folder that could not take the results, or where they would replace the input."""
    try:
        nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
        tempfile.TemporaryFile(dir=nearest).close()
        for path in (folder / name for name in file_names(ledger)):
            if path.is_dir():
                raise InputError(f"{str(path)!r} is a folder; choose another --out")
            if read and path.exists() and os.path.exists(read) and path.samefile(read):
                raise InputError(f"the results would replace {read!r}; choose another --out")
    except OSError as error:
        raise InputError(f"cannot write to {str(folder)!r}: {error.strerror}") from None


def write(audit: Audit, folder: Path, ledger: bool = False) -> None:
    # Matplotlib takes a second to load, which a refusal of bad input should not wait for.
    from xtreap_audit.report.page import render

    writers: dict[str, Callable[[TextIO], object]] = {
        LEDGER: lambda file: _write_ledger(audit, file),
        REPORT: lambda file: file.write(render(audit)),
        RECORD: lambda file: print(
            json.dumps(audit_data(audit), indent=2, allow_nan=False), file=file
        ),
    }
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as partial:
        for name in file_names(ledger):
            # A file's name need not be Unicode.
            path = Path(partial, name)
            with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
                writers[name](file)
        for name, text in audit.traces.items():
            Path(partial, name).write_text(text, encoding="utf-8")
        for name in (*audit.traces, *file_names(ledger)):
            os.replace(Path(partial, name), folder / name)


def _write_ledger(audit: Audit, file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(COLUMNS)
    for position, run in enumerate(audit.runs):
        paper = run.subject.costed.paper.changes if isinstance(run.subject, QueueSubject) else []
        for number, (kind, cost, change, bound) in enumerate(run.ledger.history.rows(), 1):
            ours = ("", "", "") if bound is None else (change, cost + change, bound)
            printed = paper[number - 1] / run.ledger.unit.scale if paper else None
            theirs = ("", "") if printed is None else (printed, cost + printed)
            writer.writerow((position, number, kind, cost, *ours, *theirs))
