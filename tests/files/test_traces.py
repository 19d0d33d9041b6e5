import gzip
import math

import pytest

from xtreap.errors import InputError
from xtreap_audit.workloads.traces import read_trace
from xtreap_spec.operations import Delete, ExtractMin, Update
from xtreap_spec.oracle import Oracle

CLEAN = "update 1 5\ndelete -2\nextract_min\n"


def extractions(trace):
    oracle, found = Oracle(), []
    for operation in trace.operations:
        if isinstance(operation, Update):
            oracle.update(operation.key, operation.priority)
        else:
            least = oracle.extract_min()
            found.append((trace.name(least.key), least.priority))
    return found


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.upper().replace("\n", "\r"),
        CLEAN.encode("utf-16"),
        gzip.compress(CLEAN.encode("utf-8-sig"), mtime=0),
        "My first trace\n\n  update\t1  5 # why\ndelete −2\nextract_min",
        'op,key,priority\n"update","1","5"\n,,\ndelete,-2,\nextract_min,,\n',
        b"# caf\xe9\n" + CLEAN.encode(),
    ],
)
def test_every_spelling_gives_the_same_operations(save, content):
    trace = read_trace(save(content))
    assert trace.operations == [Update(1, 5), Delete(-2), ExtractMin()]
    assert trace.priority_type is int


def test_lines_and_comments_are_kept(save):
    trace = read_trace(save(f"# lam=4\n\nupdate 1 {2**63 - 1}\n#next\nextract_min\n"))
    assert trace.operations[0].priority == 2**63 - 1
    assert (trace.lines, trace.comment_lines, trace.comments) == ([3, 5], [1, 4], ["lam=4", "next"])


def test_one_float_makes_all_priorities_floats(save):
    trace = read_trace(save("update 1 5\nupdate 2 -inf\n"))
    assert trace.priority_type is float
    assert [repr(each.priority) for each in trace.operations] == ["5.0", repr(-math.inf)]


def test_the_public_dimacs_trace(shared_data):
    trace = read_trace(shared_data / "dimacs5.trace")
    assert extractions(trace) == [("1", 51.5), ("4", 5.2), ("3", 43.25)]


def test_a_dimacs_name_may_return_after_its_extraction(save):
    trace = read_trace(save("pqh 9\nins 5 7\nfmn\ndmn\nins 8 7\nins 6\ndcr 2 7\ndmn\ndmn\nfmn\n"))
    assert extractions(trace) == [("7", 5), ("7", 2), ("3", 6)]
    assert trace.peeks == [1, 7]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# nothing\n", "no operations"),
        ("updat 1 x\nextract_min\n", "line 1: 'updat' is not a command"),
        ("push 1 5\nextract_min\n", "line 1: 'push' is not a command"),
        ("not a trace at all\n", "line 1: 'not' is not a command"),
        ("extract_min\nsome more words\n", "line 2: 'some' is not a command"),
        ("extract_min\nupdate 1", "line 2: expected 'update KEY PRIORITY'"),
        ("update,1,2,5\n", "line 1: expected"),
        ("update 1 2,5\n", "line 1: .* decimal point"),
        ("update 1.5 2\n", "line 1: the key .* not an integer"),
        (f"delete {2**63}\n", "line 1: .* overflows"),
        (f"update 1 {'9' * 5000}\n", "line 1: .* overflows"),
        ("update 1 nan\n", "line 1: .* NaN"),
        (f"update 1 {2**53 + 1}\nupdate 2 0.5\n", "line 1: .* no float is"),
        ("ins 5 1\ndcr 4 2\n", "line 2: .* never inserted"),
        ("ins 5 1\nextract_min\n", "line 2: .* mixes"),
    ],
)
def test_a_bad_trace_is_refused_with_its_line(save, content, message):
    with pytest.raises(InputError, match=message):
        read_trace(save(content))


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        read_trace(tmp_path / "absent")


@pytest.mark.parametrize("line", ['ins,"1,200"', 'ins;"1 200"', "ins 1\xa0200", 'update,"1,200"'])
def test_a_grouped_number_is_not_read_as_two(save, line):
    with pytest.raises(InputError, match="line 1"):
        read_trace(save(f"{line}\n"))


def test_excels_line_that_names_the_separator_is_skipped(save):
    assert read_trace(save("sep=;\nupdate;1;5\n")).lines == [2]


def test_a_line_of_spaces_is_split_in_linear_time(save):
    """In quadratic time this would take hours."""
    assert read_trace(save(" " * 10**6 + "extract_min\n")).lines == [1]
