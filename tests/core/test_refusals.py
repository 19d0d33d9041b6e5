"""Limits and failures that no ordinary run meets."""

import errno
import os

import numpy as np
import pytest

from xtreap.errors import InputError
from xtreap.files.arcs import Arcs, Spool
from xtreap.files.options import Format
from xtreap.graphs import bfs, read_graph
from xtreap.graphs.adjacency import build
from xtreap.memory.plain import PlainMemory
from xtreap.repository.geometry import BoxGeometry


def full(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def test_a_run_cannot_have_more_space_than_addresses():
    memory = PlainMemory()
    with pytest.raises(IndexError, match="3 cells cannot hold 4"):
        memory.back(memory.allocate(3), 4)


@pytest.mark.parametrize("stride", [1, 2.5])
def test_an_impossible_stride_is_refused(stride):
    with pytest.raises(InputError, match="stride"):
        BoxGeometry(16, 1, stride)


def test_a_graph_has_at_most_2_to_the_38_arcs_and_2_to_the_31_vertices():
    spool, one = Spool(), Arcs(np.zeros(1), np.zeros(1), None)
    spool.count = 2**38 - 1
    spool.append(one)
    with pytest.raises(InputError, match=r"2\^38 arcs"):
        spool.append(one)
    with pytest.raises(InputError, match=r"2\^31 vertices"):
        build(PlainMemory(), [], 0, 2**31 + 1, False)


def test_scratch_space_for_arcs_is_named_when_it_fails(tmp_path, monkeypatch):
    with pytest.raises(FileNotFoundError, match=r"scratch space.*absent"):
        Spool(tmp_path / "absent")
    spool = Spool(tmp_path)
    monkeypatch.setattr(spool._file, "write", full)
    with pytest.raises(OSError, match="scratch space"):
        spool.append(Arcs(np.zeros(1), np.zeros(1), None))
    spool.close()


@pytest.mark.parametrize("options", [{"decimal": ";"}, {"unweighted": True, "weight_column": 3}])
def test_a_format_that_makes_no_sense_is_refused(options):
    with pytest.raises(InputError):
        Format(**options)


def test_a_loaded_graph_cannot_become_undirected(tmp_path):
    (tmp_path / "graph").write_text("1 2\n")
    with read_graph(tmp_path / "graph") as graph, pytest.raises(InputError, match="is directed"):
        bfs(graph, 1, undirected=True)
    with read_graph(tmp_path / "graph", undirected=True) as graph:
        assert bfs(graph, 2, undirected=True)[1] == 1
