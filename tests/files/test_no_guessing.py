"""What a file declares is honoured, and position decides only if nothing speaks against it."""

import bz2
import gzip
import io
import lzma
import re
from random import Random

import networkx as nx
import numpy as np
import pytest
from scipy import io as scipy_io
from scipy import sparse

from xtreap.errors import InputError
from xtreap.files import repeats, text
from xtreap.graphs import bfs, read_graph

BANNER = "%%MatrixMarket matrix coordinate"
PATH = {(10, 20): 5, (20, 30): 7}
SMALL = {(1, 2): 5, (2, 3): 6}
HOPS = {(1, 2): 1, (2, 3): 1}
BOTH = {(1, 2): 1, (2, 1): 1, (2, 3): 1, (3, 2): 1}
ENDS = {"source_column": 2, "target_column": 3}

READ = [
    ('"V1" "V2" "V3"\n"1" 10 20 5\n"2" 20 30 7\n', PATH),
    ('"cost" "to" "from"\n"9" 5 20 10\n"4" 7 30 20\n', PATH),
    ('"from"\t"to"\t"w"\n"7"\t10\t20\t5\n"3"\t20\t30\t7\n', PATH),
    ("from to weight\n1 10 20 5\n2 20 30 7\n", PATH),
    ("   source  target  weight\n0       1       2       5\n1       2       3       6\n", SMALL),
    ('"x" "y"\n"1" "a" "b"\n"2" "b" "c"\n', {("a", "b"): 1, ("b", "c"): 1}),
    ("v,w,t\n1,2,5\n2,3,6\n", SMALL),
    ('"from" "to"\n"3" 1 2\n"1" 2 3\n', HOPS),
    ("# u v key\n1 2 0\n2 3 0\n", HOPS),
    ("1 2 0 {'weight': 9}\n1 2 1 {'weight': 5}\n2 3 0 {'weight': 6}\n", SMALL),
    ('"from","to"\n"a","b",\n"c","d",\n', {("a", "b"): 1, ("c", "d"): 1}),
    ("7 1 2\n7 2 3\n8 3 1\n", {(7, 1): 2, (7, 2): 3, (8, 3): 1}),
    ("v w\n1 2\n2 3\n", HOPS),
    ("w,a,b\n5,1,2\n6,2,3\n", SMALL),
    ("node1,node2,type,weight\n1,2,3,5\n2,3,2,6\n", SMALL),
    ("id,parent,size\n1,2,5\n2,3,6\n", SMALL),
    ("u,v,key\n1,2,0\n1,2,1\n2,3,0\n", HOPS),
    ("u,v,key,length\n1,2,0,9\n1,2,1,5\n2,3,0,6\n", SMALL),
    (
        "Source,Target,Type,Id,Weight\nB,A,Undirected,0,3\nD,B,Directed,1,1\n",
        {("B", "A"): 3, ("A", "B"): 3, ("D", "B"): 1},
    ),
    ("from;to;directed\n1;2;0\n2;3;1\n", {(1, 2): 1, (2, 1): 1, (2, 3): 1}),
    ("1,2,undirected\n2,3,Mutual\n", BOTH),
    ("% sym unweighted\n% 2 3 3\n2 1\n3 2\n", BOTH),
    ("%;sym;unweighted\n2;1;\n3;2;\n", BOTH),
    ("% asym unweighted\n1 2 9 1700000000\n2 3 9 1700000001\n", HOPS),
    ("% asym posweighted\n% 2 3 3\n1 2 5\n2 3 6\n", SMALL),
    ("# Undirected graph: roads.txt\n1 2\n2 3\n", BOTH),
    ("# directed: false\n1 2\n2 3\n", BOTH),
    ("# undirected: false\n1 2\n2 3\n", HOPS),
    ("# Undirected graph, saved as directed arcs\n1 2\n2 3\n", HOPS),
    ("0 1 {'weight': 4}\n1 2 {'weight': 2.5, 'c': 'a, }'}\n", {(0, 1): 4, (1, 2): 2.5}),
    ("a b,c,{}\nc,d,{'weight': np.float64(2.0)}\n", {("a b", "c"): 1, ("c", "d"): 2}),
    ("1 2 {'colour': 'red'}\n2 3 {}\n", HOPS),
    ('from,to,more\n1,2,{}\n2,3,"{}"\n', HOPS),
    ('x," a",1\nx,a ,5\n"a ", y,1\n', {("x", " a"): 1, ("x", "a"): 5, ("a ", "y"): 1}),
    ('"a # b" " ,""c" 1 # remark\n', {("a # b", ' ,"c'): 1}),
    ('"from"," to","w"\n" 1"," 2"," 5"\n"2","3","6"\n', SMALL),
    (f"{BANNER} integer general\n2 2 3\n1 2 3\n2 1 1\n1 2 4\n", {(1, 2): 7, (2, 1): 1}),
    (f"{BANNER} pattern general\n3 3 3\n1 2\n2 3\n1 2\n", HOPS),
    (f"{BANNER} unsigned-integer general\n2 2 1\n1 2 3\n", {(1, 2): 3}),
    ("p sp 2 2\na 1 2 3\na 1 2 4\n", {(1, 2): 3}),
    ('"p"|"sp"|"3"|"2"\n"a"|"1"|"2"|"5"\n"a"|"2"|"3"|"6"\n', SMALL),
    ("3 2\n1 2 5\n2 3 6\n", SMALL),
    ("A title\n3\n2\n1 2 5\n2 3 6\n", SMALL),
    ("3\n1 2\n2 3\n", HOPS),
    ("3 2\na b 5\nb c 6\n", {("a", "b"): 5, ("b", "c"): 6}),
]

REFUSED = {
    "--source-column": [
        "LINK,A,B,cost\n1,10,20,6\n2,10,30,4\n3,30,20,1\n4,20,40,2\n",
        "edge_id,here,there,length\n1,1,2,6\n2,1,3,4\n",
        "id,here,there,length\n1,1,2,6\n2,1,3,4\n3,3,2,1\n",
        "id,name,node1,node2\n1,High,1,2\n2,Low,1,3\n",
        "year,tail,tip\n2001,1,2\n2001,1,3\n",
        "0 0 1 0.5\n1 0 3 0.25\n2 1 2 0.5\n",
        "1 10 20\n2 10 30\n3 30 20\n",
        "".join(f"{100 + row // 2} {row % 5} {(row + 1) % 5}\n" for row in range(20)),
        '"1" 10 20 5\n"2" 20 30 7\n',
        "# id node1 node2\n1 1 2\n2 2 3\n",
        "e1 1 2 5\ne2 2 3 7\n",
        "1,a,b\n2,c,d\n",
        "1700000000 1 2\n1700000000 2 3\n1700000020 3 1\n",
        "0.5 1 2\n0.25 4 3\n",
        "1 0.5 2\n2 0.25 3\n",
        "w,x,t\n1,2,5\n2,3,6\n",
        "g1 pp g2\ng2 pd g3\n",
        "g1\tbinds to\tg2\ng1\tbinds to\tg3\n",
        "1 pp 2\n2 pd 3\n",
        "source,relation,object\na,likes,b\n",
        "<a> <knows> <b> .\n<b> <knows> <c> .\n",
        "receiver,sender\n1,2\n",
        "a -> b\nb -> c\n",
        "1 -- 2 5\n2 -- 3 6\n",
        "a → b\n",
        "a->b 5\nb->c 6\n",
        "source target\n1 2 5\n2 3 6\n",
    ],
    "--weight-column": [
        *(f"from,to,{name}\n1,2,5\n" for name in ("year", "timestamp", "layer", "road_id")),
        "a,b,cost_class\n1,2,5\n",
        "1 2 {'length': 4}\n",
    ],
    "--bipartite": ["% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 2\n"],
    "--unweighted": ["% sym dynamic\n1 2 1 5\n1 2 -1 6\n"],
    "--header or --no-header": ["3 2\n1 2\n2 3\n", "3 3\n2 3\n1 3\n1 2\n", "3 2 1\n1 2 5\n2 3 6\n"],
    "truncated": [
        "3 3\n1 2 5\n2 3 6\n",
        "% sym unweighted\n% 3 3 3\n1 2\n2 3\n",
        "1 2\n2 3\n3",
        lzma.compress(b"1 2\n") + lzma.compress(b"2 3\n")[:-5],
        bz2.compress(b"1 2\n") + b"BZ",
    ],
    "damaged": [
        *(pack(b"1 2\n") + b"not a stream at all" for pack in (bz2.compress, lzma.compress)),
        gzip.compress(b"1 2\n", mtime=0) + b"not a stream",
        bz2.compress(b"1 2\n") + bz2.compress(b"2 3\n")[:12] + bytes(40),
    ],
    "cannot be read": ["1 2 {'weight': 4}\n2 3 {'weight': 4, 'c\n"],
    "overflows": [f"{BANNER} integer general\n2 2 2\n1 2 {2**62}\n1 2 {2**62}\n"],
    "no line 'p sp": ["c,roads\na,1,2,5\na,2,3,7\n", "Roads\nq;sp;3;2\na;1;2;5\n", '"a",1,2,5\n'],
    "expected 'p sp": ["p,sp,3\na,1,2,5\n", "p;sp\na;1;2;5\n", "p,sp,3.0\na,1,2.0,5.0\n"],
    "adjacency lists": [
        "3 2\n2\n1 3\n2\n",
        "4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n",
        "% METIS\n3 2 001\n2 5\n1 5 3 6\n2 6\n",
        "1 2 3\n2 3\n3\n",
        "1,2,3\n2,3,\n3,,\n",
        "1 2\n2 3\n3\n",
        "a b c d\nb c\nc d\nd\n",
        "1: 2 3\n2: 1 3\n",
        'a,"b,c"\nb,c\nc,"a,b"\n',
        "AdjacencyGraph\n2\n1\n0\n1\n1\n",
    ],
    "dense matrix": [
        "0 5 0\n5 0 2\n0 2 0\n",
        "3\n0 5 0\n5 0 2\n0 2 0\n",
        "1,1,0,0\n0,1,1,0\n0,0,1,1\n1,0,0,1\n",
        ",a,b\na,1,5\nb,2,1\n",
        '"a" "b" "c"\n"a" 0 5 0\n"b" 5 0 2\n"c" 0 2 0\n',
        "a,b,c\n0.0,5.0,inf\n5.0,0.0,2.0\ninf,2.0,0.0\n",
        ("0 7 " * 200 + "\n") * 400,
        "%%MatrixMarket matrix array real general\n1 1\n5\n",
    ],
    "TNTP": ["<NUMBER OF ZONES> 2\n<END OF METADATA>\n~\tinit_node\tterm_node\t;\n\t1\t2\t;\n"],
    "GDF": ["nodedef>name VARCHAR\na\nb\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\n"],
    "TGF": ["1 Ann\n2 Bob\n#\n1 2\n"],
    "Pajek": ["% made by hand\n*Vertices 2\n*Arcs\n1 2\n"],
    "DOT": ["// roads\ndigraph G\n{\n a -> b\n}\n"],
    "GML": ['Creator "me"\ngraph\n[\n node [ id 1 ]\n]\n'],
    "Zstandard": [b"\x28\xb5\x2f\xfd\x24\x04"],
}


def resaved(content):
    """As it is, and in another encoding with other line ends."""
    if isinstance(content, bytes):
        return [content]
    return [content, content.replace("\n", "\r\n").encode("utf-16"), content.replace("\n", "\r")]


@pytest.mark.parametrize(("content", "expected"), READ)
def test_a_file_gives_the_arcs_that_it_means(arcs, content, expected):
    for saved in resaved(content):
        assert arcs(saved) == expected


@pytest.mark.parametrize("content", ["a b red\nb c blue\n", "a b red\na c red\n"])
def test_a_third_column_of_labels_does_not_hinder_a_search_without_weights(save, content):
    assert list(bfs(save(content), "a")) == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("cause", "content"),
    [(cause, content) for cause, contents in REFUSED.items() for content in contents],
    ids=lambda value: ascii(value)[:40],
)
def test_a_refusal_names_the_cause_or_the_flag(arcs, cause, content):
    for saved in resaved(content):
        with pytest.raises(InputError) as caught:
            arcs(saved)
        message = str(caught.value).partition("/input")[2]
        assert cause in message and ("truncated" in message) == (cause == "truncated")


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("LINK,A,B,cost\n1,10,20,5\n2,20,30,7\n", ENDS, PATH),
        ("1 -> 2\n2 -> 3\n", {"source_column": 1, "target_column": 3, "unweighted": True}, HOPS),
        ("from to\n1 1 2\n2 2 3\n", {"header": True, **ENDS}, HOPS),
        ("3 2\n1 2\n2 3\n", {"header": True}, HOPS),
        ("3 2\n1 2\n2 3\n", {"header": False}, HOPS | {(3, 2): 1}),
        ("1 2 {'km': 5}\n2 3 {'weight': 1, 'km': 6}\n", {"weight_column": "km"}, SMALL),
        ("% bip unweighted\n1 1\n", {"bipartite": True}, {("L1", "R1"): 1, ("R1", "L1"): 1}),
        ("0 1 1\n1 0 1\n2 0 0\n", {"source_column": 1, "target_column": 2}, None),
    ],
)
def test_the_flag_that_is_named_settles_it(arcs, content, options, expected):
    assert arcs(content, **options) == (expected or {(0, 1): 1, (1, 0): 1, (2, 0): 0})


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("1 2 1700000000\n2 3 1700000060\n", "column 3 .* Unix times.* --unweighted"),
        ("from,to,time\n1,2,1700000000000\n", "column 3 .* Unix times"),
        ("1 2 20240131\n", "dates"),
        ("from,to,score\n1,2,5\n", "'score'.* by its position"),
        (f"{BANNER} real general\n2 2 2\n1 2 3\n1 2 4\n", "added up"),
        ("3 2\n1 2 5\n2 3 6\n", "line 1 counts"),
    ],
)
def test_what_may_surprise_is_noted(save, content, note):
    with read_graph(save(content)) as graph:
        assert re.search(note, " ".join(graph.notes))


def test_a_counted_vertex_without_arcs_can_be_the_source(save):
    assert dict(bfs(save("5 2\n0 1 5\n1 2 6\n"), 4).items()) == {4: 0}


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("padding", [0, 4, 20000])
def test_every_stream_of_a_compressed_file_is_read(arcs, monkeypatch, pack, padding):
    monkeypatch.setattr(text, "BLOCK_BYTES", 5)
    assert arcs(b"".join(pack(part) + bytes(padding) for part in (b"", b"1 2\n2", b" 3\n"))) == HOPS


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_repeated_entries_add_up_as_in_scipy(arcs, monkeypatch, tmp_path, symmetry):
    monkeypatch.setattr(text, "BLOCK_BYTES", 64)
    monkeypatch.setattr(repeats, "PART", 40)
    chance = Random(1)
    rows = [f"{chance.randint(1, 12)} {chance.randint(1, 12)} {at / 4}\n" for at in range(300)]
    content = f"{BANNER} real {symmetry}\n12 12 300\n{''.join(rows)}"
    matrix = sparse.dok_array(sparse.csr_array(scipy_io.mmread(io.StringIO(content))))
    expected = {(i + 1, j + 1): weight for (i, j), weight in matrix.items() if i != j}
    assert arcs(content, directory=tmp_path) == expected


@pytest.mark.parametrize("delimiter", " \t,;")
def test_what_networkx_writes_is_read_or_named(arcs, delimiter):
    graph = nx.gnm_random_graph(9, 20, seed=1, directed=True)
    for at, (_, _, data) in enumerate(graph.edges(data=True)):
        data.update({"weight": np.float64(at / 4), "way": [at, "x y"]} if at % 3 else {})
    expected = {(u, v): weight for u, v, weight in graph.edges(data="weight", default=1)}
    assert arcs("\n".join(nx.generate_edgelist(graph, delimiter))) == expected
    with pytest.raises(InputError, match="adjacency lists"):
        arcs("\n".join(nx.generate_adjlist(graph, delimiter)))


@pytest.mark.parametrize("block_bytes", [16, 100, 2**17])
def test_ids_saved_as_floats_stay_as_they_are_before_a_late_text_name(
    arcs, monkeypatch, tmp_path, block_bytes
):
    monkeypatch.setattr(text, "BLOCK_BYTES", block_bytes)
    pairs = [(f"{at}.0", f"{at + 1}.0") for at in range(50)] + [("7.0", "depot")]
    content = "".join(f"{source},{target}\n" for source, target in pairs)
    assert arcs(content) == arcs(content, directory=tmp_path) == dict.fromkeys(pairs, 1)
    with pytest.raises(InputError, match="two ways"):
        arcs(content + "7,depot\n")


@pytest.mark.parametrize("option", [{"text_names": True}, {"bipartite": True}, {"header": False}])
def test_a_flag_for_tables_is_refused_for_dimacs(arcs, option):
    with pytest.raises(InputError, match="is for tables"):
        arcs("p sp 2 1\na 1 2 5\n", **option)


@pytest.mark.parametrize(
    "filler", ["\n", " \t\r\n", "# note\n", ",,\n", " " * 5000 + "\n"], ids=len
)
def test_a_compressed_file_of_little_but_filler_is_refused(arcs, monkeypatch, filler):
    monkeypatch.setattr(text, "MAX_IDLE_LINES", 100)
    content = ("1 2\n" + filler * 200).encode()
    assert arcs(content) == {(1, 2): 1}
    with pytest.raises(InputError, match="unpack it"):
        arcs(gzip.compress(content))
    assert arcs(gzip.compress(f"1 2\n{filler[-7:]}".encode() * 500)) == {(1, 2): 1}
