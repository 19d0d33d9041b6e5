"""The one runner: it feeds a subject its operations, and notes what it finds."""
