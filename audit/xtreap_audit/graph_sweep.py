"""`python -m xtreap_audit.graph_sweep` runs the searches on random graphs of growing density."""

from xtreap_audit.searches.densities import main

if __name__ == "__main__":
    raise SystemExit(main())
