"""Our queue and our lone treap: their machines, planted faults and traces."""
