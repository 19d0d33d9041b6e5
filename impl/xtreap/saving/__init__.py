"""A queue's abstract state in a file: its format, and how a file is replaced safely."""
