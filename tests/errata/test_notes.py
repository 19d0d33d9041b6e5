"""The notes must keep up with the code that they describe."""

import re
from pathlib import Path
from pkgutil import resolve_name

import pytest

from xtreap_proofs.errata import ERRATA
from xtreap_proofs.errata.entry import Kind
from xtreap_proofs.obligations import all_tasks

UPHELD = [erratum for erratum in ERRATA if erratum.kind is not Kind.REFUTED]
ROOT = Path(__file__).resolve().parents[2]
NOTES = ROOT / "proofs_notes"
PAGES = ["README.md", "paper_map.md", "errata.md", "correctness.md", "trusted.md"]


def read(page):
    return (NOTES / page).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def obligations():
    return {task.name for task in all_tasks() if task.binding}


def resolves(reference, obligations):
    if "/" in reference:
        return (ROOT / reference).is_file()
    if not reference.startswith("xtreap"):
        return reference in obligations
    try:
        resolve_name(reference)
    except (AttributeError, ImportError):
        return False
    return True


def dangling(text, obligations):
    references = re.findall(r"`(\w+(?:[./]\w+)+)`", text)
    links = re.findall(r"\]\(([^)#]+)", text)
    return [
        *(reference for reference in references if not resolves(reference, obligations)),
        *(link for link in links if not (NOTES / link).exists()),
    ]


@pytest.mark.parametrize("page", PAGES)
def test_every_reference_resolves(page, obligations):
    assert dangling(read(page), obligations) == []


def test_each_kind_of_dangling_reference_is_found(obligations):
    wrong = ["xtreap.XTreap.gone", "xtreap_gone.module", "lemma.gone", "tests/gone.py"]
    text = " ".join(f"`{name}`" for name in [*wrong, "xtreap.XTreap"]) + " [page](gone.md)"
    assert dangling(text, obligations) == [*wrong, "gone.md"]


@pytest.mark.parametrize(("name", "count"), [("Invariant", 5), ("Lemma", 8), ("Theorem", 5)])
def test_the_map_has_a_row_for_each_numbered_statement(name, count):
    numbers = re.findall(rf"^\| {name} (\d+)", read("paper_map.md"), re.MULTILINE)
    assert set(map(int, numbers)) == set(range(1, count + 1))


def test_the_map_places_every_erratum_and_no_other():
    cells = re.findall(r"\| ([\d, ]+) \|$", read("paper_map.md"), re.MULTILINE)
    assert set(map(int, ",".join(cells).split(","))) == {erratum.id for erratum in UPHELD}


def test_the_index_lists_every_page():
    listed = set(re.findall(r"\]\((\w+\.md)\)", read("README.md")))
    assert listed | {"README.md"} == {page.name for page in NOTES.glob("*.md")}


def test_the_errata_page_agrees_with_the_entries():
    text = read("errata.md")
    rows = [f"| {e.id} | {e.place} | {e.kind} | {e.evidence} |" for e in UPHELD]
    assert re.findall(r"^\| \d+ \|.*", text, re.MULTILINE) == rows
    sections = re.findall(r"^### (\d+)\. .*\n\n(\*By argument)?", text, re.MULTILINE)
    assert sorted((int(number), bool(mark)) for number, mark in sections) == [
        (erratum.id, not erratum.trials) for erratum in UPHELD
    ]
    assert f"There are {len(UPHELD)} errata" in text
