"""The examples in the docs run, and their links lead somewhere."""

import doctest
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from xtreap import priority_queue, repository_tree, x_treap

ROOT = Path(__file__).resolve().parent.parent
PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("proofs_notes/*.md")),
]


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=name)
def test_the_python_examples_of_a_page_run(page, tmp_path):
    (tmp_path / "example.py").write_text("\n".join(examples(page)), encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "example.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("module", [priority_queue, x_treap, repository_tree])
def test_the_docstring_examples_run(module):
    failed, attempted = doctest.testmod(module)
    assert attempted > 0 == failed


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_the_links_of_a_page_resolve(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_drawings_show_what_the_queue_does():
    folder = ROOT / "docs" / "drawings"
    drawn = runpy.run_path(str(folder / "draw.py"))["drawings"]()
    assert drawn == {path.name: path.read_text(encoding="utf-8") for path in folder.glob("*.svg")}
