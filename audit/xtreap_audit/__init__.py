"""The auditor. Its folders follow the data:

- `workloads`: operations go in, generated or read from a trace.
- `run`: one runner gives them to a subject: the `queue`, the `repository` tree or the `searches`.
- `costs`: one ledger holds what each operation cost against its bound.
- `compare`: the transfers are set beside those of other queues.
- `report`: the results come out.

`suite` puts these together into one audit with one verdict.
"""
