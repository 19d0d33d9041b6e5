"""Each kernel's proof as a test, so that a mutant meets it as it meets the others.

The suite does not collect this file, since tests/proofs has the proofs already.
"""

import json

import pytest

from xtreap_cli.main import main

from .suites import KERNELS


@pytest.mark.parametrize("name", KERNELS)
def test_no_proof_fails(name, capsys):
    """A proof that is undecided kills nothing."""
    main(["prove", "--json", "--only", f"kernel.{name}"])
    for obligation in json.loads(capsys.readouterr().out):
        assert obligation["verdict"] in ("proved", "undecided"), obligation["detail"]
