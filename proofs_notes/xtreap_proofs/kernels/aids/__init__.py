"""Loop invariants and hints, under their kernels' names. Each is proved, so none is trusted."""
