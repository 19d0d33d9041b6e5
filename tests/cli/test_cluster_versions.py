"""A cluster that runs other code is refused. The clusters are this test's own, on loopback."""

import os
import subprocess
import sys
from contextlib import contextmanager

import pytest

from xtreap_cli.main import main

pytest.importorskip("distributed")

# A scheduler and a worker in one process, after `change` has made its xtreap another.
CLUSTER = """
import sys, distributed
{change}
with distributed.LocalCluster(
    n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", host="127.0.0.1",
    dashboard_address="127.0.0.1:0", scheduler_kwargs=dict(dashboard=False),
) as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""


@contextmanager
def cluster(change):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", CLUSTER.format(change=change)], **pipes) as child:
        yield os.fsdecode(child.stdout.readline().strip())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("sys.modules['xtreap_cli'] = None", "the Dask scheduler has no xtreap"),
        ("import importlib.metadata as m; m.version = lambda _: '9.9'", "has xtreap 9.9 (source"),
        ("import xtreap_spec; xtreap_spec.__path__.pop()", "the Dask worker tcp://127.0.0.1"),
    ],
    ids=["no package", "another version", "other source"],
)
def test_a_cluster_with_other_code_is_refused(capsys, tmp_path, change, message):
    with cluster(change) as address:
        assert main(["fuzz", "--runs", "1", "--out", str(tmp_path), "--scheduler", address]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line and "install the same version" in line
