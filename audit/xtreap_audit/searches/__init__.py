"""The graph searches as subjects of the audit."""
