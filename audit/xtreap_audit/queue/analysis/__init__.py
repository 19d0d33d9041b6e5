"""The queue's amortized analysis, which proofs_notes/costs.md explains."""
