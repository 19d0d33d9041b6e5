"""What goes in: generated sequences of queue operations, and traces read from files."""
