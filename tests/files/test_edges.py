"""Files at the edges of the readers' rules."""

import os
import tarfile
import threading
from itertools import product

import pytest

from xtreap.errors import InputError
from xtreap.files.text import quote, read_lines
from xtreap.graphs import read_graph

REAL = "%%MatrixMarket matrix coordinate real general\n"


def notes(path, **options):
    with read_graph(path, **options) as graph:
        return " ".join(graph.notes)


def test_a_pattern_matrix_with_a_comment_among_its_entries(arcs):
    content = "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n% note\n2 3\n"
    assert arcs(content) == {(1, 2): 1, (2, 3): 1}


def test_a_point_before_three_digits_is_ambiguous_only_among_semicolons(arcs):
    assert arcs(REAL + "2 2 1\n% note\n1 2 1.234\n% note\n") == {(1, 2): 1.234}
    with pytest.raises(InputError, match="--decimal"):
        arcs(REAL + "2;2;1\n1;2;1.234\n")


def test_a_title_may_have_29_rows_and_no_more(arcs):
    table = "source,target,weight\n" + "".join(f"{at},{at + 1},5\n" for at in range(99))
    assert len(arcs("A title\n" * 29 + table)) == 99
    with pytest.raises(InputError):
        arcs("A title\n" * 30 + table)


def test_a_title_above_an_unknown_header_is_noted_alone(save):
    path = save("A title\nleft,right,size\n1,2,5\n2,3,7\n")
    assert "left" not in notes(path, header=True)


def test_a_comment_is_a_header_only_if_it_names_both_ends(arcs):
    assert arcs("# weight left right\n1 2 5\n") == {(1, 2): 5}
    assert arcs("# weight to from\n5 2 1\n") == {(1, 2): 5}
    assert arcs("# weight to from\n5 2 1\n", header=False) == {(5, 2): 1}


def test_one_number_among_words_is_no_oddity(save):
    assert notes(save("a b 1\nb c 1\nc 7 1\n")) == ""


def test_one_named_end_behind_other_columns_is_ambiguous(arcs):
    for header in ("left,right,source", "left,right,target"):
        with pytest.raises(InputError, match="--source-column"):
            arcs(f"{header}\na,b,c\nb,c,d\n", header=True)


def test_a_late_row_may_end_in_a_comment(arcs):
    rows = "".join(f"{at} {at + 1} 5\n" for at in range(400))
    assert arcs(rows + "500 501 7 # the last one\n")[500, 501] == 7


def test_text_that_starts_like_bzip2_is_text(arcs):
    assert arcs("BZh9 1 5\n") == {("BZh9", "1"): 5}


def test_progress_on_a_pipe_counts_the_bytes(tmp_path):
    pipe, reports = tmp_path / "pipe", []
    os.mkfifo(pipe)
    writer = threading.Thread(target=pipe.write_text, args=("1 2 5\n",))
    writer.start()
    read_graph(pipe, progress=lambda *report: reports.append(report)).close()
    writer.join()
    assert reports == [(6, 0)]


def test_a_late_row_may_end_in_empty_cells(arcs):
    rows = "".join(f"{at},{at + 1},5\n" for at in range(400))
    assert arcs(rows + "500,501,7,,\n")[500, 501] == 7


def test_a_table_may_have_hundreds_of_columns(arcs):
    def row(*cells):
        return ",".join([*cells, *[cells[-1]] * 300]) + "\n"

    assert arcs(row("left", "right", "size") + row("1", "2", "5")) == {(1, 2): 5}


@pytest.mark.parametrize("rest", ["", "# a comment\n", '"7",8,9\n'])
def test_an_arc_that_equals_a_header_of_numbers_is_kept(arcs, rest):
    assert arcs(f"0,1,2\n1,3,5\n0,1,2\n{rest}", header=True)[0, 1] == 2


def test_a_repeated_header_is_noted(save):
    path = save("a,b\nc,d\na,b\nd,e\na,b\n")
    assert notes(path, header=True) == "line 3 repeats the header, and was skipped"


def test_a_tar_archive_is_named(arcs, save, tmp_path):
    with tarfile.open(tmp_path / "archive", "w:gz") as archive:
        archive.add(save("1 2\n"))
    with pytest.raises(InputError, match="tar archive"):
        arcs((tmp_path / "archive").read_bytes())


@pytest.mark.parametrize("before", ["", "\n", "1 2\n" * 5, "1 2\n" * 300_000], ids=len)
def test_a_line_may_have_2_to_the_20_characters_and_no_more(save, before):
    lines = before.count("\n") + 1
    assert list(read_lines(save(before + "7" * 2**20 + "\n1\n")))[-1] == (lines + 1, "1")
    with pytest.raises(InputError, match=f"line {lines}: the line is longer"):
        list(read_lines(save(before + "7" * (2**20 + 1) + "\n1\n")))


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_wide_encodings_are_recognised_with_and_without_a_mark(arcs, encoding, mark):
    assert arcs(f"{mark}from to\na é\n".encode(encoding)) == {("a", "é"): 1}


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig"])
def test_bytes_outside_a_given_encoding_are_refused(arcs, encoding):
    with pytest.raises(InputError, match="another encoding"):
        arcs(b"# caf\xe9\n1 2\n", encoding=encoding)


def test_start_and_end_name_the_ends_only_together(arcs):
    assert arcs("end,start\n1,2\n") == arcs("v,u\n1,2\n") == {(2, 1): 1}
    assert arcs("left,start\n1,2\n") == {(1, 2): 1}
    assert arcs("cost,end,start\n5,1,2\n") == {(2, 1): 5}


def test_a_dimacs_file_without_its_header_is_known_in_any_case(arcs):
    with pytest.raises(InputError, match="no line 'p sp"):
        arcs("C lost\nA 1 2 5\n")
    assert arcs("a 1 2 5\nb 2 3 7\n") == {("a", "1"): 2, ("b", "2"): 3}


def test_words_are_an_oddity_among_more_numbers(save):
    def note(words, numbers):
        names = [*(f"w{at}" for at in range(words)), *range(numbers)]
        return notes(save("".join(f"{name} {name} 1\n" for name in names[::-1])))

    assert note(5, 5) == "" and "most vertices" in note(5, 6) and "most vertices" in note(1, 2)


def test_the_limit_on_a_line_holds_wherever_the_line_ends_fall(save, monkeypatch):
    monkeypatch.setattr("xtreap.files.text.MAX_LINE", 3)
    for lengths in product(range(5), repeat=3):
        path = save("\n".join("7" * length for length in lengths))
        if 4 in lengths:
            with pytest.raises(InputError, match=f"line {lengths.index(4) + 1}: the line is"):
                list(read_lines(path))
        else:
            assert [len(text) for _, text in read_lines(path)] == [*filter(None, lengths)]


def test_a_decimal_comma_is_recognised_in_the_first_300_rows(arcs):
    assert arcs("1;2;5\n" * 299 + "2;3;0,5\n")[2, 3] == 0.5
    with pytest.raises(InputError, match=r"line 301: .* --decimal"):
        arcs("1;2;5\n" * 300 + "2;3;0,5\n")


def test_commas_are_decimal_marks_only_if_all_stand_between_digits(arcs):
    with pytest.raises(InputError, match="--delimiter"):
        arcs("a b 0,5\nb c x,y\nc d 2,5\n")


def test_only_the_last_comment_can_be_the_header(arcs):
    assert arcs("# to from\n# a later note\n1 2\n") == {(1, 2): 1}


def test_an_arc_is_no_header_because_a_column_was_asked_for_by_its_name(arcs):
    with pytest.raises(InputError, match="no column 'a'"):
        arcs("a 5\nb 7\n", source_column="a")


def test_a_message_quotes_up_to_40_characters():
    assert [quote("x" * count) for count in (40, 41)] == [repr("x" * 40), repr("x" * 37 + "...")]


@pytest.mark.parametrize("start", ["creator", "graph", "p", "%"])
def test_a_line_of_spaces_is_looked_at_in_linear_time(arcs, start):
    """In quadratic time this would take hours."""
    assert arcs(start + " " * 10**6 + "\n1 2\n2 3\n") == {(1, 2): 1, (2, 3): 1}
