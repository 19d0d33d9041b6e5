"""Tells installations of xtreap apart, also two commits with one version number."""

from functools import cache
from hashlib import sha256
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("", "_spec", "_invariants", "_stateful", "_proofs", "_audit", "_cli")


@cache
def fingerprint() -> str:
    """The version, and a digest of the source."""
    digest = sha256()
    for suffix in _PACKAGES:
        package = find_spec(f"xtreap{suffix}")
        for folder in (package and package.submodule_search_locations) or ():
            for path in sorted(Path(folder).rglob("*.py")):
                digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{metadata.version('xtreap')} (source {digest.hexdigest()[:10]})"
