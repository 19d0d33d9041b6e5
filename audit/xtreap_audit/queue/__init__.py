"""The priority queue as a subject of the audit."""
