import pytest

from xtreap.graphs import read_graph
from xtreap_audit.searches.reference import Lists


@pytest.fixture
def save(tmp_path):
    """The name says nothing, since formats are recognised by content."""

    def write(content):
        path = tmp_path / "input"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def arcs(save):
    """Reads content as `sssp` would, and gives its weight for each (source, target)."""

    def read(content, **options):
        with read_graph(save(content), **options) as graph:
            names, lists = graph.vertices.names.tolist(), Lists(graph.adjacency)
            if names:
                graph.start_of("sssp", names[0])
            return {(name, names[t]): w for at, name in enumerate(names) for t, w in lists[at]}

    return read
