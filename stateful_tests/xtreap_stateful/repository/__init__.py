"""Our repository tree: its machine, planted faults and traces."""
