import pytest

from xtreap.graphs import read_graph
from xtreap_cli import graphs
from xtreap_cli.main import main


@pytest.fixture
def search(tmp_path):
    (tmp_path / "graph").write_text("1 2 5\n2 3 6\n")
    return ["sssp", str(tmp_path / "graph"), "--source", "1"]


@pytest.mark.parametrize("size", ["16M", "16 MiB", "16384kb", "2^24", "0.015625G"])
def test_the_limit_reaches_the_graph(search, tmp_path, capsys, monkeypatch, size):
    limits = []

    def noting(path, **options):
        limits.append(options["ram_limit"])
        return read_graph(path, **options)

    monkeypatch.setattr(graphs, "read_graph", noting)
    assert main([*search, "--directory", str(tmp_path), "--ram-limit", size]) == 0
    assert (limits, capsys.readouterr().out) == ([2**24], "1\t0\n2\t5\n3\t11\n")


def test_a_limit_that_cannot_be_kept_is_refused(search, tmp_path, capsys):
    assert main([*search, "--ram-limit", "1G"]) == 2
    assert main([*search, "--directory", str(tmp_path), "--ram-limit", "1M"]) == 2
    with pytest.raises(SystemExit, match="2"):
        main([*search, "--ram-limit", "plenty"])
    first, second, third = capsys.readouterr().err.splitlines()
    assert "needs --directory" in first and "8 MiB" in second and "such as 512M" in third
