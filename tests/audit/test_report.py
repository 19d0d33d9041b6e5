"""The report, as a browser shows it."""

import html
import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import matplotlib
import pytest

from xtreap.memory.simulated import Cache
from xtreap.structure.queue import Queue
from xtreap_audit.compare import points as compare
from xtreap_audit.queue.parameters import Wishes
from xtreap_audit.queue.run import audit_queue
from xtreap_audit.report import comparison_svg, svg
from xtreap_audit.report import files as output
from xtreap_audit.report.baselines import standings
from xtreap_audit.report.page import render
from xtreap_audit.suite import Audit
from xtreap_audit.workloads.generated import WORKLOADS

ODD_NAME = "<i id='x'>a & b</i> $x^$ {{ 7 * 7 }} é" + "long" * 60 + ".trace"
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --dump-dom"
)
PROBE = """<script>
const all = selector => [...document.querySelectorAll(selector)];
const clipped = text => {
  const inner = text.getBoundingClientRect(), outer = text.closest("svg").getBoundingClientRect();
  return inner.left < outer.left - 2 || inner.right > outer.right + 2;
};
document.body.textContent = JSON.stringify({
  heading: document.querySelector("h1").innerText,
  sections: all("section").map(section => section.id),
  text: Object.fromEntries(all("section").map(section => [section.id, section.innerText])),
  heights: all("figure svg").map(svg => svg.getBoundingClientRect().height),
  clipped: all("svg text").filter(clipped).map(text => text.textContent),
  overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
  ids: all("[id]").map(element => element.id),
  italics: all("i").length,
  fetched: performance.getEntriesByType("resource").length,
});
</script>"""


def audit_of(name):
    run = audit_queue(name, WORKLOADS["delete"](600), Wishes().choose(600), every=100)
    return Audit(name, f"xtreap audit --trace {name}", [run])


@pytest.fixture(scope="module")
def comparisons():
    return compare.compare(compare.sweep([512, 1024], [Cache(4, 256)]))


@pytest.fixture(scope="module")
def passed(comparisons):
    audit = audit_of(ODD_NAME)
    audit.comparisons = comparisons
    return render(audit)


@pytest.fixture
def browse(tmp_path):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if browser is None:
        pytest.skip("Chromium is not on PATH")

    def show(page, width):
        # The page's policy forbids every script, the probe too.
        page = re.sub("<meta http-equiv.*?>", "", page).replace("</body>", PROBE + "</body>")
        path = tmp_path / "report.html"
        path.write_text(page, encoding="utf-8")
        flags = [*FLAGS.split(), f"--user-data-dir={tmp_path / 'profile'}"]
        flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        command = [browser, *flags, f"--window-size={width},900", path.as_uri()]
        dom = subprocess.run(command, capture_output=True, check=True, timeout=300).stdout.decode()
        return json.loads(html.unescape(re.search(r"<body>(\{.*\})", dom)[1]))

    return show


def test_a_pass_shows_everything_in_order_and_user_text_as_text(passed, browse):
    page = browse(passed, 1200)
    assert page["heading"] == "Pass"
    order = "verdict lemmas totals potential shares comparison structure checks reproduce"
    assert page["sections"] == order.split()
    assert len(page["heights"]) == 5
    assert min(page["heights"]) > 100
    assert ODD_NAME in page["text"]["verdict"]
    assert ODD_NAME in page["text"]["reproduce"]
    assert "pace: Flush-Up" in page["text"]["lemmas"]
    assert "First fails at" in page["text"]["potential"]
    assert (page["italics"], page["fetched"], page["overflow"], page["clipped"]) == (0, 0, 0, [])
    assert len(set(page["ids"])) == len(page["ids"])


def test_a_violation_shows_the_operation_and_the_buffer(monkeypatch, browse):
    real, doomed = Queue.delete, [op for op in WORKLOADS["delete"](600) if "del" in str(op)][100]

    def delete(queue, key):
        real(queue, key)
        if key == doomed.key:
            queue.spine.top.level.elements += 1

    monkeypatch.setattr(Queue, "delete", delete)
    page = browse(render(audit_of(ODD_NAME)), 500)
    assert (page["heading"], page["overflow"]) == ("Fail", 0)
    for words in (str(doomed), "counters_exact", "spine > level 0"):
        assert words in page["text"]["verdict"]
    assert "offending part" in page["text"]["structure"]


def test_the_page_refers_to_nothing_outside_itself(passed):
    targets = re.findall(r'(?:href="|src="|url\()(.)', passed)
    assert set(targets) == {"#"}
    assert "<script" not in passed
    assert set(re.findall(r'(?:href="|url\()#([^")]+)', passed)) <= set(
        re.findall(r' id="([^"]+)"', passed)
    )


def test_a_name_that_is_not_unicode_is_written(tmp_path):
    output.write(Audit("caf\udce9.trace", "xtreap audit"), tmp_path)
    assert "caf\\udce9.trace" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_text_in_a_figure_is_no_formula_whatever_the_users_settings():
    with matplotlib.rc_context({"text.usetex": True}):
        drawn = svg.inline(lambda figure: figure.text(0, 0, ODD_NAME), 1, "odd")
    assert ODD_NAME in "".join(ElementTree.fromstring(drawn).itertext())


def test_losses_are_called_losses(comparisons):
    real = comparisons[-1]
    ours = real.costs["xtreap"]
    for transfers, wins, word in ((10**9, False, "loses"), (0, True, "wins")):
        cost = ours._replace(transfers=dict.fromkeys(ours.transfers, transfers))
        found = standings(real._replace(costs=real.costs | {"xtreap": cost}))
        assert [(won, word in text) for won, text in found] == [(wins, True)] * 3


def test_the_comparison_is_an_svg_file_of_its_own(comparisons):
    drawn = comparison_svg(comparisons)
    assert ElementTree.fromstring(drawn).tag.endswith("svg")
    assert "tournament tree" in drawn
    assert drawn == comparison_svg(comparisons[::-1])
    with pytest.raises(ValueError, match="N alone"):
        comparison_svg([])
