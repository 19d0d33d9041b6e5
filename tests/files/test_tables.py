"""Edge lists, CSV and TSV, as people save them."""

import bz2
import gzip
import lzma
import os
import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xtreap.errors import InputError
from xtreap.files import text
from xtreap.graphs import bfs, read_graph

NUMBERS = {(1, 2): 5, (2, 10): 7}
WORDS = {("Zürich", "New York"): 5, ("New York", "Bern"): 7}
CSV = "source,target,weight\nZürich,New York,5\nNew York,Bern,7\n"


@pytest.mark.parametrize(
    "content",
    [
        "1 2 5\n2 10 7",
        "  1   2\t5 \n\n2\t10 7 # a remark\n",
        "1\t2\t5\r\n2\t10\t7\r\n",
        "1\t\t2\t\t5\n2\t\t10\t\t7\n",
        "1 2\t5\n2 10\t7\n",
        "1,2,5\r2,10,7\r",
        "1;2;5\n;;\n2;10;7\n",
        "1|2|5\n2|10|7\n",
        "1, 2, 5,\n2, 10, 7,\n",
        ",1,2,5\n,2,10,7\n",
        '"1","2","5"\n"2","10","7"\n',
        "1.0,2.0,5.0\n2.0,10.0,7.0\n",
        "1.000000e+00 2.000000e+00 5.000000e+00\n2.000000e+00 1.000000e+01 7.000000e+00\n",
        "% konect\n1 2 5 1700000000\n#3 4 1 0\n2 10 7 1700000001\n",
        "# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\tWeight\n1\t2\t5\n2\t10\t7\n",
        "# weight target source\n5 2 1\n7 10 2\n",
        "a b c\n1 2 5\n2 10 7\n",
        "Roads of the north\n\n1 2 5\n2 10 7\n",
        "Road network 2024\nsource target weight\n1 2 5\n2 10 7\n",
        "From Rome to Paris\nu,v,w\n1,2,5\n2,10,7\n",
        "Roads,,\nExported,2024,\n,,\nWEIGHT,Target,SOURCE\n5,2,1\n7,10,2\n",
        "sep=;\nfrom;to;cost\n1;2;5\n2;10;7\n",
        ",a,b,c\n0,1,2,5\n1,2,10,7\n",
        "Source,Target,Type,Id,Weight\n1,2,Directed,0,5\n2,10,Directed,1,7\n",
        "count,origin,destination\n5,1,2\n7,2,10\n",
        "from_id,from_name,to_id,to_name,length_m\n1,A,2,B,5\n2,B,10,C,7\n",
        "a,b,c,from_date,to_date\n1,2,5,1999,2000\n2,10,7,1999,2001\n",
        "src,dst,w\n1,2,5\n\ufeffsrc,dst,w\n2,10,7\n\x1a",
        'src,dst,w,note\n1,2,5,"two\nlines, 3,4"\n2,10,7,\n',
        b"# caf\xe9\n1 2 5\n2 10 7\n",
    ],
)
def test_every_spelling_gives_the_same_arcs(arcs, content):
    found = arcs(content)
    assert found == NUMBERS
    assert {type(weight) for weight in found.values()} == {int}


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_encodings_and_compression_are_recognised(arcs, pack, encoding):
    assert arcs(pack(CSV.encode(encoding))) == WORDS


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (CSV.encode("cp1252"), {"encoding": "cp1252"}, WORDS),
        ("Zürich\tNew York\t5\nNew York\tBern\t7\n", {}, WORDS),
        ('Zürich "New York" 5\n"New York" Bern 7\n', {}, WORDS),
        ('"Paris, TX" , b ,2\n', {}, {("Paris, TX", "b"): 2}),
        ("s t 2\n", {}, {("s", "t"): 2}),
        ("source target 2\n", {}, {("source", "target"): 2}),
        ("u v\nv w\n", {}, {("u", "v"): 1, ("v", "w"): 1}),
        ("a c 1\nc p 2\np a 3\n", {}, {("a", "c"): 1, ("c", "p"): 2, ("p", "a"): 3}),
        ("to,from\nb,a\n", {}, {("a", "b"): 1}),
        ("id,source,target\n7,1,2\n", {}, {(1, 2): 1}),
        ("from,to,remark\n1,2,closed\n", {}, {(1, 2): 1}),
        ("007 010\n", {}, {("007", "010"): 1}),
        ("7 007\n", {"text_names": True}, {("7", "007"): 1}),
        (f"{2**63 - 1} {-(2**63)}\n", {}, {(2**63 - 1, -(2**63)): 1}),
        (f"{2**64} 1\n", {}, {(str(2**64), "1"): 1}),
        (f"1 2 {2**53 + 1}\n2 3 1.0\n", {}, {(1, 2): 2**53 + 1, (2, 3): 1}),
        ("1;2;0,5\n2;3;1.234,5\n", {}, {(1, 2): 0.5, (2, 3): 1234.5}),
        ("a b 0,5\nb c 1,25\n", {}, {("a", "b"): 0.5, ("b", "c"): 1.25}),
        ("1;2;1.234\n", {"decimal": ","}, {(1, 2): 1234}),
        ("1;2;1.234\n", {"decimal": "."}, {(1, 2): 1.234}),
        ("1;2;1\xa0234\n", {}, {(1, 2): 1234}),
        ("#a,#b\n", {"comments": ""}, {("#a", "#b"): 1}),
        ("1:2:5\n", {"delimiter": ":"}, {(1, 2): 5}),
        ("0,1,2\n1,2,5\n", {"header": True}, {(1, 2): 5}),
        ("from,to\nto,be\n", {"header": False}, {("from", "to"): 1, ("to", "be"): 1}),
        ("from,to\nto,be\n", {"header": True}, {("to", "be"): 1}),
        ("1 2 -5\n", {"unweighted": True}, {(1, 2): 1}),
        ("1 2 5 9\n", {"source_column": 2, "target_column": "1", "weight_column": 4}, {(2, 1): 9}),
        ("from,to,cost,Km\n1,2,5,9\n", {"weight_column": "km"}, {(1, 2): 9}),
        ("from,to\n1,2\n", {"source_column": "to"}, {(2, 1): 1}),
    ],
)
def test_names_numbers_and_overrides(arcs, content, options, expected):
    assert arcs(content, **options) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no arcs"),
        ("# only this\n\n", "no arcs"),
        ("source,target\n", "no arcs"),
        ("1\n2\n3\n", "two columns"),
        ("1 2 5\n2 3 4\n3 4", "line 3: .* truncated"),
        ("1 2 5\n2 3", "line 2: .* truncated"),
        ("1 2\n2 3 5\n3 4 4\n", "line 1: .* lacks a cell"),
        ("a b\nb c 2\nc d 3\n", "line 1: .* may be a title"),
        ("a b x\nb c 2\nc d 3\n", "line 1: .* may be a title"),
        ("1,2,5\n2,3,4\n3,4,0,5\n", "line 3: .* too many"),
        ("source target weight\n1 2\n2 3\n", "line 1: the header has 3"),
        ("source,target,weight\n1,2\n2,3\n", "line 2: .* lacks a cell"),
        ("# Nodes: 3 Edges: 5\n1 2\n", "line 1: .* announces 5 edges"),
        ("1 2 5\n\n2 3 -1\n", "line 3: .* negative"),
        ("1 2 nan\n", "line 1: .* NaN"),
        ("1,2,5\n2,3,\n", "line 2: the weight is missing"),
        ("1 2 5\n2 3 1_0\n", "line 2: .* not a number"),
        (f"1 2 {2**63}\n", "line 1: .* overflows"),
        (f"1 2 0.5\n2 3 {2**63}\n", "line 2: .* overflows"),
        ("1 2 1e999\n", "line 1: .* overflows"),
        ("1;2;1.234\n", "line 1: .* --decimal"),
        ('1,2,"1,234"\n', "line 1: .* --decimal"),
        ("1\t2\t7\n2\t3\t1.250\n", "line 2: .* --decimal"),
        ("1,2,5\n2,,5\n", "line 2: a vertex name is missing"),
        ("1,2,5\n2,3,5\n3,NA,5\n", "line 3: .* missing vertex"),
        ("1,2,5\n#REF!,3,5\n", "line 2: .* spreadsheet"),
        ("7 8\n8 007\n", "line 2: .* two ways"),
        ("a,b\n#c,d\n", "line 2: .* --comments"),
        ("from,to\nto,be\n", "line 1: .* --header"),
        ("a b\t3\nb c\t4\n", "--delimiter"),
        ('a,b,1\n"c,d,2\ne,f,3\n', "line 2: a quotation mark"),
        ('a,b,1\n"c\nd",e,2\n', "line 2: .* line end"),
        ("from,to,cost,distance\n1,2,3,4\n", "--weight-column"),
        ("year,from,to\n1999,1,2\n", "column 1 .* may be the weight"),
        ("x,y,source\n1,2,census\n", "--source-column"),
        (CSV.encode("cp1252"), "line 2: .* --encoding"),
        (CSV.encode("utf-16")[:-1], "cut short"),
        (gzip.compress(CSV.encode(), mtime=0)[:-9], "truncated"),
        (gzip.compress(CSV.encode(), mtime=0)[:-8] + bytes(8), "damaged"),
        (b"1 2\n\0\0\0", "line 2: .* zero byte"),
        (b"PK\x03\x04 more", "zip"),
        ('<?xml version="1.0"?>\n<graphml>\n', "XML"),
        ("digraph G {\n a -> b;\n}\n", "DOT"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused_with_its_cause(arcs, content, message):
    with pytest.raises(InputError, match=message):
        arcs(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weight_column": "km"}, "no column 'km': the columns are 'source'"),
        ({"weight_column": 4}, "count from 1 to 3"),
        ({"source_column": 1, "target_column": "source"}, "cannot be two"),
        ({"encoding": "hex"}, "not a known text encoding"),
        ({"delimiter": ",,"}, "one character"),
    ],
)
def test_impossible_options_are_refused(arcs, options, message):
    with pytest.raises(InputError, match=message):
        arcs(CSV, **options)


def test_an_overlong_line_is_refused(arcs):
    with pytest.raises(InputError, match="line 2: the line is longer"):
        arcs(gzip.compress(b"1 2\n" + b"1" * (3 * text.MAX_LINE)))


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("My roads\n1 2 5\n2 3 5\n", "line 1 was skipped"),
        ("# The roads are undirected\n1 2\n", "--undirected"),
        ("1 2\n2 3\n3 1O\n", "but not '1O'"),
        ("Ann,Bob\nANN,Cy\n", "'ANN' and 'Ann' are two"),
        ("to,from\n1,2\n", "the source is 'from'"),
    ],
)
def test_assumptions_are_noted(save, content, note):
    with read_graph(save(content)) as graph:
        assert note in " ".join(graph.notes)


def test_searches_without_weights_ignore_bad_ones(save):
    assert dict(bfs(save("1 2 -1\n2 3 oops\n3 4 nan\n"), 1).items()) == {1: 0, 2: 1, 3: 2, 4: 3}


@pytest.mark.parametrize("in_directory", [False, True])
def test_names_and_weights_may_change_kind_in_a_late_block(
    arcs, monkeypatch, tmp_path, in_directory
):
    monkeypatch.setattr(text, "BLOCK_BYTES", 61)
    rows = [f"{at},{at + 1},{at},\r\n" for at in range(600)]
    rows += ['600,Zürich,0.5,"' + "a long remark\r\n" * 20 + '"\r\n', "Zürich,7,2,\r\n"]
    expected = {(str(at), str(at + 1)): at for at in range(600)}
    expected |= {("600", "Zürich"): 0.5, ("Zürich", "7"): 2}
    assert arcs("".join(rows), directory=tmp_path if in_directory else None) == expected
    with pytest.raises(InputError, match=r"line 623: .* negative"):
        arcs("".join([*rows, "1,9,-1,\r\n"]))


def test_progress_ends_at_the_size_of_the_file(save, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 100)
    reports = []
    read_graph(save("1 2\n" * 100), progress=lambda *report: reports.append(report)).close()
    assert reports == [(done, 400) for done in (100, 200, 300, 400)]


def test_a_pipe_can_be_read(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    writer = threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[gzip.compress(b"1 2")])
    writer.start()
    assert bfs(tmp_path / "pipe", 1)[2] == 1
    writer.join()


PIECES = [*'12 \t,;"#%\n\n\n', "0.5", "-", "a", "c", "source", "to", "é", "p sp 2 1\n", "sep="]
PIECES += ["%%MatrixMarket matrix coordinate real general\n", "a 1 2 3\n", "2 2 1\n", "1e5"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=25), st.sampled_from([None, True, False]))
def test_any_text_is_read_or_refused_by_name(tmp_path_factory, pieces, header):
    path = tmp_path_factory.getbasetemp() / "any"
    path.write_text("".join(pieces), encoding="utf-8")
    try:
        with read_graph(path, header=header) as graph:
            assert graph.adjacency.arcs.length <= 2 * "".join(pieces).count("\n") + 2
    except InputError as error:
        assert str(error).startswith(str(path)) and "\n" not in str(error)
