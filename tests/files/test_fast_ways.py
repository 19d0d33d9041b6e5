"""Tidy blocks are not read line by line. Only speed would show it if they were."""

import pytest

from xtreap.files import counted, graph_file, text, weights
from xtreap.files.numeric import Columns, read_numeric
from xtreap.files.tables import cells

BANNER = "%%MatrixMarket matrix coordinate"


@pytest.mark.parametrize(
    "content",
    [
        "p sp 4 2\na 1 3 5\na 3 1 0\n",
        f"{BANNER} integer general\n3 3 2\n1 3 5\n3 1 0\n",
        f"{BANNER} real general\n3,3,2\n1,3,5.0\n3,1,0e0\n",
        "1 3 5\n3 1 0\n",
        "from,to,cost,year\n1,3,5.0,-10\n3,1,0.0,0\n",
    ],
)
def test_numbers_go_to_numpy(arcs, monkeypatch, content):
    monkeypatch.delattr(counted._Body, "read_lines")
    monkeypatch.delattr(cells.CellReader, "_regular")
    assert arcs(content) == {(1, 3): 5, (3, 1): 0}


@pytest.mark.parametrize(
    "content",
    ["a b# 5\nb# c 7\n", "from,to,cost\na, b#,5\nb#,c,7.0\n", '"a";"b#";5\n"b#";"c";7\n'],
)
def test_regular_rows_of_text_are_split_at_once(arcs, monkeypatch, content):
    monkeypatch.delattr(cells.CellReader, "_irregular")
    monkeypatch.delattr(weights.WeightReader, "_value")
    assert arcs(content) == {("a", "b#"): 5, ("b#", "c"): 7}


def test_numpy_gets_a_cell_exactly_if_it_would_be_printed_as_it_stands():
    for cell in [
        sign + digits
        for sign in ("", "+", "-")
        for digits in ["0", "00", "01", "09", "1", "10", "90"]
    ]:
        for row in (f"{cell} 1\n", f"1\t{cell}\n"):
            found = read_numeric(row, None, Columns(2, 0, 1, None), weights.WeightReader("file"))
            assert (found is not None) == (str(int(cell)) == cell), row


def test_a_file_is_read_in_blocks_of_whole_lines(save):
    blocks = list(text.read_blocks(save("1 2 34\n" * 40000)))
    assert [block.line for block in blocks] == [1, 18725, 37450]


@pytest.mark.parametrize("comment", ["# note", " % note", "c note", "C note", ""])
def test_only_400_lines_of_content_are_looked_at_to_recognise_a_file(save, comment):
    blocks = text.read_blocks(save(f"{comment}\n1 2\n" * 100_000))
    first, head = graph_file._head(blocks)
    assert len(first) == 1 and head.text == f"{comment}\n1 2\n" * 400
