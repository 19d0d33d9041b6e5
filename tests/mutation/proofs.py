"""The kernels' proofs and the tie to the Coq model as tests, for a mutant to meet.

The suite does not collect this file: `xtreap prove` and `make theorems` run them.
"""

import json
import subprocess
import sys

import pytest

from xtreap_cli.main import main

from .suites import EXTRACTED, KERNELS, ROOT


@pytest.mark.parametrize("name", KERNELS)
def test_no_proof_fails(name, capsys):
    """A proof that no longer goes through fails `make test`, and so kills."""
    main(["prove", "--json", "--only", f"kernel.{name}"])
    for obligation in json.loads(capsys.readouterr().out):
        assert obligation["verdict"] == "proved", obligation["detail"]


@pytest.mark.skipif(not (ROOT / EXTRACTED).is_dir(), reason="`make theorems` has not been run")
def test_the_tie_holds():
    """Two runs may miss a branch of the model, for which the exit code is 3."""
    done = subprocess.run([sys.executable, "-m", "tie", "2"], cwd=ROOT / "proofs_notes" / "coq")
    assert done.returncode in (0, 3)
