from xtreap_invariants.repository.check import ALL_INVARIANTS

for invariant in ALL_INVARIANTS:
    print(invariant.__name__, invariant.__doc__.splitlines()[0])
