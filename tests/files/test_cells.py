"""How a line becomes cells, on the slow way and on NumPy's."""

import pytest

from xtreap.errors import InputError
from xtreap.files import numbers, text
from xtreap.files.tables import layout, rows


def test_only_a_row_without_a_delimiter_can_end_in_a_remark():
    assert rows.split("a b # c", None) == ["a", "b"]
    assert rows.split("a,b # c", ",") == ["a", "b # c"]


@pytest.mark.parametrize("row", ["8 07", "07 8", "8\t+7", "8 -07"])
def test_a_padded_name_is_noticed_in_a_late_block(arcs, monkeypatch, row):
    monkeypatch.setattr(text, "BLOCK_BYTES", 256)
    with pytest.raises(InputError, match="two ways"):
        arcs("7 8\n-7 8\n" * 1500 + f"{row}\n" + "7 8\n" * 100)


@pytest.mark.parametrize("word", ["inf", "Infinity", "-INF", "NaN"])
def test_the_words_for_numbers_are_read_in_any_case(word):
    assert numbers.is_number(word)


def test_a_header_may_stand_under_a_title(arcs):
    assert arcs("My roads\nweight,target,source\n5,b,a\n7,c,b\n") == {("a", "b"): 5, ("b", "c"): 7}


def test_the_title_is_listed_as_skipped():
    head = text.Block(1, "My roads\nsource,target,weight\na,b,5\nb,c,7\n")
    sample = layout.take_sample("roads", head, layout.Format())
    assert [row.line for row in layout.find_layout("", head, sample, layout.Format()).skipped] == [
        1
    ]


def test_an_overlong_line_is_numbered_rightly_after_an_empty_one(save, monkeypatch):
    monkeypatch.setattr(text, "MAX_LINE", 8)
    with pytest.raises(InputError, match="line 3: the line is longer"):
        list(text.read_lines(save("\n1 2\n" + "3" * 20 + "\n")))


def test_the_hint_comes_only_with_a_weight_that_is_no_number(arcs):
    def message(weight):
        with pytest.raises(InputError) as caught:
            arcs("source,target,weight\n" + "a,b,5\n" * 20 + f"b,c,{weight}\n")
        return str(caught.value)

    assert not message("heavy").endswith("is not a number")
    assert message("1e999").endswith("overflows a 64-bit float")


def test_a_comment_with_a_number_is_no_header(arcs):
    assert arcs("# target source 5\n1 2 5\n2 3 7\n") == {(1, 2): 5, (2, 3): 7}


def test_a_wide_header_may_have_a_year(arcs):
    content = "weight,target,source,2020\n5,b,a,1\n7,c,b,1\n"
    assert arcs(content) == {("a", "b"): 5, ("b", "c"): 7}
